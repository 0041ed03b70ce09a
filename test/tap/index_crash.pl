# Crashes and cancels at each step of a build, an insert, a flush, a merge and
# VACUUM.  Each step has a table of its own, so that one crash serves them all.
use strict;
use warnings;

use Gate;
use List::Util qw(uniq);
use Test::More;
use Workload qw(start_workload_node kill_backend is_sound leaks_no_page);

my $node = start_workload_node('crash', extra => ['--data-checksums'], conf => 'max_connections = 40');

my @flush = map { "flush-$_" } qw(sealed page written published);
my @merge = map { "merge-$_" } qw(page written published);
my @cases = (
	(map { [ insert => $_, q{SELECT put_rows('TAB', 1001, 900)} ] } 'append-page', @flush, @merge, 'reclaim'),
	(map { [ vacuum => $_, 'VACUUM (INDEX_CLEANUP on) TAB' ] } 'flush-written', 'delete-page', @merge, 'reclaim'),
	[ compact => 'merge-page', q{SELECT lshensemble_compact('TAB_sig')} ],
	[ create => 'build-page', 'CREATE INDEX ON TAB USING lshensemble (sig)' ],
	[ concurrently => 'build-page', 'CREATE INDEX CONCURRENTLY ON TAB USING lshensemble (sig)' ],
	[ reindex => 'build-page', 'REINDEX INDEX TAB_sig' ]);

sub table_of
{
	my ($case) = @_;
	return "$case->[0]_$case->[1]" =~ tr/-/_/r;
}

# Each table gets several segments, dead rows, free pages and a pending list.
sub stop_at_every_step
{
	for my $table (map { table_of($_) } @cases)
	{
		$node->safe_psql(
			'postgres', qq{
			DROP TABLE IF EXISTS $table;
			SELECT make_table('$table', 150);
			SELECT put_rows('$table', 151, 60), put_aborted_rows('$table', 211, 100), put_rows('$table', 311, 5);
			DELETE FROM $table WHERE id % 3 = 0});
	}
	my $gate = Gate->new($node, uniq map { $_->[1] } @cases);
	$gate->stop_at($_->[1], $_->[2] =~ s/TAB/table_of($_)/erx) for @cases;
	return $gate;
}

# The new rows take the slots that VACUUM has freed, and the pages.
sub check_every_table
{
	my ($event) = @_;

	for my $case (@cases)
	{
		my $table = table_of($case);
		my $name = "$event, $case->[0] at $case->[1]";

		is_sound($node, $table, "$name: every row is found");
		leaks_no_page($node, $table, "$name: VACUUM finds every free page");
		is_sound($node, $table, "$name: the index takes new rows", "SELECT put_rows('$table', 201, 150, 7)");
	}
	return;
}

# A commit flushes the WAL of the steps before it, so recovery replays them.
my $gate = stop_at_every_step();
$node->safe_psql('postgres', q{SELECT make_table('just_built', 200), make_table('unlogged', 200, 'UNLOGGED')});
$node->stop('immediate');
$gate->finish;
$node->start;
check_every_table('immediate stop');
is_sound($node, 'just_built', 'an index built with wal_level = minimal survives');
is($node->safe_psql('postgres', q{SELECT count(*) FROM lshensemble_info('unlogged_sig')}),
	0, 'an unlogged index is empty after a crash');
is_sound($node, 'unlogged', 'and takes new rows', q{SELECT put_rows('unlogged', 1, 200, 7)});

# Here the half-done work and the free space map are on disk, and the last page
# of some steps is in no WAL that was flushed.
$gate = stop_at_every_step();
$gate->sql('CHECKPOINT');
$gate->advance($_) for qw(append-page flush-page merge-page build-page delete-page);
$gate->wait_for(scalar @cases);
kill_backend($node, ($gate->waiting)[0]);
$gate->finish;
check_every_table('SIGKILL after a checkpoint');
is_sound($node, 'unlogged', 'an unlogged index survives another crash', q{SELECT put_rows('unlogged', 1, 200)});

$gate = stop_at_every_step();
$gate->sql("SELECT pg_cancel_backend($_)") for $gate->waiting;
is(scalar(grep { /\AERROR:\s+57014/x } $gate->finish), scalar @cases, 'every step can be cancelled');
check_every_table('cancel');

is_sound(
	$node, 'concurrently_build_page',
	'REINDEX completes a concurrent build that failed',
	'DROP INDEX concurrently_build_page_sig; REINDEX INDEX concurrently_build_page_sig_idx');

done_testing();
