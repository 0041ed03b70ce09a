# "make demo", by itself and on a folder.  cli_database.pl gives it a database.
use strict;
use warnings;

use Command    qw(program_path);
use Files      qw(put_file);
use IPC::Run   ();
use List::Util qw(max);
use PostgreSQL::Test::Utils;
use Test::More;

# Returns whether the demo succeeded, and all that it printed.
sub demo
{
	my @given = @_;
	my %variables = (DB => q{}, CSV => q{}, @given);

	local @ENV{ keys %variables } = values %variables;
	my $succeeded = IPC::Run::run([ 'docs/demo/run', program_path('lshensemble') ], '>&', \my $output);
	return ($succeeded, $output);
}

my ($succeeded, $output) = demo();
ok($succeeded, 'the demo runs') or diag $output;
like($output, qr/^order_lines.item\s+products.sku\s+suggested/mx, 'it maps a database');
like($output, qr/^Brookmere,2024,860,22040$/mx, 'and enriches a file');
ok($output =~ tr/\n// <= 40 && max(map { length } split /\n/x, $output) <= 80, 'on one screen') or diag $output;
is_deeply([ glob "$ENV{TMPDIR}/lshensemble.* docs/demo/.lshensemble*" ], [], 'it leaves no store');

my $folder = PostgreSQL::Test::Utils::tempdir() . q{/it's here};
put_file("$folder/$_.csv", join q{}, "$_\n", map { "Town $_\n" } 'A' .. 'T') for qw(place town);
($succeeded, $output) = demo(CSV => $folder);
ok($succeeded && $output =~ m{^\s+1\s+place\s+20\s+.*it's[ ]here/place.csv$}mx, 'it prints the files of a folder that join')
  or diag $output;

($succeeded, $output) = demo(CSV => 'missing');
ok(!$succeeded && $output =~ /is[ ]not[ ]a[ ]folder/x, 'or says that there is no folder');
($succeeded, $output) = demo(DB => 'shop');
ok(!$succeeded && $output =~ /not[ ]a[ ]connection[ ]string/x, 'or no connection string');

done_testing;
