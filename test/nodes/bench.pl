# Measures a table spread over five nodes against the same rows in one table.
# All six servers share this machine, so the build is timed one node at a time.
use strict;
use warnings;

use List::Util qw(max min);
use Nodes      qw(start_cluster);
use Test::More;

my $rows = int($ENV{ROWS} || 200_000);
my $queries = 200;
my $rounds = 3;

my ($coordinator, @nodes) = start_cluster(5, conf => "shared_buffers = 256MB\nautovacuum = off\njit = off");

# Sizes from 10 to 10,000 by a power law.  A column draws its values from one
# of 200 domains, and more often from the domain's start.
$coordinator->safe_psql(
	'postgres', qq{
	SELECT setseed(0.5);
	CREATE TABLE single AS
	SELECT id, minhash_of(ARRAY(SELECT id % 200 * 100000 + (20 * size * random() ^ 3)::int FROM generate_series(1, size))) AS sig
	FROM (SELECT id, least(10 / (1 - random()), 10000)::int AS size FROM generate_series(1, $rows) id) sizes;
	CREATE INDEX single_sig ON single USING lshensemble (sig);
	CREATE TABLE queries AS SELECT sig FROM single WHERE id <= $queries;
	INSERT INTO columns SELECT * FROM single;
	VACUUM ANALYZE single, queries;
	ANALYZE columns;});
$_->safe_psql('postgres', 'VACUUM ANALYZE columns_part') for @nodes;

# The fewest milliseconds that a statement takes, and its first line of output.
sub best_time
{
	my ($node, $sql) = @_;
	my $output = $node->safe_psql('postgres', "\\timing on\n" . "$sql;\n" x ($rounds + 1));
	my @milliseconds = $output =~ /^Time:[ ]([\d.]+)/gmx;
	return min(@milliseconds), $output =~ /\A(.*)/x;
}

sub report
{
	my ($what, $one, $five) = @_;
	note sprintf '%-42s %10.2f %10.2f', $what, $one, $five;
	return;
}

sub megabytes
{
	my ($node, $index) = @_;
	return $node->safe_psql('postgres', "SELECT pg_relation_size('$index') / 1e6");
}

note sprintf '%-42s %10s %10s', "$rows columns", 'one table', 'five nodes';
report(
	'index build, slowest server (ms)',
	(best_time($coordinator, 'REINDEX INDEX single_sig'))[0],
	max map { (best_time($_, 'REINDEX INDEX columns_part_sig_idx'))[0] } @nodes);
report('index size, largest server (MB)',
	megabytes($coordinator, 'single_sig'),
	max map { megabytes($_, 'columns_part_sig_idx') } @nodes);

my %search = (
	'@> at 0.5' => 'SELECT id FROM TABLE WHERE sig @> minhash_query(q.sig, 0.5) OFFSET 0',
	'@> at 0.9' => 'SELECT id FROM TABLE WHERE sig @> minhash_query(q.sig, 0.9) OFFSET 0',
	'best 10' => 'SELECT (1e6 * (sig <->> q.sig))::int FROM TABLE ORDER BY sig <->> q.sig LIMIT 10');
for my $name (sort keys %search)
{
	my ($one, $five) = map {
		[ best_time($coordinator,
			'SELECT count(*), sum(found) FROM queries q, LATERAL (' . $search{$name} =~ s/TABLE/$_/rx . ') s (found)') ]
	} qw(single columns);
	my ($found) = split /[|]/x, $one->[1];
	report(sprintf('%s, %.0f rows found (ms a search)', $name, $found / $queries), map { $_->[0] / $queries } $one, $five);
	is($five->[1], $one->[1], "$name: same answers");
}

done_testing;
