# A server with the tables and checks of workload.sql, and pgbench clients that
# work on its table "busy".
package Workload;

use strict;
use warnings;

use Exporter qw(import);
use IPC::Run;
use PostgreSQL::Test::Utils;
use Test::More;
use TestNode    qw(start_node);
use Time::HiRes qw(sleep time);

our @EXPORT_OK = qw(start_workload_node wait_until start_clients run_clients finish_clients
  start_hasty_client kill_backend wait_for_replay is_sound leaks_no_page);

# No two can deadlock: a client either takes rows in order, or skips those that
# are locked.
my %SCRIPTS = (
	put => q{SELECT put_rows('busy', :id, 20, :n)},
	abort => q{SELECT put_aborted_rows('busy', :id, 20, :n)},
	long => q{SELECT put_rows('busy', :id, 1, 50 - :id % 50)},
	update => q{UPDATE busy SET sig = signature(id + :n) WHERE id IN (
		SELECT id FROM busy WHERE sig @> minhash_query(signature(:n), 0.9) LIMIT 10 FOR UPDATE SKIP LOCKED)},
	delete => q{DELETE FROM busy WHERE id IN (
		SELECT id FROM busy WHERE id BETWEEN :id AND :id + 20 FOR UPDATE SKIP LOCKED)},
	vacuum => q{VACUUM (INDEX_CLEANUP on, TRUNCATE off) busy},
	compact => q{SELECT lshensemble_compact('busy_sig')},
	compare => q{SELECT compare('busy', :n)},
	order => q{SELECT compare_order('busy', :n)},
	standby => q{SELECT compare_on_standby('busy', :n)},
	verify => q{SELECT lshensemble_verify('busy_sig')});

# start_workload_node(NAME, ...) takes the arguments of start_node.  Autovacuum
# is off, and no background writer pins a page that a test expects to be freed.
sub start_workload_node
{
	my ($name, %options) = @_;
	my $conf = "autovacuum = off\nbgwriter_lru_maxpages = 0\nrestart_after_crash = on\n";
	my $node = start_node($name, %options, conf => $conf . ($options{conf} // q{}));

	$node->safe_psql('postgres', slurp_file('test/tap/lib/workload.sql'));
	return $node;
}

# wait_until(WHAT, CONDITION) polls more briskly than poll_query_until.
sub wait_until
{
	my ($what, $condition) = @_;
	my $deadline = time + $PostgreSQL::Test::Utils::timeout_default;

	until ($condition->())
	{
		die "timed out waiting until $what\n" if time > $deadline;
		sleep 0.01;
	}
	return;
}

# start_clients(NODE, {SCRIPT => WEIGHT, ...}, rows => N, seed => N, pgbench => [OPTION...])
sub start_clients
{
	my ($node, $weights, %options) = @_;
	my $clients = { output => q{} };
	my @files;

	for my $name (sort keys %{$weights})
	{
		my $file = $node->basedir . "/$name";
		append_to_file($file, "\\set id random(1, :rows)\n\\set n random(0, 99999)\n$SCRIPTS{$name};\n")
		  unless -e $file;
		push @files, "--file=$file\@$weights->{$name}";
	}
	$clients->{process} = IPC::Run::start(
		[
			'pgbench', '--no-vacuum', "--define=rows=$options{rows}",
			'--random-seed=' . ($options{seed} // 1), @files, @{ $options{pgbench} },
			$node->connstr('postgres')
		],
		'>&',
		\$clients->{output});
	return $clients;
}

# finish_clients(CLIENTS, NAME): a test that they come to their end with no error.
sub finish_clients
{
	my ($clients, $name) = @_;
	return ok($clients->{process}->finish, $name) || diag $clients->{output};
}

# run_clients(NODE, WEIGHTS, NAME, ...) is those two together.
sub run_clients
{
	my ($node, $weights, $name, %options) = @_;
	return finish_clients(start_clients($node, $weights, %options), $name);
}

# start_hasty_client(NODE, [SCRIPT...], ROWS) returns a psql that runs thousands
# of those, each with a timeout of some milliseconds.  pgbench would stop at the
# first error.
sub start_hasty_client
{
	my ($node, $names, $rows) = @_;
	my $file = $node->basedir . '/hasty';

	unlink $file;
	append_to_file(
		$file,
		join q{},
		map {
			sprintf "\\set id %d\n\\set n %d\nSET statement_timeout = %d;\n%s;\n",
			  1 + rand $rows, rand 100_000, 2**rand 6, $SCRIPTS{ $names->[ rand @{$names} ] }
		} 1 .. 3000);
	return IPC::Run::start([ 'psql', '--no-psqlrc', "--file=$file", $node->connstr('postgres') ], '>&', '/dev/null');
}

# Kills one backend with SIGKILL, and waits until the server has recovered,
# which empties unlogged tables.  The query is an argument: a psql that is
# refused exits without reading its input, and writing that would break a pipe.
sub kill_backend
{
	my ($node, $pid) = @_;

	$node->safe_psql('postgres', 'CREATE UNLOGGED TABLE IF NOT EXISTS alive (); INSERT INTO alive DEFAULT VALUES');
	kill 'KILL', $pid or die "could not kill backend $pid: $!\n";
	wait_until('the server has recovered',
		sub { ($node->psql('postgres', q{}, extra_params => ['--command=SELECT count(*) FROM alive']))[1] eq '0' });
	return;
}

# wait_for_replay(PRIMARY, STANDBY, SQL) runs the SQL on the primary, and waits
# until the standby has replayed all up to there.
sub wait_for_replay
{
	my ($primary, $standby, $sql) = @_;
	my $end = $primary->safe_psql('postgres',
		"$sql; SELECT FROM pg_current_xact_id(); SELECT pg_current_wal_flush_lsn()") =~ s/\A.*\n//srx;

	wait_until('the standby has caught up',
		sub { $standby->safe_psql('postgres', "SELECT pg_last_wal_replay_lsn() >= '$end'") eq 't' });
	return;
}

# is_sound(NODE, TABLE, NAME, FIRST): a test that, after the SQL in FIRST, the
# table's indexes pass lshensemble_verify and answer as a sequential scan does.
sub is_sound
{
	my ($node, $table, $name, $first) = @_;
	my (undef, $output, $errors) = $node->psql('postgres', ($first // q{}) . "; SELECT is_sound('$table')");
	return is($output =~ s/\A\s+//xr . $errors, 't', $name);
}

# leaks_no_page(NODE, TABLE, NAME): a test that after VACUUM each page but the
# metapage is in a segment or is free.
sub leaks_no_page
{
	my ($node, $table, $name) = @_;
	my (undef, $unused, $report) = $node->psql(
		'postgres', qq{
		VACUUM (VERBOSE, INDEX_CLEANUP on, PROCESS_TOAST off, PARALLEL 0) $table;
		SELECT (pg_relation_size('${table}_sig') - sum(bytes)::bigint) / current_setting('block_size')::int - 1
		FROM lshensemble_info('${table}_sig')});
	my ($free) = $report =~ /.*index[ ]"${table}_sig".*?(\d+)(?:[ ]are[ ]currently)?[ ]reusable/sx;
	return is($free, $unused, $name) || diag $report;
}

1;
