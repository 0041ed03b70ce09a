# A streaming standby, searched while the primary merges and reuses pages.
# Replay compares each page of the index with the primary's.
use strict;
use warnings;

use Gate;
use Test::More;
use TestNode qw(start_standby);
use Workload qw(start_workload_node start_clients finish_clients wait_for_replay is_sound leaks_no_page);

my $primary = start_workload_node('primary', allows_streaming => 1, conf => 'wal_consistency_checking = generic');
my $standby = start_standby($primary, 'standby', conf => 'hot_standby_feedback = on');

sub replay
{
	my ($sql) = @_;
	return wait_for_replay($primary, $standby, $sql);
}

replay(q{SELECT make_table('busy', 500), make_table('unlogged', 10, 'UNLOGGED'); SELECT put_rows('busy', 501, 100)});
is_sound($standby, 'busy', 'a build and inserts are replayed');

# The index's one pending page becomes the first of another list, so nothing but
# the owner in its stamp tells the two apart.
my $search = q{SELECT compare('small', 20) > 0};
replay(q{SELECT make_table('small', 0); SELECT put_rows('small', 16, 5)});
my $gate = Gate->new($standby, 'search');
$gate->stop_at('search', $search);
replay(q{VACUUM (TRUNCATE off) small; SELECT put_rows('small', 1, 1)});
is(($gate->finish)[0], 't', 'a search whose page was reused is right');

# Each round frees every page, and adds rows until none is left free.
$primary->safe_psql('postgres', 'ALTER INDEX small_sig SET (pending_limit = 65536)');
$gate = Gate->new($standby, 'search');
$gate->stop_at('search', $search);
for (1 .. 8)
{
	$gate->wait_for(1);
	replay(<<'SQL');
VACUUM (INDEX_CLEANUP on, TRUNCATE off) small;
SELECT lshensemble_compact('small_sig');
DO $$
DECLARE
    size bigint := pg_relation_size('small_sig');
BEGIN
    WHILE pg_relation_size('small_sig') = size LOOP
        PERFORM put_aborted_rows('small', 50, 1);
    END LOOP;
END $$
SQL
	$gate->advance('search');
}
like(($gate->finish)[0], qr/\AERROR:\s+40001:.*"small_sig"/x, 'one that is outrun eight times raises 40001');

my $writers = start_clients(
	$primary, { put => 8, abort => 2, update => 2, delete => 2, vacuum => 1, compact => 1 },
	rows => 600,
	pgbench => [qw(--client=2 --transactions=150)]);
my ($right, @errors) = (0);
my $reader = $standby->background_psql('postgres', on_error_stop => 0);
$reader->query('\set VERBOSITY sqlstate');
for (my $n = 0; $writers->{process}->pumpable || $right == 0 && !@errors; $n++)
{
	$writers->{process}->pump_nb if $writers->{process}->pumpable;
	$right++ if $reader->query("SELECT compare('busy', $n)") =~ /\A\d+\z/x;
	push @errors, grep { $_ ne '40001' } $reader->{stderr} =~ /ERROR:\s+(\w+)/gx;
	$reader->{stderr} = q{};
}
$reader->quit;
finish_clients($writers, 'the primary takes a load');
is("@errors", q{}, "meanwhile the standby gives $right right answers, and no error but 40001");

$gate = Gate->new($primary, 'merge-page');
$gate->stop_at('merge-page', q{SELECT put_rows('busy', 2001, 900)});
replay(q{});
is_sound($standby, 'busy', 'the standby is sound in the middle of a merge');
$primary->stop('immediate');
$gate->finish;
$standby->promote;
is_sound($standby, 'busy', 'once promoted it takes new rows', q{SELECT put_rows('busy', 301, 600, 7)});
leaks_no_page($standby, 'busy', 'and frees the pages of that merge');
is_sound($standby, 'unlogged', 'its unlogged index works', q{SELECT put_rows('unlogged', 1, 100)});

done_testing();
