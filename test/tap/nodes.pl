# A table spread over nodes is searched in each node's index, and answers as
# one table does or not at all.
use strict;
use warnings;

use Manual qw(sql_of);
use Nodes  qw(start_cluster);
use PostgreSQL::Test::Utils;
use Sample qw($TABLE insert_rows searches answers);
use Test::More;

# The nodes log the plans that they run.  Their tables are too small for the
# planner to prefer the index unasked.
my ($coordinator, @nodes) = start_cluster(3);
for my $node (@nodes)
{
	$node->safe_psql(
		'postgres', q{
		ALTER DATABASE postgres SET session_preload_libraries = auto_explain;
		ALTER DATABASE postgres SET auto_explain.log_min_duration = 0;
		ALTER DATABASE postgres SET auto_explain.log_analyze = on;
		ALTER DATABASE postgres SET enable_seqscan = off;});
}

$coordinator->safe_psql('postgres', insert_rows(1, 900) . 'ANALYZE columns; CREATE DATABASE single');
$coordinator->safe_psql('single', 'CREATE EXTENSION lshensemble;' . $TABLE . insert_rows(1, 900));
cmp_ok($_->safe_psql('postgres', 'SELECT count(*) FROM columns_part'), '>', 250, $_->name . ' has its share')
  for @nodes;

# Runs SQL on the coordinator, and counts the index scans that each node runs for it.
sub run_counting_scans
{
	my ($sql) = @_;
	my %start = map { $_->name => -s $_->logfile } @nodes;
	my $rows = $coordinator->safe_psql('postgres', $sql);
	return $rows, [
		map {
			scalar(() = slurp_file($_->logfile, $start{ $_->name }) =~
				  /Index[ ](?:Scan[ ]using|Scan[ ]on|Name:)[ ]columns_part_sig_idx/gx)
		} @nodes
	];
}

my %search = searches();
my $answers = answers($coordinator, 'single');
for my $operator (sort keys %search)
{
	my ($rows, $scans) = run_counting_scans("SELECT * FROM ($search{$operator}) s ORDER BY 1");
	is($rows, $answers->{$operator}, "$operator equals one table's answer");
	is_deeply($scans, [ 1, 1, 1 ], "$operator runs in each node's index");
}

# The page has two searches, and a lateral one that runs twice.
my (undef, $scans) = run_counting_scans(sql_of('docs/nodes.md', 'Searching'));
is_deeply($scans, [ 4, 4, 4 ], "the manual's searches run in each node's index");

$coordinator->safe_psql('postgres', sql_of('docs/nodes.md', 'The best k'));
my $query = 'minhash_of(ARRAY(SELECT generate_series(20, 60)))';
my %start = map { $_->name => -s $_->logfile } @nodes;
my $best = $coordinator->safe_psql('postgres',
	"SELECT distance FROM (SELECT $query OFFSET 0) mine (sig), best_columns(mine.sig, 7)");
is_deeply([ slurp_file($_->logfile, $start{ $_->name }) =~ /Scan[ ].*[(]actual[ ].*rows=(\d+)/gx ],
	[7], $_->name . ' finds 7 rows for the best 7')
  for @nodes;
is($best, $coordinator->safe_psql('postgres', "SELECT sig <->> $query FROM (TABLE columns OFFSET 0) c ORDER BY 1 LIMIT 7"),
	'which are those of a scan');

$nodes[1]->stop('immediate');
for my $operator (sort keys %search)
{
	my (undef, $rows, $error) = $coordinator->psql('postgres', $search{$operator});
	like($error, qr/could[ ]not[ ]connect[ ]to[ ]server[ ]"node2"/x, "$operator names the node that is down");
	is($rows, q{}, "$operator gives no partial answer");
}

done_testing;
