# The command as root, whose store's server runs as nobody.
use strict;
use warnings;

use Command qw(enter_new_folder succeeds value);
use Files   qw(put_file);
use PostgreSQL::Test::Utils;
use Test::More;

plan skip_all => 'only root can run this' if $> != 0;

my $top = enter_new_folder();
put_file('data/towns.csv', join q{}, "code,name\n", map { "T$_,Town $_\n" } 100 .. 199);
put_file('data/visits.csv', join q{}, "town\n", map { "T$_\n" } 100 .. 149, 100 .. 149);
chmod 0600, glob 'data/*';
chmod 0700, 'data', $top;

like(succeeds(qw(map data --keys)), qr{^data/visits.csv.town\s+data/towns.csv.code\s}mx, 'files that only root can read are mapped');
like(succeeds(qw(join data/visits.csv town --with towns.csv)), qr/^T149,Town[ ]149$/mx, 'and joined');

my ($server) = slurp_file('.lshensemble/data/postmaster.pid') =~ /^(\d+)/x;
my $nobody = getpwnam 'nobody';
like(slurp_file("/proc/$server/status"), qr/^Uid:(\s+$nobody){4}$/mx, 'by a server that is nobody for good');
is((stat 'data/towns.csv')[4], 0, 'they are still root\'s');

succeeds(qw(confirm visits.csv.town towns.csv.code));
succeeds('stop');
system(qw(cp -R .lshensemble copy)) == 0 or die "cp failed\n";
is(value('SELECT count(*) FROM join_decisions()', qw(--store copy)), 1, 'a store that root has copied opens whole');

done_testing;
