# One database gives the same keys and paths as tables, behind a connection, as CSV exports and as an SQLite file.
use strict;
use warnings;

use Command qw(enter_new_folder succeeds rows value);
use Files   qw(put_file);
use PostgreSQL::Test::Utils;
use Test::More;
use TestNode qw(start_node);

my $node = start_node('sources_alike');
$node->safe_psql('postgres', 'CREATE DATABASE shop');
$node->safe_psql('shop', slurp_file('test/pgtap/keys/shop.sql') . q{
	ALTER TABLE shop.product DROP CONSTRAINT made_by;
	ALTER TABLE shop.order_line DROP CONSTRAINT sold;});
my $connection = $node->connstr('shop');
my $top = enter_new_folder();

my @tables = split /\n/x, $node->safe_psql('shop', q{SELECT tablename FROM pg_tables WHERE schemaname = 'shop'});
put_file("exports/$_.csv", $node->safe_psql('shop', "COPY shop.$_ TO STDOUT (FORMAT csv, HEADER)") . "\n") for @tables;
succeeds(qw(--store remote add), $connection);
succeeds(qw(--store csv add exports));

my $lines = 'CREATE TABLE order_line (order_id int, line_no int, product_id int REFERENCES product (id), PRIMARY KEY (order_id, line_no))';
command_ok([ 'sqlite3', 'shop.sqlite', $lines, map { '.import --csv ' . ($_ eq 'order_line' ? '--skip 1 ' : q{}) . "exports/$_.csv $_" } @tables ],
	'an SQLite file is made');
command_ok([ 'sqlite3', 'shop.sqlite', q{UPDATE orders SET customer_id = NULL WHERE customer_id = ''} ], 'with NULL for a blank');
succeeds(qw(--store sqlite add shop.sqlite));

$node->safe_psql('shop', 'CREATE EXTENSION lshensemble; CALL sketch_tables()');

my %kinds = (tables => [ '--server', $connection ], map { $_ => [ '--store', $_ ] } qw(remote csv sqlite));
my @keys = (
	'customer (country_code) country (country_code) 0',
	'order_line (order_id) orders (id) 0',
	'order_line (product_id) product (id) 0',
	'orders (coupon_id) coupon (id) 0',
	'orders (customer_id) customer (id) 6',
	'product (supplier_id) supplier (id) 0',
	'refund (order_id line_no) order_line (order_id line_no) 0',
	'refund (order_id) orders (id) 0',
	'supplier (country_code) country (country_code) 0');
my $joined = $node->safe_psql('shop', 'SELECT count(*) FROM shop.order_line WHERE order_id > 100010');
my $refunds = $node->safe_psql('shop', 'SELECT count(*) FROM shop.refund');

sub short
{
	my ($name) = @_;
	return $name =~ s{.*/|[.]csv$}{}grx;
}

for my $kind (sort keys %kinds)
{
	my @where = @{ $kinds{$kind} };
	my @edges = rows(@where, qw(map --keys));
	my $ending = $kind eq 'csv' ? '.csv' : q{};
	my $path = sub { value(sprintf(q{join_path('%s', '%s')}, map { "$_$ending" } @_), @where) };

	is_deeply(
		[ sort map { sprintf '%s (%s) %s (%s) %d', short($_->{from_table}), "@{$_->{from_columns}}", short($_->{to_table}), "@{$_->{to_columns}}", $_->{orphan_rows} } @edges ],
		\@keys, "$kind: the keys and their orphans");
	is(value('SELECT count(*) FROM (' . $path->(qw(customer product)) . ') path', @where), $joined, "$kind: a path of three joins runs");
	is(value('SELECT count(*) FROM (' . $path->(qw(refund product)) . ') path', @where), $refunds, "$kind: and one over two columns");
	like(succeeds(@where, qw(map --format), $_), qr/customer_id/x, "$kind: $_") for qw(mermaid dbml dot);
	next if $kind !~ /csv|sqlite/x;

	my ($orphaned) = grep { $_->{orphan_rows} } @edges;
	is(scalar rows(@where, 'sql', $orphaned->{orphan_query}), 6, "$kind: the query for orphans finds them");
	like($orphaned->{add_constraint}, qr/\A--[ ][^\n]*file[^\n]*(?:\n--.*)*\z/x, "$kind: a comment says why there is no constraint");
	is_deeply([ map { short($_->{to_table}) } grep { $_->{status} eq 'declared' } @edges ], ['product'], "$kind: its declared key is known")
	  if $kind eq 'sqlite';
}

done_testing;
