# Stops backends at the steps that src/index/README lists.  A gate is a session
# that holds the advisory lock of each step.
package Gate;

use strict;
use warnings;

use IPC::Run;
use Workload qw(wait_until);

my $WAITS = q{FROM pg_locks WHERE locktype = 'advisory' AND NOT granted};

# Gate->new(NODE, STEP...)
sub new
{
	my ($class, $node, @steps) = @_;
	my $self = bless { node => $node, session => $node->background_psql('postgres'), started => [] }, $class;

	$self->close_at($_) for @steps;
	return $self;
}

sub close_at
{
	my ($self, $step) = @_;
	$self->sql("SELECT pg_advisory_lock(hashtext('$step'))");
	return;
}

sub sql
{
	my ($self, $sql) = @_;
	return $self->{session}->query_safe($sql);
}

# The process ids of the backends that are waiting at a step.
sub waiting
{
	my ($self) = @_;
	my @pids = split /\n/x, $self->sql("SELECT pid $WAITS");
	return @pids;
}

# Waits until that many backends have stopped.  It is an error if a statement
# ends first.
sub wait_for
{
	my ($self, $count) = @_;

	wait_until(
		"$count backends have stopped",
		sub {
			for my $run (@{ $self->{started} })
			{
				$run->{process}->pump_nb;
				die "did not stop: $run->{sql}\n$run->{output}\n" if $run->{output} =~ /^ended$/mx;
			}
			return $self->waiting >= $count;
		});
	return;
}

# Runs SQL in a new session, and returns once that has stopped at the step.
sub stop_at
{
	my ($self, $step, $sql) = @_;
	my $run = { sql => $sql, output => q{} };
	my @commands = ("SET lshensemble.pause_at = '$step'", $sql, '\echo ended');

	$run->{process} = IPC::Run::start(
		[
			qw(psql --no-psqlrc --quiet --no-align --tuples-only --set=VERBOSITY=verbose),
			(map { "--command=$_" } @commands),
			$self->{node}->connstr('postgres')
		],
		'>&',
		\$run->{output});
	push @{ $self->{started} }, $run;
	$self->wait_for(scalar @{ $self->{started} });
	return;
}

# Lets the backends at a step go on, until they next come to it.  A second
# session queues for the lock behind them, or they might pass twice.
sub advance
{
	my ($self, $step) = @_;
	my $spare = $self->{spare} //= $self->{node}->background_psql('postgres');
	my ($from, $to) = $self->{spare_holds}{$step} ? ($spare, $self->{session}) : ($self->{session}, $spare);

	$to->query_until(qr/queuing/x, "\\echo queuing\nSELECT pg_advisory_lock(hashtext('$step'));\n");
	wait_until('the second session has queued',
		sub { $from->query_safe("SELECT count(*) $WAITS AND mode = 'ExclusiveLock'") });
	$from->query_safe("SELECT pg_advisory_unlock(hashtext('$step'))");
	$to->query_safe('SELECT 1');
	$self->{spare_holds}{$step} = $to == $spare;
	return;
}

# Opens the gate, if a crash has not, and returns what each statement printed.
sub finish
{
	my ($self) = @_;

	$_->{run}->kill_kill for $self->{session}, $self->{spare} // ();
	$_->{process}->finish for @{ $self->{started} };
	return map { $_->{output} =~ s/\s*^ended\n//mrx } @{ $self->{started} };
}

1;
