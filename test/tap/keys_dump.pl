# Decisions, and what foreign tables know of their keys, survive a dump and restore.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use Test::More;
use TestNode qw(start_node);

my $node = start_node('keys_dump');
my $dump = PostgreSQL::Test::Utils::tempdir() . '/dump';
my ($host, $port) = ($node->host, $node->port);

# The restore renumbers the columns after the dropped one.
$node->safe_psql(
	'postgres', slurp_file('test/pgtap/keys/shop.sql') . qq{
	CREATE TABLE shop."Gift Card" (gone int, "Bought by" int);
	ALTER TABLE shop."Gift Card" DROP gone;
	INSERT INTO shop."Gift Card" VALUES (1), (2);
	CREATE EXTENSION postgres_fdw;
	CREATE SERVER here FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host '$host', port '$port', dbname 'postgres');
	CREATE USER MAPPING FOR CURRENT_USER SERVER here;
	CREATE SCHEMA far;
	IMPORT FOREIGN SCHEMA shop LIMIT TO (product, order_line) FROM SERVER here INTO far;
	CALL lshensemble_import_keys('here');
	CALL sketch_tables();
	SELECT confirm_join('shop."Gift Card"', 'Bought by', 'shop.customer', 'id');
	SELECT reject_join('shop.orders', 'coupon_id', 'shop.coupon', 'id');
	ALTER TABLE shop."Gift Card" RENAME TO "Gift.Card";});

my $keys = q{
	SELECT from_schema, from_table, from_columns, to_table, status FROM suggest_foreign_keys()
	WHERE status = 'confirmed' OR to_table = 'coupon' OR (from_schema, status) = ('far', 'declared') ORDER BY 1};
my $expected = "far|order_line|{product_id}|product|declared\n" . 'shop|Gift.Card|{"Bought by"}|customer|confirmed';
is($node->safe_psql('postgres', $keys), $expected, 'before the dump');

my %options = (whole => [], no_catalog => ['--exclude-table-data=column_catalog']);
for my $database (sort keys %options)
{
	$node->safe_psql('postgres', "CREATE DATABASE $database");
	$node->command_ok([ 'pg_dump', '--format=custom', "--file=$dump", @{ $options{$database} }, 'postgres' ],
		"$database: dumped");
	$node->command_ok([ 'pg_restore', '--exit-on-error', "--dbname=$database", $dump ], "$database: restored");
	$node->safe_psql($database, 'CALL sketch_tables()') if $database eq 'no_catalog';
	is($node->safe_psql($database, $keys), $expected, "$database: the same keys");
}

done_testing;
