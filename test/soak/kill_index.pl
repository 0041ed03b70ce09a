# Six clients write, vacuum and compare searches with sequential scans, and a
# seventh does so under short timeouts, until the server is killed.  A standby
# is searched all the while.  After each recovery both are verified, and the
# clients start again.  SEED fixes what each client does, and when and how each
# kill comes, but not how the clients interleave.
#
# Each hundred kills take another table.  Its index is in turn a new one with
# INCLUDE, and one that release 1.0 began.
use strict;
use warnings;

use lib 'test/soak';

use File::Basename qw(dirname);
use Gate;
use List::Util qw(max min);
use POSIX      qw(ceil);
use Release    qw(install_new_files);
use Soak       qw($SEED pick count crash new_log_lines complaints report);
use Test::More;
use TestNode    qw(start_standby);
use Time::HiRes qw(sleep);
use Workload    qw(start_workload_node wait_until start_clients run_clients start_hasty_client wait_for_replay
  is_sound leaks_no_page);

my $KILLS = int($ENV{KILLS} // 200);
my $KILLS_AN_INDEX = 100;
my $INDEXES = ceil($KILLS / $KILLS_AN_INDEX);
my $ROWS = int($ENV{ROWS} || 3000);
my $MOST_GROWTH = 4;

my %WRITES = (put => 60, long => 10, abort => 10, update => 20, delete => 20, vacuum => 4);
my %WEIGHTS = (%WRITES, compact => 1, compare => 60, order => 6);
my @HASTY = qw(put put put long long abort update delete vacuum compact compare order);
my @STEPS = qw(append-page flush-sealed flush-page flush-written flush-published
  merge-page merge-written merge-published reclaim delete-page);

# The server takes a timeout that comes while it parses for the user's request.
my @FROM_THE_PRIMARY = (
	'canceling autovacuum task',
	'canceling statement due to statement timeout',
	'canceling statement due to user request',
	'replication slot "standby" is active');

# It loses the primary at any point of their exchange.
my @FROM_THE_STANDBY = map { "could not $_" } 'connect to the primary server', 'clear search path',
  'receive database system identifier', 'start WAL streaming', 'receive data from WAL stream',
  'send data to WAL stream', 'send end-of-streaming message';

# Leaves in a schema of its own an index with segments, dead rows, pending rows
# and half a flush or merge.
sub begin_index
{
	my ($node, $number) = @_;
	my $step = pick(qw(append-page flush-page flush-written merge-page merge-written));

	$node->safe_psql('postgres', "SELECT make_table('busy', $ROWS)");
	run_clients($node, \%WRITES, "index $number is begun", rows => $ROWS, seed => $SEED + $number,
		pgbench => ['--transactions=100']);

	my $gate = Gate->new($node, $step);
	$gate->stop_at($step, "SELECT put_rows('busy', 1, $ROWS)");
	$gate->sql('SELECT pg_terminate_backend(' . ($gate->waiting)[0] . ', 60000)');
	$gate->finish;
	$node->safe_psql('postgres', "CREATE SCHEMA begun_$number; ALTER TABLE busy SET SCHEMA begun_$number");
	return;
}

sub start_primary
{
	diag "Without git's history there is no release 1.0, so this one begins the indexes." if !$ENV{RELEASE_1_0_BINDIR};
	my $old = start_workload_node(
		'release',
		install_path => $ENV{RELEASE_1_0_BINDIR} ? dirname($ENV{RELEASE_1_0_BINDIR}) : undef,
		allows_streaming => 1,
		extra => ['--data-checksums'],
		conf => q{
			shared_buffers = 8MB
			max_wal_size = 48MB
			min_wal_size = 32MB
			autovacuum_naptime = 1s
			log_checkpoints = off});
	begin_index($old, $_) for 1 .. $INDEXES;

	my $node = install_new_files($old);
	$node->safe_psql('postgres', 'ALTER EXTENSION lshensemble UPDATE');
	$node->safe_psql('postgres', "ALTER TABLE begun_$_.busy SET (autovacuum_enabled = off)") for 1 .. $INDEXES;
	$node->safe_psql('postgres', q{SELECT pg_create_physical_replication_slot('standby', true)});
	return $node;
}

my $primary = start_primary();

# Replay waits for a snapshot rather than cancel it.
my $standby = start_standby(
	$primary, 'standby',
	conf => q{
		primary_slot_name = standby
		max_standby_streaming_delay = -1
		wal_receiver_status_interval = 1s
		wal_retrieve_retry_interval = 50ms});

# A client ends at its first error.
sub are_running
{
	my ($clients) = @_;

	$clients->{process}->pump_nb;
	return $clients->{process}->pumpable;
}

# In every other round the clients stop at a step, and the kill waits for that.
sub work_until_killed
{
	my ($round) = @_;
	my $step = pick(@STEPS);
	my $hasty = start_hasty_client($primary, \@HASTY, $ROWS);
	local $ENV{PGOPTIONS} = "-c lshensemble.pause_at=$step";
	my $gate = Gate->new($primary);
	my $clients = start_clients($primary, \%WEIGHTS, rows => $ROWS, seed => $SEED * 1_000_000 + $round,
		pgbench => [qw(--client=6 --time=600)]);

	sleep 0.2 + rand 1.6;
	if ($round % 2 == 0)
	{
		$gate->close_at($step);
		wait_until("a client has come to $step", sub { $gate->waiting || !are_running($clients) });
		count('kills at a chosen step', 1);
	}
	crash($primary, $gate->sql('SELECT pg_backend_pid()'));
	$_->kill_kill for $clients->{process}, $hasty;
	$gate->finish;
	return;
}

# Adds a node's log to the counts, and returns what should not be in it.
sub read_log
{
	my ($node, $where, @expected) = @_;
	my @lines = new_log_lines($node);

	for (@lines)
	{
		count("searches compared $where", 1) if /LOG:\s+both[ ]found/x;
		count("ordered scans compared $where", 1) if /LOG:\s+both[ ]ordered/x;
		count('rows in those answers', $1) if /LOG:\s+both[ ]\w+[ ](\d+)/x;
		count('searches outrun by replay', 1) if /LOG:\s+outrun/x;
		count('statements that timed out', 1) if /ERROR:.*statement[ ]timeout/x;
	}
	return complaints(\@lines, @expected);
}

sub logs_are_clean
{
	my ($name) = @_;
	my @complaints = (
		read_log($primary, 'on the primary', @FROM_THE_PRIMARY),
		read_log($standby, 'on the standby', @FROM_THE_STANDBY));
	return is(join(q{}, @complaints), q{}, "$name: no wrong answer and no unexpected error");
}

# lshensemble_verify wants replay paused.
sub standby_is_sound
{
	my ($name) = @_;
	my $rows = 'SELECT count(*), sum(hashtext(id || coalesce(md5(sig::bytea), $$$$))) FROM busy';

	wait_for_replay($primary, $standby, q{});
	wait_until('replay has paused',
		sub { $standby->safe_psql('postgres', 'SELECT pg_get_wal_replay_pause_state() FROM pg_wal_replay_pause()') eq 'paused' });
	return is_sound($standby, 'busy', "$name: the standby is sound")
	  && is(
		$standby->safe_psql('postgres', "$rows, pg_wal_replay_resume()"),
		$primary->safe_psql('postgres', $rows),
		"$name: and has the primary's rows");
}

# Switches the processes that may hold a page while leaks_no_page counts them.
sub set_background_work
{
	my ($autovacuum, $pages) = @_;

	$primary->append_conf('postgresql.conf', "autovacuum = $autovacuum\nbgwriter_lru_maxpages = $pages");
	$primary->restart;
	return;
}

# The file never shrinks, so its last size is its greatest.  The clients can
# rewrite a small table several times between two VACUUMs, and any index has to
# hold those versions.  So the bound is on a fresh index of that many rows.
sub is_bounded
{
	my ($number, $most_rows) = @_;
	my ($growth, $rows) = split /[|]/x, $primary->safe_psql(
		'postgres', q{
		BEGIN;
		SELECT pg_relation_size('busy_sig') AS grown \gset
		REINDEX INDEX busy_sig;
		SELECT :grown / pg_relation_size('busy_sig')::float8, count(*) FROM busy;
		ROLLBACK});

	diag sprintf 'index %d is %.1f times its fresh size, and had to hold %.1f times the rows', $number, $growth,
	  $most_rows / $rows;
	return cmp_ok($growth, '<=', $MOST_GROWTH * $most_rows / $rows, "index $number has stayed in bounds");
}

# With feedback, replay runs beside the standby's searches.  Without it, VACUUM
# removes rows sooner.
sub soak_index
{
	my ($number) = @_;
	my $before = ($number - 1) * $KILLS_AN_INDEX;
	my $most_rows = 0;

	$standby->append_conf('postgresql.conf', 'hot_standby_feedback = ' . ($number % 4 < 2 ? 'on' : 'off'));
	$standby->reload;
	set_background_work('on', 100);
	wait_for_replay($primary, $standby,
		"ALTER TABLE begun_$number.busy SET SCHEMA public; ALTER TABLE busy RESET (autovacuum_enabled)");
	wait_for_replay($primary, $standby, q{DROP INDEX busy_sig; SELECT make_index('busy')}) if $number % 2;

	my $reader = start_clients($standby, { standby => 1 }, rows => $ROWS, seed => $SEED + $number,
		pgbench => [qw(--rate=15 --latency-limit=1000 --time=86400)]);
	for my $round ($before + 1 .. min($before + $KILLS_AN_INDEX, $KILLS))
	{
		work_until_killed($round);
		is_sound($primary, 'busy', "kill $round: the primary is sound");
		$most_rows = max($most_rows,
			$primary->safe_psql('postgres', q{SELECT sum(rows - dead_rows) FROM lshensemble_info('busy_sig')}));
		standby_is_sound("kill $round");
		logs_are_clean("kill $round");
		ok(are_running($reader), "kill $round: the standby's client goes on");
		last if !Test::More->builder->is_passing;
		diag "$round of $KILLS kills" if $round % 20 == 0;
	}
	$reader->{process}->kill_kill;

	set_background_work('off', 0);
	is_bounded($number, $most_rows);
	leaks_no_page($primary, 'busy', "index $number has lost no page");
	is_sound($primary, 'busy', "index $number is sound at the end");
	count('lists and segments made', $primary->safe_psql('postgres', q{SELECT max(segment) FROM lshensemble_info('busy_sig')}));
	$primary->safe_psql('postgres', 'DROP TABLE busy');
	return logs_are_clean("the end of index $number");
}

for my $number (1 .. $INDEXES)
{
	soak_index($number);
	last if !Test::More->builder->is_passing;
}
report('statements that timed out',
	map { ("searches compared on the $_", "ordered scans compared on the $_") } qw(primary standby));

done_testing();
