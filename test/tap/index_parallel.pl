# The parallel build, and its reports of progress.
use strict;
use warnings;

use Gate;
use List::Util qw(sum0);
use Test::More;
use TestNode qw(start_node);

my $node = start_node(
	'parallel', conf => q{
	autovacuum = off
	max_parallel_maintenance_workers = 2
	min_parallel_table_scan_size = 0
	maintenance_work_mem = 96MB});

sub ask
{
	my ($sql) = @_;
	return $node->safe_psql('postgres', $sql);
}

sub messages_of
{
	my ($sql) = @_;
	return ($node->psql('postgres', "SET client_min_messages = debug1; $sql", on_error_die => 1))[2];
}

# gated(sig) is sig.  It waits, as lshensemble.pause_at would,
# at the step "leader" or "worker".
ask(q{
	CREATE TABLE cols AS
	SELECT id, CASE WHEN id % 100 > 0 THEN minhash_of(ARRAY(SELECT generate_series(id % 999, id % 999 + id % 40))) END AS sig
	FROM generate_series(1, 20000) id;
	CREATE FUNCTION gated(sig minhash) RETURNS minhash LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE AS $$
	BEGIN
		PERFORM pg_advisory_xact_lock_shared(hashtext(
			CASE current_setting('test.leader')::int WHEN pg_backend_pid() THEN 'leader' ELSE 'worker' END));
		RETURN sig;
	END $$});

sub shape_of
{
	my ($index) = @_;
	return ask(
		"SELECT lshensemble_verify('$index');
		 SELECT partition, min_cardinality, max_cardinality, rows, hashes FROM lshensemble_info('$index');
		 SELECT reltuples FROM pg_class WHERE relname = '$index'");
}

unlike(messages_of('SET max_parallel_maintenance_workers = 0; CREATE INDEX alone ON cols USING lshensemble (sig)'),
	qr/with[ ]\d[ ]workers/x, 'a build obeys max_parallel_maintenance_workers');
my $shape = shape_of('alone');

for my $build (
	[ 'with workers', 2, 'CREATE INDEX' ],
	[ 'concurrently', 2, 'CREATE INDEX CONCURRENTLY' ],
	[ 'with no worker to be had', 0, 'SET max_parallel_workers = 0; CREATE INDEX' ],
	[   'with little memory', 3,
		q{ALTER TABLE cols SET (parallel_workers = 3); SET max_parallel_maintenance_workers = 3;
		  SET maintenance_work_mem = '1MB'; CREATE INDEX}
	])
{
	my ($how, $workers, $command) = @{$build};

	like(messages_of("$command shared ON cols USING lshensemble (sig) INCLUDE (id)"), qr/with[ ]$workers[ ]workers/x, "a build $how");
	is(shape_of('shared'), $shape, 'is sound, and has the partitions and counts of a serial one');
	ask('DROP INDEX shared; ALTER TABLE cols RESET (parallel_workers)');
}

# Each run of the sort has most of the values again, and few rows for each.
ask(q{CREATE TABLE varied AS
	SELECT minhash_of(ARRAY(SELECT hashint4(100 * id + n) % 99999 FROM generate_series(0, id % 40) n)) AS sig
	FROM generate_series(1, 20000) id});
for my $workers (0, 2)
{
	my $written = sum0 messages_of(
		qq{ALTER TABLE varied SET (parallel_workers = $workers); SET maintenance_work_mem = '12MB'; SET log_temp_files = 0;
		CREATE INDEX varied_sig ON varied USING lshensemble (sig)}) =~ /temporary[ ]file:.*size[ ](\d+)/gx;
	my $share = $written / ask(q{SELECT pg_relation_size('varied_sig'); DROP INDEX varied_sig});

	ok($share > 0.5 && $share <= 1.2, sprintf "$workers workers: temporary files are %.2f times the index", $share);
}

my (undef, undef, $error) =
  $node->psql('postgres', 'CREATE INDEX ON cols USING lshensemble (minhash_resize(sig, 15 + abs(id - 15001)))');
like($error, qr/size[ ]must[ ]be/x, 'an error in the process that reads one row ends the build');

sub progress
{
	my ($columns) = @_;
	return ask("SELECT phase, $columns FROM pg_stat_progress_create_index") =~ s/^building[ ]index:[ ]//rx;
}

# These 487 rows fit in one directory, so the second page written is a leaf.
my $some = 'WHERE id % 41 = 0';
my $entries = ask("SELECT sum(minhash_cardinality(sig)) FROM cols $some");

for my $workers (0, 2)
{
	my $gate = Gate->new($node, qw(leader worker build-page end));

	$gate->stop_at(
		'build-page', "SET max_parallel_maintenance_workers = $workers;
		DO 'BEGIN PERFORM set_config(''test.leader'', pg_backend_pid()::text, false); END';
		CREATE INDEX watched ON cols USING lshensemble (gated(sig)) $some");
	$gate->wait_for(1 + $workers);
	is( progress(q{tuples_done, blocks_total = pg_relation_size('cols') / 8192}),
		'scanning table|0|t', "$workers workers: the scan counts blocks");

	$gate->sql(q{SELECT pg_advisory_unlock(hashtext('leader'))});
	if ($workers > 0)
	{
		$node->poll_query_until('postgres', q{SELECT phase !~ 'scanning' FROM pg_stat_progress_create_index});
		is(progress('tuples_done BETWEEN 400 AND 485'), 'sorting entries|t', 'and rows; the leader sorts its share');
		$gate->sql(q{SELECT pg_advisory_unlock(hashtext('worker'))});
	}

	# A session that queues behind the build takes the lock after just one page.
	$gate->wait_for(1);
	$gate->stop_at('end', q{SELECT pg_advisory_lock(hashtext('build-page')), pg_advisory_lock(hashtext('end'))});
	$gate->sql(q{SELECT pg_advisory_unlock(hashtext('build-page'))});
	$gate->wait_for(2);
	is( progress('tuples_total, tuples_done BETWEEN 1 AND tuples_total - 1'),
		"writing segment|$entries|t", 'writing counts entries');
	is(($gate->finish)[0], q{}, 'the build ends');
	ask('DROP INDEX watched');
}

done_testing;
