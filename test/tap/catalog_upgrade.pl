# The upgrade of a catalog in release 1.0's form, when it meets other sessions
# and users' own objects.
use strict;
use warnings;

use Test::More;
use TestNode qw(start_node);

my $node = start_node('catalog_upgrade', conf => "autovacuum = off\nclient_min_messages = error");
my $upgraded =
  q{SELECT count(*) FROM pg_attribute WHERE attrelid = 'column_catalog'::regclass AND attname = 'loose_signature'};
my $indexes = q{SELECT count(*) FROM pg_indexes WHERE tablename = 'column_catalog' AND indexdef ~ 'USING lshensemble'};
my $loosely = q{SELECT table_name FROM joinable_tables('orders', '{code}')};

sub sql
{
	my ($sql) = @_;
	return $node->safe_psql('postgres', $sql);
}

sub start_again
{
	sql(<<'SQL');
DROP TABLE IF EXISTS column_catalog CASCADE;
SELECT sketch_table('customer');
ALTER TABLE column_catalog DROP role, DROP column_words, DROP table_words, DROP named_as_key, DROP is_sample, DROP loose_signature;
SQL
	return;
}

# Returns the SQLSTATE.
sub run
{
	my ($session, $sql) = @_;
	return $session->query("$sql\\gset\n\\echo :SQLSTATE");
}

sql(<<'SQL');
CREATE TABLE customer AS SELECT 'C-' || n AS code FROM generate_series(1, 50) n;
CREATE TABLE orders AS SELECT 'c' || n % 40 + 1 AS code FROM generate_series(1, 100) n;
SQL
my ($one, $other) = map { $node->background_psql('postgres', on_error_stop => 0) } 1 .. 2;
my $read = 'SELECT count(*) FROM column_catalog';

start_again();
is(run($one, $loosely), '55000', 'a search stops until the catalog is upgraded');
$one->query("BEGIN; $read");
$other->query_until(qr/started/x, "\\echo started\nSELECT sketch_table('orders') \\gset\n");
$node->poll_query_until('postgres', 'SELECT count(*) = 1 FROM pg_locks WHERE NOT granted')
  or BAIL_OUT('the upgrade did not wait');
like(run($one, q{SELECT sketch_table('customer')}), qr/^(?:00000|55000)$/x, 'a reader that an upgrade waits for meets no deadlock');
$one->query('COMMIT');
is($other->query('\echo :SQLSTATE'), '00000', 'and the upgrade goes on');
is(sql($upgraded), 1, 'to its end');

start_again();
$_->query("BEGIN; $read") for $one, $other;
is(run($one, q{SELECT sketch_table('customer')}), '55000', 'one reader does not wait for another');
$one->query('ROLLBACK');
is(run($other, q{SELECT sketch_table('orders')}), '00000', 'the last reader may upgrade');
$other->query('COMMIT');
is(sql("CALL sketch_tables(); $loosely"), 'customer', 'the next run gives the first table its loose signature');

start_again();
$one->query('BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1');
sql(q{INSERT INTO column_catalog (source_kind, table_name, column_name) VALUES ('file', 'late.csv', 'code')});
is(run($one, q{SELECT sketch_table('orders')}), '40001', 'an upgrade that cannot see every row fails to serialize');
$one->query('ROLLBACK');
is(sql("CALL sketch_tables(); $loosely"), 'customer', 'and the next one misses none');
$_->quit for $one, $other;

start_again();
like(($node->psql('postgres', q{SELECT sketch_table('orders') FROM column_catalog}))[2],
	qr/is[ ]using[ ]it .* CALL[ ]sketch_tables/sx, 'a query that reads the catalog is told the way out');
is(sql("CALL sketch_tables('{}'); $indexes"), 2, 'which builds the new index');

start_again();
my (undef, undef, $error) = $node->psql('postgres', q{ALTER TABLE column_catalog ADD role text; CALL sketch_tables()});
like($error, qr/cannot[ ]be[ ]upgraded:[ ]column[ ]"role".*Rename[ ]yours/xs, q{a user's column in the way is named});

done_testing();
