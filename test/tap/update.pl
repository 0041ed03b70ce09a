# What release 1.0 stored answers under this version: before ALTER EXTENSION
# UPDATE, after it, from a dump and after pg_upgrade.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use Release qw(start_release install_new_files);
use Sample  qw($TABLE $INDEX $CATALOG insert_rows answers answers_through_index_are);
use Test::More;
use TestNode qw(start_node pg_upgrade_ok);

my @options = (conf => 'autovacuum = off');
my $old = start_release(@options);
my $directory = PostgreSQL::Test::Utils::tempdir();
my $dumps = PostgreSQL::Test::Utils::tempdir();

append_to_file("$directory/visits.csv", join q{}, "customer_code,page\n", map { "c$_,Home Page\n" } 1 .. 35);
my $sketch = qq{CALL sketch_tables('{shop}'); CALL sketch_csv_directory('$directory');};

$old->safe_psql(
	'postgres',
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
	CREATE VIEW signatures AS SELECT md5(minhash_union_agg(sig)::bytea) FROM columns;});

my @views = split /\n/x, $old->safe_psql('postgres', q{SELECT viewname FROM pg_views WHERE schemaname = 'public'});

sub view_rows
{
	my ($node, $database) = @_;
	local $ENV{PGOPTIONS} = '-c default_transaction_read_only=on';
	return { map { $_ => $node->safe_psql($database, "SELECT v::text FROM $_ v ORDER BY 1") } @views };
}

my $rows = view_rows($old, 'postgres');
my $answers = answers($old, 'postgres');
is_deeply([ grep { $rows->{$_} eq q{} } @views ], [], '1.0: every view has rows');
is($old->safe_psql('postgres', q{SELECT sum(rows) FROM lshensemble_info('columns_sig') WHERE segment IS NULL}),
	30, '1.0: rows are pending');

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

# Its table cannot be altered under the loop.  Nothing here is new in 1.1.
sub sketches_while_reading
{
	my ($node, $database, $name) = @_;
	$node->safe_psql(
		$database, qq{
		ALTER TABLE shop.line RENAME TO item;
		DO \$\$ DECLARE entry record; BEGIN
			FOR entry IN SELECT FROM column_catalog LIMIT 1 LOOP
				CALL sketch_tables('{shop}', commit_each => false);
				CALL sketch_csv_directory('$directory', commit_each => false);
			END LOOP;
		END \$\$;
		ALTER TABLE shop.item RENAME TO line;
		SELECT sketch_table('shop.line') FROM column_catalog LIMIT 1;
		SELECT sketch_csv(table_name, convert_to(
			E'customer_code;topic\\n' || string_agg('c' || n || ';offer', E'\\n'), 'UTF8'))
		FROM (SELECT table_name FROM column_catalog WHERE table_name = 'letters.csv' LIMIT 1) c,
			generate_series(1, 32) n GROUP BY table_name;});
	is_deeply(view_rows($node, $database), $rows, "$name: queries that read the catalog also write to it");
	return;
}

sub restores
{
	my ($node, $from, $into, $name) = @_;
	$node->safe_psql('postgres', "CREATE DATABASE $into");
	$node->command_ok([ 'pg_dump', '--format=custom', "--file=$dumps/$into", $from ], "$name: dumped");
	$node->command_ok([ 'pg_restore', '--exit-on-error', "--dbname=$into", "$dumps/$into" ], "$name: restored");
	answers_as_before($node, $into, $name);
	sketches_more($node, $into, $name);
	return;
}

my $version = q{SELECT installed_version, installed_version = default_version
	FROM pg_available_extensions WHERE name = 'lshensemble'};
my $update = 'ALTER EXTENSION lshensemble UPDATE';

$old->safe_psql('postgres', 'CREATE DATABASE read_by_old TEMPLATE postgres');
sketches_while_reading($old, 'read_by_old', '1.0');

my $node = install_new_files($old);
$node->safe_psql('postgres', "CREATE DATABASE $_ TEMPLATE postgres") for qw(waiting updated reading);

is($node->safe_psql('waiting', $version), '1.0|f', 'the extension is at 1.0, under newer files');
answers_as_before($node, 'waiting', 'before the update');
sketches_more($node, 'waiting', 'before the update');
$node->safe_psql('waiting', $update);
answers_as_before($node, 'waiting', 'updated after more runs');

$node->safe_psql('updated', $update);
like($node->safe_psql('updated', $version), qr/[|]t$/x, 'the update reaches this version');
answers_as_before($node, 'updated', 'updated');
sketches_more($node, 'updated', 'updated');

$node->safe_psql('reading', $update);
sketches_while_reading($node, 'reading', 'updated');
unlike($node->safe_psql('reading', 'SELECT to_jsonb(c) FROM column_catalog c LIMIT 1'),
	qr/loose_signature/x, 'which puts off its upgrade');
sketches_more($node, 'reading', 'upgraded later');
my $stored = q{SELECT table_name, column_name, role, column_words, table_words,
	md5(minhash_hashes(signature)::text), md5(minhash_hashes(loose_signature)::text)
	FROM column_catalog WHERE table_name <> 'letters.csv' ORDER BY 1, 2};
is($node->safe_psql('reading', $stored), $node->safe_psql('updated', $stored), 'and ends as if it had not waited');

restores($node, 'postgres', 'from_old', 'a dump of 1.0');
restores($node, 'updated', 'from_new', 'a dump after the update');
$node->stop;

my $upgraded = start_node('upgraded', @options, extension => 0);
pg_upgrade_ok($old, $upgraded, 'pg_upgrade with the extension at 1.0');
is($upgraded->safe_psql('postgres', $version), '1.0|f', 'pg_upgrade leaves it at 1.0');
answers_as_before($upgraded, 'postgres', 'after pg_upgrade');
$upgraded->safe_psql('postgres', $update);
answers_as_before($upgraded, 'postgres', 'updated after pg_upgrade');

done_testing;
