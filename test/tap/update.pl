# What releases 1.0 and 1.1 stored answers as before after the changelog's steps:
# in place, from a dump and after pg_upgrade.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use Release qw(start_release install_new_files);
use Sample  qw($TABLE $INDEX $CATALOG insert_rows answers answers_through_index_are);
use Test::More;
use TestNode qw(start_node pg_upgrade_ok);

my @options = (conf => 'autovacuum = off');
my $directory = PostgreSQL::Test::Utils::tempdir();
my $dumps = PostgreSQL::Test::Utils::tempdir();

append_to_file("$directory/visits.csv", join q{}, "customer_code,page\n", map { "c$_,Home Page\n" } 1 .. 35);
my $sketch = qq{CALL sketch_tables('{shop}'); CALL sketch_csv_directory('$directory');};

my $update = 'ALTER EXTENSION lshensemble UPDATE';
my $migrate = q{CALL sketch_tables('{}')};
my $stored =
  $TABLE . insert_rows(1, 300) . $INDEX . insert_rows(301, 330) . $CATALOG . $sketch . q{
	CREATE TABLE shop.line (order_id int, line_no int, PRIMARY KEY (order_id, line_no));
	INSERT INTO shop.line SELECT 1000 + 7 * o, n FROM generate_series(1, 60) o, generate_series(1, 1 + o % 3) n;
	CREATE TABLE shop.refund AS SELECT * FROM shop.line, generate_series(1, 2) part WHERE order_id % 2 = 0;
	CALL sketch_tables('{shop}');
	SELECT sketch_csv('letters.csv', convert_to(
		E'customer_code;topic\n' || string_agg('c' || n || ';offer', E'\n'), 'UTF8'))
	FROM generate_series(1, 32) n;

	CREATE VIEW by_name AS
		SELECT table_name, column_name, containment FROM joinable_columns('shop.orders', 'customer_code');
	CREATE VIEW by_file AS
		SELECT table_name, column_name, containment FROM joinable_columns('letters.csv', 'customer_code');
	CREATE VIEW by_path AS
		SELECT table_name, column_name, containment FROM joinable_columns('visits.csv', 'customer_code');
	CREATE VIEW by_signature AS
		SELECT table_name, column_name, containment FROM joinable_columns(minhash_of('{c1,c2,c33}'::text[]));
	CREATE VIEW verified AS
		SELECT table_name, column_name, containment, verified
		FROM joinable_columns('shop.refund', '(order_id, line_no)', verify => true) WHERE table_name = 'line';
	CREATE VIEW edges AS
		SELECT from_table, from_column, to_table, to_column, containment FROM join_graph()
		WHERE from_table = 'orders' OR from_column LIKE '(%';
	CREATE VIEW drawing AS SELECT join_graph_mermaid() LIKE '%customer_code%' AS has_edge;
	CREATE VIEW families AS
		SELECT family_size, table_name, column_name FROM join_families() WHERE family_name = 'customer_code';
	CREATE VIEW explained AS
		SELECT containment, matched_values, join_clause
		FROM explain_join('shop.orders', 'customer_code', 'shop.customer', 'code');
	CREATE VIEW files AS SELECT file_name, row_count, column_count, delimiter FROM csv_report();
	CREATE VIEW file_columns AS
		SELECT column_name, minhash_hashes(signature), (minhash_csv_dialect(content)).delimiter
		FROM convert_to(E'a;b\n1;x\n2;y\n', 'UTF8') content, minhash_csv(content);
	CREATE VIEW catalog_rows AS
		SELECT source_kind, table_name, column_name, row_count, distinct_values FROM column_catalog
		WHERE table_name IN ('customer', 'orders', 'letters.csv');
	CREATE VIEW signatures AS SELECT md5(minhash_union_agg(sig)::bytea) FROM columns;};

# A decision of each kind, with a view on each function that 1.1 added.
my $stored_since = q{
	SELECT confirm_join('shop.refund', 'part', 'shop.line', 'line_no'),
		reject_join('letters.csv', 'customer_code', 'shop.orders', 'customer_code');
	CREATE VIEW suggested AS
		SELECT from_table, from_columns, to_table, status, orphan_rows, add_constraint, orphan_query
		FROM suggest_foreign_keys() WHERE from_schema = 'shop' AND to_schema = 'shop';
	CREATE VIEW path AS SELECT join_path('shop.orders', 'shop.customer');
	CREATE VIEW exported AS SELECT regexp_replace(export_joins('dbml', '{shop.line}'), 'suggested [0-9.]+', 'suggested');
	CREATE VIEW enriching AS
		SELECT table_name, key_columns, containment FROM joinable_tables('shop.orders', '{customer_code}', verify => false);
	CREATE VIEW decisions AS SELECT status, from_table, from_columns, decided_by, decided_at FROM column_catalog_decisions;};

# Of the release at hand.
my (@views, $rows, $answers);

sub view_rows
{
	my ($node, $database) = @_;
	local $ENV{PGOPTIONS} = '-c default_transaction_read_only=on';
	return { map { $_ => $node->safe_psql($database, "SELECT v::text FROM $_ v ORDER BY 1") } @views };
}

sub answers_as_before
{
	my ($node, $database, $name) = @_;
	is_deeply(view_rows($node, $database), $rows, "$name: the views answer, in read-only transactions");
	answers_through_index_are($node, $database, $answers, $name);
	return;
}

# Each kind of run writes something new, which is found and then forgotten.
sub sketches_more
{
	my ($node, $database, $name) = @_;
	append_to_file("$directory/new.csv", join q{}, "code\n", map { "new$_\n" } 1 .. 20);
	$node->safe_psql(
		$database, qq{
		CREATE TABLE shop.new AS SELECT 'new' || n AS code FROM generate_series(1, 20) n;
		$sketch
		SELECT sketch_csv('bytes.csv', pg_read_binary_file('$directory/new.csv'));});
	is( $node->safe_psql($database, q{SELECT table_name FROM joinable_columns('shop.new', 'code') ORDER BY 1}),
		"$directory/new.csv\nbytes.csv",
		"$name: new tables and files are sketched");

	unlink "$directory/new.csv" or die "unlink: $!\n";
	$node->safe_psql($database,
		"DROP TABLE shop.new; DELETE FROM column_catalog WHERE table_name = 'bytes.csv'; $sketch");
	is_deeply(view_rows($node, $database), $rows, "$name: the views answer after those runs");
	return;
}

sub restores
{
	my ($node, $from, $into, $name) = @_;
	$node->safe_psql('postgres', "CREATE DATABASE $into");
	$node->command_ok([ 'pg_dump', '--format=custom', "--file=$dumps/$into", $from ], "$name: dumped");
	$node->command_ok([ 'pg_restore', '--exit-on-error', "--dbname=$into", "$dumps/$into" ], "$name: restored");
	$node->safe_psql($into, $migrate);
	answers_as_before($node, $into, $name);
	sketches_more($node, $into, $name);
	return;
}

for my $release (qw(1.0 1.1))
{
	my $old = start_release($release, @options);

	$old->safe_psql('postgres', $stored . ($release eq '1.0' ? q{} : $stored_since));
	@views = split /\n/x, $old->safe_psql('postgres', q{SELECT viewname FROM pg_views WHERE schemaname = 'public'});
	$rows = view_rows($old, 'postgres');
	$answers = answers($old, 'postgres');
	is_deeply([ grep { $rows->{$_} eq q{} } @views ], [], "$release: every view has rows");
	is($old->safe_psql('postgres', q{SELECT sum(rows) FROM lshensemble_info('columns_sig') WHERE segment IS NULL}),
		30, "$release: rows are pending");

	my $node = install_new_files($old);
	$node->safe_psql('postgres', 'CREATE DATABASE updated TEMPLATE postgres');
	answers_through_index_are($node, 'updated', $answers, "$release, before the update");
	$node->safe_psql('updated', $update);
	is($node->safe_psql('updated', q{SELECT installed_version = default_version FROM pg_available_extensions WHERE name = 'lshensemble'}),
		't', "$release: the update reaches this version");
	like(($node->psql('updated', 'TABLE by_name'))[2], qr/HINT: .* CALL[ ]sketch_tables[(]'[{][}]'/x, 'a search asks for the migration')
	  if $release eq '1.0';
	$node->safe_psql('updated', $migrate);
	answers_as_before($node, 'updated', "$release, updated");
	sketches_more($node, 'updated', "$release, updated");

	restores($node, 'postgres', 'from_old', "a dump of $release");
	restores($node, 'updated', 'from_new', "a dump after the update from $release");
	$node->safe_psql('postgres', $update);
	$node->stop;

	my $upgraded = start_node($old->name . '_upgraded', @options, extension => 0);
	pg_upgrade_ok($node, $upgraded, "$release: pg_upgrade after the update");
	$upgraded->safe_psql('postgres', $migrate);
	answers_as_before($upgraded, 'postgres', "$release, after pg_upgrade");
	$upgraded->stop;
}

done_testing;
