# The column catalog among other sessions, on a standby, and through a dump.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use Test::More;
use TestNode qw(start_node start_standby);

my $node = start_node('catalog', extension => 0, allows_streaming => 1, conf => 'autovacuum = off');

sub sql
{
	my ($sql, $database) = @_;
	return $node->safe_psql($database // 'postgres', qq{SET search_path = public, "My %Ext"; $sql});
}

sub wait_for_lock_wait
{
	$node->poll_query_until('postgres', 'SELECT count(*) = 1 FROM pg_locks WHERE NOT granted')
	  or BAIL_OUT('the run did not reach the locked table');
	return;
}

my $sketched = q{SELECT string_agg(DISTINCT table_name, ' ') FROM column_catalog WHERE skipped IS NULL};
my $graph = 'SELECT from_table, from_column, to_table, to_column, verified, may_be_stale FROM join_graph()';

sql(<<'SQL');
CREATE SCHEMA "My %Ext";
CREATE EXTENSION lshensemble SCHEMA "My %Ext";
CREATE TABLE author (gone int, id int PRIMARY KEY);
CREATE TABLE book (id int PRIMARY KEY, author_id int);
CREATE TABLE chapter AS SELECT 1 AS id;
CREATE TABLE draft AS SELECT 1 AS id;
ALTER TABLE author DROP gone;
INSERT INTO author SELECT generate_series(1, 50);
INSERT INTO book SELECT 100 + i, 1 + i % 50 FROM generate_series(1, 200) i;
SQL

my $other = $node->background_psql('postgres');
my $runner = $node->background_psql('postgres', on_error_stop => 0);
my $start_run = qq{\\echo started\nCALL "My %Ext".sketch_tables(lock_wait => '1 hour');\n};

$other->query_safe('BEGIN; LOCK book');
$runner->query_until(qr/started/x, $start_run);
wait_for_lock_wait();
sql('SELECT pg_cancel_backend(pid) FROM pg_locks WHERE NOT granted');
$runner->query('SELECT 1');
is(sql($sketched), 'author', 'an interrupted run keeps what it has done');

my (undef, undef, $progress) =
  $node->psql('postgres', q{CALL "My %Ext".sketch_tables(lock_wait => '10 ms')});
is( $progress =~ s/^.*NOTICE:\s+//xmgr,
	join("\n",
		'1 of 3, public.book: skipped: another session holds a lock on it',
		'2 of 3, public.chapter: 1 signature',
		'3 of 3, public.draft: 1 signature'),
	'the next resumes, reports progress, and goes on past a locked table');

sql('INSERT INTO chapter VALUES (2)');
$other->query_safe('LOCK chapter');
$runner->query_until(qr/started/x, $start_run);
wait_for_lock_wait();
$other->query_safe('DROP TABLE chapter; COMMIT');
$runner->query('SELECT 1');
is(sql($sketched), 'author book draft', 'a table dropped during a run is forgotten');
is(sql($graph), 'book|author_id|author|id|t|f', 'the graph');

# This session stays in a transaction, so it does not report its counters.
$other->query_safe('BEGIN; UPDATE book SET author_id = 1 WHERE id = 101');
sql('CALL sketch_tables(force => true)');
$other->query_safe('COMMIT AND CHAIN');
is(sql($graph), 'book|author_id|author|id|t|t', 'a change that was in flight during the run shows at once');
$other->query_safe('COMMIT');

sql('CALL sketch_tables()');
$other->query_safe('BEGIN; LOCK book');
is(sql('SELECT may_be_stale FROM join_graph(verify => false)'),
	't', 'a search does not wait for a locked table, nor vouch for it');
$other->quit;
$runner->quit;

my $standby = start_standby($node, 'catalog_standby');
is($standby->safe_psql('postgres', qq{SET search_path = public, "My %Ext"; $graph}),
	'book|author_id|author|id|t|f', 'a standby answers');
$standby->stop;

# The catalog is not told of the rename, and the restore lacks one of its tables.
my $dump = $node->basedir . '/dump';
sql('ALTER TABLE book RENAME TO volume; ALTER TABLE author RENAME id TO number; CREATE DATABASE restored');
$node->command_ok([ 'pg_dump', '--format=custom', '--exclude-table=draft', "--file=$dump", 'postgres' ], 'dump');
$node->command_ok([ 'pg_restore', '--exit-on-error', '--dbname=restored', $dump ], 'restore');
is(sql('SELECT from_table, to_column FROM join_graph()', 'restored'),
	'volume|number', 'a restored catalog answers, with new OIDs and column numbers');
is( sql(q{SELECT join_clause FROM explain_join('volume', 'author_id', 'author', 'number')}, 'restored'),
	'JOIN public.author ON volume.author_id = author.number',
	'and explains');
is(sql("CALL sketch_tables(); $sketched", 'restored'), 'author volume', 'and is brought up to date');

done_testing();
