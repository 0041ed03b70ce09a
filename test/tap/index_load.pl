# Many sessions at once: pgbench, concurrent builds, parallel VACUUM, and
# searches that never end.
use strict;
use warnings;

use Gate;
use Test::More;
use Workload qw(start_workload_node wait_until start_clients run_clients is_sound leaks_no_page);

# The index does not fit in these buffers.
my $node = start_workload_node('load', conf => "shared_buffers = 4MB\nmax_connections = 50");

sub sql
{
	my ($sql) = @_;
	return $node->safe_psql('postgres', $sql);
}

# Appends and flushes both add pages, while VACUUM offers those not yet written.
sql(q{SELECT make_table('busy', 0)});
run_clients(
	$node, { long => 20, put => 2, vacuum => 1 }, 'sixteen clients extend the index',
	rows => 100_000,
	pgbench => [qw(--client=16 --transactions=30)]);
is_sound($node, 'busy', 'no page is given out twice');
leaks_no_page($node, 'busy', 'and none is lost');

# Short rows take no heavyweight lock, and race long ones and the list's sealing.
sql('TRUNCATE busy');
run_clients(
	$node, { put => 20, long => 10, compact => 1 }, 'sixteen clients add short rows among long ones',
	rows => 1_000_000,
	pgbench => [qw(--client=16 --transactions=40)]);
is_sound($node, 'busy', 'each is in the index once');

sql('TRUNCATE busy');
run_clients(
	$node,
	{ put => 20, abort => 5, update => 5, delete => 5, compare => 20, vacuum => 2, compact => 1, verify => 1 },
	'searches are right among inserts, updates, deletes, VACUUM and compacting',
	rows => 1000,
	pgbench => [qw(--client=6 --transactions=150)]);
is_sound($node, 'busy', 'the index is sound after them');

# A build that is stopped has read the table, and misses all that comes now.
my $writers = start_clients(
	$node, { put => 4, abort => 1, update => 1, delete => 1 },
	rows => 1000,
	pgbench => [qw(--client=3 --rate=150 --time=600)]);
for my $build (
	'REINDEX INDEX CONCURRENTLY busy_sig',
	'CREATE INDEX CONCURRENTLY second ON busy USING lshensemble (sig) WITH (pending_limit = 8)',
	'REINDEX TABLE CONCURRENTLY busy')
{
	my $gate = Gate->new($node, 'build-page');

	$gate->stop_at('build-page', $build);
	my $from = sql('SELECT pg_current_xact_id()');
	wait_until('rows have changed', sub { $gate->sql('SELECT pg_snapshot_xmax(pg_current_snapshot())') > $from + 20 });
	is(($gate->finish)[0], q{}, "$build, under writes");
	is_sound($node, 'busy', 'has each row once');
}
ok($writers->{process}->pump_nb && $writers->{output} !~ /error/x, 'the writers meet no error')
  or diag $writers->{output};
$writers->{process}->kill_kill;

# The leader stops in one index, so a worker must take the other.
sql(q{SELECT put_aborted_rows('busy', 2001, 300)});
my $gate = Gate->new($node, 'delete-page');
$gate->sql('ALTER ROLE CURRENT_USER SET min_parallel_index_scan_size = 0');
$gate->stop_at('delete-page', 'VACUUM (PARALLEL 2, INDEX_CLEANUP on) busy');
$gate->wait_for(2);
cmp_ok(sql(q{SELECT count(*) FROM pg_stat_activity WHERE leader_pid IS NOT NULL AND wait_event = 'advisory'}),
	'>=', 1, 'a parallel worker is in the index');
sql(q{SELECT put_rows('busy', 3001, 200)});
is(($gate->finish)[0], q{}, 'parallel VACUUM ends, with a full list to flush on the way');
is_sound($node, 'busy', 'and leaves no ghost and no loss', q{SELECT put_rows('busy', 2001, 300, 7)});

# Each search holds back a pending list and two segments.  Together they would
# hold more than the 68 owners that the metapage keeps for them.
sql(q{SELECT make_table('stuck', 100)});
$gate = Gate->new($node, 'search');
for my $i (1 .. 30)
{
	$gate->sql(qq{SELECT put_rows('stuck', 50, 1, $i * 50), put_rows('stuck', 1, 1, $i)});
	$gate->stop_at('search', q{SELECT compare('stuck', 20) > 0});
	$gate->sql(q{SELECT lshensemble_compact('stuck_sig')});
}
$gate->sql(q{SELECT put_rows('stuck', 101, 500)});
$gate->advance('search');
wait_until('a search has started again', sub { $gate->waiting > 0 });
is(join(q{}, $gate->finish), 't' x 30, 'stuck searches start again once their pages are taken, and are right');
leaks_no_page($node, 'stuck', 'their pages are freed when they end');

done_testing();
