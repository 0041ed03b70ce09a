# Runs of sketching that meet one another or the server's limits, and searches
# that read files again.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use Test::More;
use TestNode qw(start_node);

my $node = start_node('runs', conf => "max_locks_per_transaction = 10\nmax_connections = 8\nautovacuum = off");

sub sql
{
	my ($sql) = @_;
	return $node->safe_psql('postgres', $sql);
}

sub error_of
{
	my ($sql) = @_;
	my (undef, undef, $messages) = $node->psql('postgres', "\\set VERBOSITY verbose\n$sql");
	return $messages;
}

# Starts a run while another is open, and returns the SQLSTATE that it ends with.
sub second_run
{
	my ($isolation) = @_;
	my @sessions = map { $node->background_psql('postgres', on_error_stop => 0) } 1 .. 2;
	$_->query("SET client_min_messages = error; SET default_transaction_isolation = '$isolation'") for @sessions;

	$sessions[0]->query('BEGIN; CALL sketch_tables()');
	$sessions[1]->query_until(qr/started/x, "\\echo started\nCALL sketch_tables(commit_each => false);\n");
	$node->poll_query_until('postgres', 'SELECT count(*) = 1 FROM pg_locks WHERE NOT granted')
	  or BAIL_OUT('the second run did not wait');
	$sessions[0]->query('COMMIT');
	my $state = $sessions[1]->query('\echo :SQLSTATE');
	$_->quit for @sessions;
	return $state;
}

my $rows = q{SELECT string_agg(table_name, ' ' ORDER BY table_name) FROM column_catalog};

sql('CREATE TABLE a AS SELECT 1 AS id');
is(second_run('read committed'), '00000', 'of two first runs, the second waits and goes on');
is(sql($rows), 'a', 'and they leave one row');

sql('CREATE TABLE b AS SELECT 1 AS id');
is(second_run('repeatable read'), '40001', 'a run that cannot see what another stored fails to serialize');
is(sql($rows), 'a b', 'and leaves one row a column');

my $folder = $node->basedir . '/lake';
mkdir $folder or die "$folder: $!\n";
append_to_file("$folder/towns.csv", join "\n", 'code,year', (map {"T$_,2020"} 1 .. 10), q{});
append_to_file("$folder/visits.csv", join "\n", 'town,year', (map {"T$_,2020"} 1 .. 9, 9, 99), q{});
sql("CALL sketch_directory('$folder')");

my $search = q{SELECT containment, verified, may_be_stale FROM joinable_columns('visits.csv', 'town', verify => true)};
is(sql($search), '0.9|t|f', 'a file is verified, and known to be unchanged');
is( sql(
		q{SELECT containment, unmatched_values, warning IS NULL
		  FROM explain_join('visits.csv', '(town, year)', 'towns.csv', '(code, year)')}),
	'0.9|{"T99, 2020"}|t',
	'explain_join reads lists of columns from files');
append_to_file("$folder/towns.csv", "T99,2020\n");
is(sql($search), '1|t|t', 'a changed file is stale, and is verified as it is now');
sql('CREATE ROLE reader; GRANT SELECT ON column_catalog TO reader');
is(sql("SET ROLE reader; $search"), '0.9|f|', 'a role that may not read files gets the estimate');

sql(<<'SQL');
SELECT format('CREATE TABLE t%s AS SELECT generate_series(1, 2) AS id', n) FROM generate_series(1, 900) n \gexec
SQL
my $messages = error_of('CALL sketch_tables(commit_each => false)');
like($messages, qr/53200.*HINT:.*commit_each/xs, 'a run that fills the lock table stops, with a hint');
unlike($messages, qr/skipped/x, 'and at once');
sql('CALL sketch_tables(); UPDATE column_catalog SET source_state = NULL');
is(sql(q{SELECT count(*) FILTER (WHERE verified) FROM joinable_columns('t1', 'id', verify => true)}),
	'899', 'with commits it gets through, and a search may verify more tables than that');

sql('CREATE VIEW slow AS SELECT id, pg_sleep(600)::text AS nap FROM a');
like(error_of('SET statement_timeout = 3000; CALL sketch_tables(include_views => true)'),
	qr/57014/x, 'a timeout ends a run, and is not taken for a reason to skip a table');

done_testing();
