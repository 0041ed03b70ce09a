# Six clients write, vacuum and compare searches with sequential scans, until
# the server is killed.  After each recovery the index is verified, and they
# start again.  SEED fixes what each client does, and when and how each kill
# comes, but not how the clients interleave.
use strict;
use warnings;

use Gate;
use PostgreSQL::Test::Utils;
use Test::More;
use Time::HiRes qw(sleep);
use Workload    qw(start_workload_node start_clients kill_backend is_sound leaks_no_page);

my $seed = int($ENV{SEED} // 1);
my $kills = int($ENV{KILLS} // 200);
my $rows = 3000;

my %WEIGHTS =
  (put => 60, long => 10, abort => 10, update => 20, delete => 20, compare => 70, vacuum => 4, compact => 1);
my @STEPS = qw(append-page flush-sealed flush-page flush-written flush-published
  merge-page merge-written merge-published reclaim delete-page);

# What the server says of a crash, and when VACUUM displaces autovacuum.
my $EXPECTED = join '|', map { quotemeta }
  ('the database system is', 'terminating connection', 'connection to client lost', 'canceling autovacuum task');

my $node = start_workload_node(
	'soak',
	extra => ['--data-checksums'],
	conf => q{
		shared_buffers = 8MB
		max_wal_size = 48MB
		min_wal_size = 32MB
		bgwriter_lru_maxpages = 100
		autovacuum = on
		autovacuum_naptime = 1s
		log_checkpoints = off});
$node->safe_psql('postgres', "SELECT make_table('busy', $rows)");

my %count;

sub pick
{
	my @choices = @_;
	return $choices[ rand @choices ];
}

sub crash
{
	my ($how, $victim) = @_;

	$count{"kills by $how"}++;
	return kill_backend($node, $victim) if $how eq 'SIGKILL';
	$node->stop('immediate');
	return $node->start;
}

# In every other round the clients stop at a step, and the kill waits for that.
sub work_until_killed
{
	my ($round) = @_;
	my ($step, $how, $seconds) = (pick(@STEPS), pick('SIGKILL', 'immediate stop'), 0.2 + rand 1.6);
	local $ENV{PGOPTIONS} = "-c lshensemble.pause_at=$step";
	my $gate = Gate->new($node);
	my $clients =
	  start_clients($node, \%WEIGHTS, rows => $rows, seed => $seed * 1_000_000 + $round,
		pgbench => [qw(--client=6 --time=600)]);

	sleep $seconds;
	if ($round % 2 == 0)
	{
		$gate->close_at($step);
		$gate->wait_for(1);
		$count{'kills at a chosen step'}++;
	}
	crash($how, $gate->sql('SELECT pg_backend_pid()'));
	$clients->{process}->kill_kill;
	$gate->finish;
	return;
}

srand $seed;
for my $round (1 .. $kills)
{
	work_until_killed($round);
	is_sound($node, 'busy', "kill $round") or last;
	diag "$round of $kills kills" if $round % 20 == 0;
}

$node->safe_psql('postgres', 'ALTER SYSTEM SET autovacuum = off; ALTER SYSTEM SET bgwriter_lru_maxpages = 0');
$node->restart;
leaks_no_page($node, 'busy', 'no page is lost');
is_sound($node, 'busy', 'the index is sound at the end');

my @log = split /\n/x, slurp_file($node->logfile);
my @unexpected = grep { /\b(?:WARNING|ERROR|FATAL|PANIC):\s++(?!$EXPECTED)|terminated[ ]by[ ]signal[ ](?!9)/x } @log;
is(join("\n", @unexpected), q{}, 'no wrong answer and no unexpected error');

for (@log)
{
	my ($found) = /LOG:\s+both[ ]found[ ](\d+)/x or next;
	$count{'searches compared'}++;
	$count{'rows found by them'} += $found;
}
@count{ 'transactions that wrote', 'lists and segments made', 'final index size in kB' } = split /[|]/x,
  $node->safe_psql(
	'postgres', q{
	SELECT age(xmin), (SELECT max(segment) FROM lshensemble_info('busy_sig')), pg_relation_size(indexrelid) / 1024
	FROM pg_index WHERE indexrelid = 'busy_sig'::regclass});
diag sprintf '%-26s %d', $_, $count{$_} for sort keys %count;
diag "seed $seed, " . (time - $^T) . ' seconds';

done_testing();
