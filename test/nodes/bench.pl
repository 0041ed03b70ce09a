# Measures a table of generated columns that is spread over five nodes.  All six
# servers share this machine, so the nodes are loaded and built in turn.  Each
# node's scan checks a sample of the searches.  A table that is small enough is
# also searched whole, on the coordinator.
use strict;
use warnings;

use List::Util qw(min sum);
use Manual     qw(sql_of);
use Nodes      qw(start_cluster);
use PostgreSQL::Test::Utils;
use Test::More;
use Time::HiRes qw(time);

my $NODES = 5;
my $ROWS = int($ENV{ROWS} || 200_000);
my $QUERIES = 200;
my $CHECKED = 5;
my $ROUNDS = 3;
my $MOST_IN_ONE_TABLE = 10_000_000;

# As in make bench-scale.
my $SIGNATURE = 'minhash_of(bench_column(seed => 1, id => id, tail => 2, topics => 1000000))';

my ($coordinator, @nodes) = start_cluster(
	$NODES, conf => q{
	shared_buffers = 512MB
	work_mem = 64MB
	maintenance_work_mem = 1GB
	max_parallel_maintenance_workers = 1
	max_parallel_workers_per_gather = 1
	autovacuum = off
	jit = off});

my $library = PostgreSQL::Test::Utils::tempdir() . '/support.so';
system_or_bail('cc', qw(-O2 -fno-strict-aliasing -fwrapv -D_GNU_SOURCE -shared -fPIC),
	'-I', $coordinator->config_data('--includedir-server'), 'test/bench/support.c', '-lm', '-o', $library);
$_->safe_psql(
	'postgres', qq{
	CREATE FUNCTION bench_column(seed int, id int, tail float8, topics int) RETURNS int8[]
	LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE AS '$library'})
  for $coordinator, @nodes;
$coordinator->safe_psql(
	'postgres', sql_of('docs/nodes.md', 'The best k') . qq{
	CREATE TABLE queries AS
	SELECT n, $SIGNATURE AS sig FROM generate_series(0, $QUERIES - 1) n, LATERAL (SELECT (n * ${ROWS}::int8 / $QUERIES)::int) i (id);
	ANALYZE queries});
my @sample = split /\n/x,
  $coordinator->safe_psql('postgres', "SELECT format('%L::minhash', sig) FROM queries WHERE n % ($QUERIES / $CHECKED) = 1 ORDER BY n");

sub seconds_for
{
	my ($node, $sql) = @_;
	my $start = time;

	$node->safe_psql('postgres', $sql);
	return time - $start;
}

# Loads the ids of one remainder, frozen so that no VACUUM has to write them
# again, and builds the index.  There is no WAL, and no primary key.
sub build
{
	my ($node, $table, $modulus, $remainder) = @_;
	my $generate = $node->basedir . '/generate.sql';

	append_to_file(
		$generate, qq{
		CREATE TEMP TABLE hashed (id int) PARTITION BY HASH (id);
		COPY (SELECT id, $SIGNATURE FROM (SELECT generate_series(0, $ROWS - 1)) ids (id)
		      WHERE satisfies_hash_partition('hashed'::regclass, $modulus, $remainder, id)) TO STDOUT (FORMAT binary)});
	my $loading = seconds_for(
		$node, sprintf q{
		BEGIN;
		DROP TABLE IF EXISTS %1$s;
		CREATE UNLOGGED TABLE %1$s (id int, sig minhash);
		COPY %1$s FROM PROGRAM 'psql -Xq -v ON_ERROR_STOP=1 -h %2$s -p %3$d -f %4$s postgres' (FORMAT binary, FREEZE);
		COMMIT;
		ANALYZE %1$s}, $table, $node->host, $node->port, $generate);
	my $building = seconds_for($node, "CREATE INDEX ${table}_sig ON $table USING lshensemble (sig) INCLUDE (id)");

	note sprintf '%-12s %12d %9.1f %9.1f %10.0f %10.0f', $node->name,
	  $node->safe_psql('postgres', "SELECT sum(rows) FROM lshensemble_info('${table}_sig')"), $loading, $building,
	  split /[|]/x, $node->safe_psql('postgres', "SELECT pg_table_size('$table') / 1e6, pg_relation_size('${table}_sig') / 1e6");
	return;
}

# Of each search in the sample, the rows' number and their ids' sum; and the best distances for the first.
sub matching { my ($query, $threshold) = @_; return "sig @> minhash_query($query, $threshold)" }
my @conditions = map { matching($sample[$_], $_ % 2 ? 0.9 : 0.5) } 0 .. $#sample;
my (@scanned, @nearest);

sub scan
{
	my ($node) = @_;
	my $sums = join ', ', map { "count(*) FILTER (WHERE $_), coalesce(sum(id) FILTER (WHERE $_), 0)" } @conditions;
	my ($found, @distances) = split /\n/x, $node->safe_psql(
		'postgres', qq{
		SET enable_indexscan = off;
		SELECT $sums FROM columns_part;
		SELECT sig <->> $sample[0] FROM columns_part ORDER BY 1 LIMIT 10});

	push @scanned, [ split /[|]/x, $found ];
	push @nearest, @distances;
	return;
}

note sprintf '%-12s %12s %9s %9s %10s %10s', q{}, 'columns', 'load, s', 'build, s', 'table, MB', 'index, MB';
for my $i (0 .. $#nodes)
{
	build($nodes[$i], 'columns_part', $NODES, $i);
	scan($nodes[$i]);
}
my $has_single = $ROWS <= $MOST_IN_ONE_TABLE;
build($coordinator, 'single', 1, 0) if $has_single;

for my $i (0 .. $#conditions)
{
	my ($rows, $ids) = map { my $field = $_; sum map { $_->[$field] } @scanned } 2 * $i, 2 * $i + 1;
	is($coordinator->safe_psql('postgres', "SELECT count(*), coalesce(sum(id), 0) FROM columns WHERE $conditions[$i]"),
		"$rows|$ids", "a search finds the $rows rows that the scans did");
}
is( $coordinator->safe_psql('postgres', "SELECT distance FROM best_columns($sample[0], 10)"),
	join("\n", (sort { $a <=> $b } @nearest)[ 0 .. 9 ]),
	'the best 10 are those of the scans');

# The milliseconds for one search, the first time and at best, and what they all found.
sub measure
{
	my ($search) = @_;
	my $output = $coordinator->safe_psql('postgres',
		"\\timing on\n" . "SELECT count(*), sum(found) FROM queries q, LATERAL ($search) s (found);\n" x $ROUNDS);
	my @milliseconds = map { $_ / $QUERIES } $output =~ /^Time:[ ]([\d.]+)/gmx;
	return $milliseconds[0], min(@milliseconds), $output =~ /\A(.*)/x;
}

my $ordered = 'SELECT (1e6 * (sig <->> q.sig))::int FROM TABLE ORDER BY sig <->> q.sig LIMIT 10';
note sprintf '%-28s %10s %10s %10s %10s', 'ms a search', 'rows', 'first time', 'repeated', 'one table';
for my $search (
	(map { [ "@> at $_", 'SELECT id FROM TABLE WHERE ' . matching('q.sig', $_) . ' OFFSET 0' ] } 0.5, 0.9),
	[ 'best 10, by best_columns', $ordered, 'SELECT (1e6 * distance)::int FROM best_columns(q.sig, 10)' ],
	[ 'best 10, by ORDER BY', $ordered ])
{
	my ($name, $sql, $for_nodes) = @{$search};
	my ($first, $repeated, $found) = measure($for_nodes // $sql =~ s/TABLE/columns/rx);
	my (undef, $single, $found_there) = $has_single ? measure($sql =~ s/TABLE/single/rx) : ();

	note sprintf '%-28s %10.0f %10.2f %10.2f %10s', $name, ($found =~ s/[|].*//rx) / $QUERIES, $first, $repeated,
	  $has_single ? sprintf '%.2f', $single : q{};
	is($found, $found_there, "$name: one table gives the same answers") if $has_single;
}

done_testing;
