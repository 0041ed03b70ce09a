# With old_snapshot_threshold, VACUUM may remove rows that a snapshot still
# sees.  A search must then fail if it reads a page that has changed since.
use strict;
use warnings;

use Gate;
use PostgreSQL::Test::Utils;
use Test::More;
use Workload qw(start_workload_node);

plan skip_all => 'this version has no old_snapshot_threshold'
  if !grep { /^old_snapshot_threshold\t/x } split /\n/x, (run_command([qw(postgres --describe-config)]))[0];

# At this setting a snapshot is too old after five seconds.
my $node = start_workload_node('old_snapshot', conf => 'old_snapshot_threshold = 0');
my $reader = $node->background_psql('postgres', on_error_stop => 0);

# No live row matches, so the table cannot raise the error for the index.
sub search
{
	my ($table) = @_;

	$reader->{stderr} = q{};
	my $count = $reader->query(
		qq{SAVEPOINT s; SELECT count(*) FROM $table WHERE sig @> minhash_query(signature(50), 1); ROLLBACK TO s});
	return $count . $reader->{stderr};
}

$node->safe_psql(
	'postgres', qq{
	SELECT make_table('$_', 10);
	SELECT put_aborted_rows('$_', 50, 1), lshensemble_compact('${_}_sig')})
  for qw(untouched marked merged);
$reader->query_safe('SET enable_seqscan = off; BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1');
sleep 6;

my $gate = Gate->new($node, 'delete-page');
$gate->stop_at('delete-page', 'VACUUM (INDEX_CLEANUP on) marked');
$gate->sql('VACUUM (INDEX_CLEANUP on, TRUNCATE off) merged');

is(search('untouched'), 0, 'an old snapshot can search an index that has not changed');
like(search('marked'), qr/snapshot[ ]too[ ]old/x, 'but not one that has a row marked dead');
like(search('merged'), qr/snapshot[ ]too[ ]old/x, 'or merged away');

$reader->quit;
$gate->finish;
done_testing();
