# "make demo", on pg_catalog and on a database that lacks the extension.
use strict;
use warnings;

use IPC::Run qw(run);
use Test::More;
use TestNode qw(start_node);

my $password = q{it's a \ secret};
my $remote = start_node('demo_remote', extension => 0, conf => 'log_statement = mod');
$remote->safe_psql('postgres', <<"SQL");
CREATE ROLE visitor LOGIN PASSWORD \$\$$password\$\$;
CREATE DOMAIN serial_number AS int;
CREATE TYPE size AS ENUM ('small', 'large');
CREATE SCHEMA "Sales";
CREATE TABLE customer AS SELECT i::serial_number AS id, '{}'::json AS extra FROM generate_series(1, 3000) i;
CREATE TABLE "Sales".orders (customer_id int, size size) PARTITION BY LIST (size);
CREATE TABLE "Sales".all_sizes PARTITION OF "Sales".orders DEFAULT;
INSERT INTO "Sales".orders SELECT 1 + i % 2000, 'small' FROM generate_series(1, 5000) i;
CREATE VIEW recent AS TABLE "Sales".orders;
CREATE TABLE private AS TABLE "Sales".orders;
GRANT USAGE ON SCHEMA "Sales" TO visitor;
GRANT SELECT ON customer, "Sales".orders, "Sales".all_sizes, recent TO visitor;
SQL
unlink $remote->data_dir . '/pg_hba.conf';
$remote->append_conf('pg_hba.conf', 'local all all md5');
$remote->restart;
truncate $remote->logfile, 0;

my $local = start_node('demo_local', extension => 0);

# Returns whether the demo succeeded, and all that it printed.
sub demo
{
	my ($database, $db) = @_;
	my $output;

	$local->safe_psql('postgres', "CREATE DATABASE $database");
	local @ENV{qw(PGHOST PGPORT PGDATABASE SERVER_DIR DB CSV)} =
	  ($local->host, $local->port, $database, $local->basedir, $db, q{});
	return (run([ 'bash', 'test/demo/run' ], '>&', \$output), $output);
}

my ($succeeded, $output) = demo('own', q{});
ok($succeeded, 'the demo runs') or diag $output;
like($output, qr/Index\ Scan\ \w+\ column_catalog_signature_idx/x, 'it shows the index at work');
like($output, qr/joins_to .* pg_attribute[.]attrelid \s+ [|] \s pg_class[.]oid .* ^Time:/xms,
	'what joins to a column, and how long that took');
like($output, qr/pg_class[.]relnamespace \s+ [|] \s pg_namespace[.]oid/x, 'and the graph');

my $connection = $remote->connstr('postgres') . ' user=visitor password=';
($succeeded, $output) = demo('mapped', $connection . q{'} . $password =~ s/(['\\])/\\$1/xgr . q{'});
ok($succeeded, 'it maps another database') or diag $output;
is_deeply(
	[ $output =~ /^\s (\S+) \s+ [|] \s (\S+) \s+ [|] \s+ 1[.]00 \s [|] \s t/xmg ],
	[ 'Sales.orders.customer_id', 'public.customer.id' ],
	'without its views and partitions');
like($output, qr/private:\ skipped:\ permission\ denied/x, 'and skips what it may not read');
unlike($output, qr/secret/x, 'it shows no password');
unlike(PostgreSQL::Test::Utils::slurp_file($remote->logfile), qr/LOG:\s+(statement|execute)/x, 'it writes nothing there');

for my $case ([ wrong => "${connection}secret", qr/authentication\ failed/x ],
	[ malformed => 'postgresql://visitor:secret%zz@/x', qr/not\ a\ connection\ string/x ])
{
	my ($name, $db, $complaint) = @{$case};

	($succeeded, $output) = demo($name, $db);
	ok(!$succeeded && $output =~ $complaint && $output !~ /secret/x, "$name: an error without the password")
	  or diag $output;
}

done_testing();
