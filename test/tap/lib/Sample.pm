# A small indexed table of signatures, and the searches that show whether a
# copy of it still works.
package Sample;

use strict;
use warnings;

use Exporter qw(import);
use Test::More;

our @EXPORT_OK = qw($TABLE $INDEX $CATALOG $JOINS insert_rows searches answers answers_through_index_are);

our $TABLE = 'CREATE TABLE columns (id int PRIMARY KEY, sig minhash);';
our $INDEX = 'CREATE INDEX columns_sig ON columns USING lshensemble (sig);';

# A column catalog of two tables, and a question that finds their join.
our $CATALOG = q{
	CREATE SCHEMA shop;
	CREATE TABLE shop.customer AS SELECT 'c' || n AS code FROM generate_series(1, 40) n;
	CREATE TABLE shop.orders AS SELECT 0 AS dropped, 'c' || n % 30 + 1 AS customer_code FROM generate_series(1, 90) n;
	ALTER TABLE shop.orders DROP dropped;
	CALL sketch_tables('{shop}');};
our $JOINS = 'SELECT from_table, from_column, to_table, to_column FROM join_graph()';

# The statement that adds rows FIRST to LAST: overlapping runs of integers,
# among them NULL, empty, inexact and toasted signatures.
sub insert_rows
{
	my ($first, $last) = @_;
	return qq{
		INSERT INTO columns (id, sig)
		SELECT id, CASE WHEN id % 97 > 0 THEN minhash_of(ARRAY(
			SELECT generate_series(id % 40 * 5 + 1, id % 40 * 5 + id % 89 * (id % 7) * (id % 7)))) END
		FROM generate_series($first, $last) id;};
}

# The four kinds of search, by name.  The best k are compared by distance,
# since rows may tie.
sub searches
{
	my $query = '(SELECT minhash_agg(n) FROM generate_series(100, 400) n)';
	return (
		(map { $_ => "SELECT id FROM columns WHERE sig $_ minhash_query($query, 0.5)" } '@>', '<@', '%'),
		'<->>' => "SELECT sig <->> $query FROM columns ORDER BY sig <->> $query LIMIT 150");
}

# answers(NODE, DATABASE): the sorted rows of each search, without the index.
sub answers
{
	my ($node, $database) = @_;
	my %search = searches();
	my $no_index = 'SET enable_indexscan = off; SET enable_bitmapscan = off;';
	return {
		map {
			$_ => ($node->safe_psql($database, "$no_index SELECT * FROM ($search{$_}) s ORDER BY 1")
				  || die "the search by $_ finds nothing\n")
		} keys %search
	};
}

# answers_through_index_are(NODE, DATABASE, ANSWERS, NAME)
sub answers_through_index_are
{
	my ($node, $database, $expected, $name) = @_;
	my %search = searches();

	for my $operator (sort keys %search)
	{
		my $sql = "SELECT * FROM ($search{$operator}) s ORDER BY 1";
		like($node->safe_psql($database, "SET enable_seqscan = off; EXPLAIN $sql"),
			qr/columns_sig/x, "$name: $operator uses the index");
		is($node->safe_psql($database, "SET enable_seqscan = off; $sql"),
			$expected->{$operator}, "$name: $operator finds the same rows");
	}
	is($node->psql($database, q{SELECT lshensemble_verify('columns_sig')}), 0, "$name: the index is sound");
	return;
}

1;
