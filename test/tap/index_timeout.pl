# statement_timeout in a build, a merge and a scan.  The timeout doubles until
# the statement gets through, so it falls in one phase after another.
use strict;
use warnings;

use List::Util qw(max);
use Test::More;
use Workload qw(start_workload_node leaks_no_page);

my $node = start_workload_node('timeout');

$node->safe_psql('postgres', <<'SQL');
CREATE TABLE big AS SELECT id, signature(id * 50) AS sig FROM generate_series(1, 8000) id;

-- The backend's processor time, which other work on the machine does not stretch.
CREATE FUNCTION processor_ms() RETURNS int LANGUAGE sql AS $$
    SELECT 10 * (fields[12]::int + fields[13]::int)
    FROM string_to_array(substring(pg_read_file('/proc/self/stat', 0, 4096) FROM '.*\) (.*)'), ' ') fields
$$;

-- The processor time that the statement took, until its end or its cancel.
CREATE FUNCTION time_taken(statement text) RETURNS int LANGUAGE plpgsql AS $$
DECLARE
    start int := processor_ms();
BEGIN
    EXECUTE statement;
    RETURN processor_ms() - start;
EXCEPTION WHEN query_canceled THEN
    RETURN processor_ms() - start;
END $$;
SQL

# PROGRESS is a query whose result only the completed statement changes.
sub stops_in_time
{
	my ($name, $statement, $progress) = @_;
	my $before = $node->safe_psql('postgres', $progress);
	my ($whole, @late);

	for (my $timeout = 20; $node->safe_psql('postgres', $progress) eq $before; $timeout *= 2)
	{
		my (undef, $taken, $error) = $node->psql(
			'postgres', qq{
			SET maintenance_work_mem = '16MB'; SET enable_seqscan = off; SET jit = off;
			SET statement_timeout = $timeout;
			SELECT time_taken(\$\$$statement\$\$)});
		die "$error\n" if $error ne q{} && $error !~ /statement[ ]timeout/x;
		$whole = $taken || $timeout;
		push @late, $whole - $timeout;
	}
	note "$name takes $whole ms, and overran its timeouts by @late";
	cmp_ok(scalar @late, '>', 2, "$name is stopped before its end");
	cmp_ok(max(@late), '<', $whole / 5, "$name overruns its timeout by less than a fifth of its work");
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
my $keys = join ' AND ', map { "sig @> minhash_query((TABLE everything), 1e-6 / $_)" } 1 .. 40;
stops_in_time('a scan', "CREATE TABLE found AS SELECT id FROM big WHERE $keys", q{SELECT to_regclass('found')});

is($node->psql('postgres', q{SELECT lshensemble_verify('big_sig')}), 0, 'the index is sound');
leaks_no_page($node, 'big', 'VACUUM frees what the merges left');

done_testing();
