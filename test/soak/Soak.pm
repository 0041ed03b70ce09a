# What the soak tests share: seeded choices, the kills, reading the servers'
# logs, and the counts that a run ends with.
package Soak;

use strict;
use warnings;

use Exporter qw(import);
use PostgreSQL::Test::Utils;
use Test::More;
use Workload qw(kill_backend);

our @EXPORT_OK = qw($SEED pick count crash new_log_lines complaints report);

our $SEED = int($ENV{SEED} // 1);
srand $SEED;

my (%counts, %read_up_to);

sub pick
{
	my @choices = @_;
	return $choices[ rand @choices ];
}

# count(WHAT, MORE) adds to a count, and returns it.
sub count
{
	my ($what, $more) = @_;
	return $counts{$what} += $more;
}

# crash(NODE, BACKEND) kills that backend or the whole server, and returns once
# the server has recovered.
sub crash
{
	my ($node, $backend) = @_;
	my $how = pick('SIGKILL', 'immediate stop');

	count("kills by $how", 1);
	return kill_backend($node, $backend) if $how eq 'SIGKILL';
	$node->stop('immediate');
	return $node->start;
}

# The whole lines that a node has logged since the last call.
sub new_log_lines
{
	my ($node) = @_;
	my $text = slurp_file($node->logfile, $read_up_to{ $node->name } // 0);
	my $length = rindex($text, "\n") + 1;

	$read_up_to{ $node->name } += $length;
	return split /\n/x, substr $text, 0, $length;
}

# complaints([LINE...], MESSAGE...) returns the warnings and errors among those
# lines, but for the given ones and for what any crash brings.
sub complaints
{
	my ($lines, @messages) = @_;
	my $expected = join '|', map { quotemeta } @messages,
	  'the database system is', 'terminating connection', 'connection to client lost';

	return join "\n",
	  grep { /\b(?:WARNING|ERROR|FATAL|PANIC):\s++(?!$expected)|terminated[ ]by[ ]signal[ ](?!9)/x } @{$lines};
}

# report(WHAT...) prints the counts.  It is a test that none of those is zero.
sub report
{
	my @needed = @_;

	cmp_ok(count($_, 0), '>', 0, "there were $_") for @needed;
	diag sprintf '%-40s %d', $_, $counts{$_} for sort keys %counts;
	diag "seed $SEED, " . (time - $^T) . ' seconds';
	return;
}

1;
