# statement_timeout in a build, a merge and a scan.  The timeout doubles until
# the statement gets through, so it falls in one phase after another.
use strict;
use warnings;

use List::Util qw(max);
use Test::More;
use Workload qw(start_workload_node leaks_no_page);

my $node = start_workload_node('timeout');

$node->safe_psql('postgres', <<'SQL');
CREATE TABLE big AS SELECT id, signature(id * 50) AS sig FROM generate_series(1, 1000) id;

-- How many seconds late the statement stopped, or NULL if it got through.
CREATE FUNCTION lateness(statement text) RETURNS float8 LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE statement;
    RETURN NULL;
EXCEPTION WHEN query_canceled THEN
    RETURN extract(epoch FROM clock_timestamp() - statement_timestamp()
                              - current_setting('statement_timeout')::interval);
END $$;
SQL

# PROGRESS is a query whose result only the completed statement changes.
sub stops_in_time
{
	my ($name, $statement, $progress) = @_;
	my $before = $node->safe_psql('postgres', $progress);
	my @late;

	for (my $timeout = 10; $node->safe_psql('postgres', $progress) eq $before; $timeout *= 2)
	{
		my (undef, $late, $error) = $node->psql(
			'postgres', qq{
			SET maintenance_work_mem = '16MB'; SET enable_seqscan = off; SET jit = off;
			SET statement_timeout = $timeout;
			SELECT lateness(\$\$$statement\$\$)});
		die "$error\n" if $error ne q{} && $error !~ /statement[ ]timeout/x;
		push @late, $late || 0;
	}
	note "$name took ", scalar @late, ' tries';
	cmp_ok(scalar @late, '>', 1, "$name is stopped before its end");
	cmp_ok(max(@late), '<', 1, "$name stops within a second");
	return;
}

stops_in_time('a build', 'CREATE INDEX big_sig ON big USING lshensemble (sig)', q{SELECT to_regclass('big_sig')});
stops_in_time(
	'a merge',
	q{SELECT lshensemble_compact('big_sig')},
	q{SELECT max(segment) FROM lshensemble_info('big_sig')});

# One call of the index does all of these searches.  Each finds the same rows,
# or it would stop at the first that left none.
$node->safe_psql('postgres', 'CREATE TABLE everything AS SELECT minhash_union_agg(sig) AS sig FROM big');
my $keys = join ' AND ', map { "sig @> minhash_query((TABLE everything), 1e-6 / $_)" } 1 .. 100;
stops_in_time('a scan', "CREATE TABLE found AS SELECT id FROM big WHERE $keys", q{SELECT to_regclass('found')});

is($node->psql('postgres', q{SELECT lshensemble_verify('big_sig')}), 0, 'the index is sound');
leaks_no_page($node, 'big', 'VACUUM frees what the merges left');

done_testing();
