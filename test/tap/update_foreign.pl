# The keys that release 1.1 recorded on foreign tables, as CHECK constraints, still count.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use Release qw(start_release install_new_files);
use Test::More;
use TestNode qw(start_node);

my $old = start_release('1.1');
my $remote = start_node('update_foreign', extension => 0);
$remote->safe_psql('postgres', <<'SQL');
CREATE TABLE staff (id int PRIMARY KEY);
INSERT INTO staff SELECT generate_series(1, 40);
CREATE TABLE line (order_no int, "Line" int, clerk int REFERENCES staff, PRIMARY KEY (order_no, "Line"));
INSERT INTO line SELECT 1000 + 7 * o, n, 7 FROM generate_series(1, 60) o, generate_series(1, 1 + o % 3) n;
CREATE TABLE refund AS SELECT order_no, "Line" FROM line, generate_series(1, 2) WHERE order_no % 2 = 0;
SQL
$old->safe_psql('postgres', sprintf <<'SQL', $remote->host, $remote->port);
CREATE EXTENSION postgres_fdw;
CREATE SERVER shop FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host '%s', port '%d', dbname 'postgres');
CREATE USER MAPPING FOR CURRENT_USER SERVER shop;
CREATE SCHEMA shop;
IMPORT FOREIGN SCHEMA public FROM SERVER shop INTO shop;
ALTER FOREIGN TABLE shop.line RENAME clerk TO served_by;
CALL lshensemble_import_keys('shop');
CALL sketch_tables('{shop}');
SQL

my $keys = 'SELECT from_table, from_columns, to_table, to_columns, status, add_constraint FROM suggest_foreign_keys() ORDER BY 1, 2';
my $checks = q{SELECT count(*) FROM pg_constraint JOIN pg_foreign_table ON ftrelid = conrelid WHERE contype = 'c'};
my $before = $old->safe_psql('postgres', $keys);
like($before, qr/^line\|\{served_by\}\|staff\|\{id\}\|declared\|\n^refund.*suggested\|ALTER/mx, 'the release has a declared and a suggested key');
cmp_ok($old->safe_psql('postgres', $checks), '>', 0, 'from constraints');
my $dump = PostgreSQL::Test::Utils::tempdir() . '/dump.sql';
command_ok([ 'pg_dump', '--file', $dump, $old->connstr('postgres') ], 'it is dumped');

my $new = install_new_files($old);
$new->safe_psql('postgres', 'ALTER EXTENSION lshensemble UPDATE');
$new->safe_psql('postgres', 'CREATE DATABASE restored');
$new->safe_psql('restored', slurp_file($dump));
for my $database (qw(postgres restored))
{
	$new->safe_psql($database, q{CALL sketch_tables('{}')});
	is($new->safe_psql($database, $keys), $before, "$database: the same keys");
	is($new->safe_psql($database, $checks), 0, "$database: without those constraints");
}

done_testing;
