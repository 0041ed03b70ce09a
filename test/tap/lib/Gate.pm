# Stops backends at the steps that src/index/README lists.  A gate is a session
# that holds the advisory lock of each step.
package Gate;

use strict;
use warnings;

use IPC::Run;
use Workload qw(wait_until);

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
	my @pids = split /\n/x, $self->sql(q{SELECT pid FROM pg_locks WHERE locktype = 'advisory' AND NOT granted});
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

# Lets the backends at a step go on, until they next come to it.
sub advance
{
	my ($self, $step) = @_;
	$self->sql("SELECT pg_advisory_unlock(hashtext('$step')), pg_advisory_lock(hashtext('$step'))");
	return;
}

# Opens the gate, if a crash has not, and returns what each statement printed.
sub finish
{
	my ($self) = @_;

	$self->{session}{run}->kill_kill;
	$_->{process}->finish for @{ $self->{started} };
	return map { $_->{output} =~ s/\s*^ended\n//mrx } @{ $self->{started} };
}

1;
