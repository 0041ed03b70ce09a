# Signatures, their index and the catalog survive pg_dump and COPY, also with the
# extension in a schema whose name needs quotes.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use Sample qw($TABLE $INDEX $CATALOG $JOINS insert_rows answers answers_through_index_are);
use Test::More;
use TestNode qw(start_node);

my $node = start_node('dump', extension => 0, conf => q{search_path = 'public, "My Ext"'});
my $directory = PostgreSQL::Test::Utils::tempdir();

# pg_restore evaluates the generated column, the constraint, the expression
# index and the materialized view under an empty search_path.
$node->safe_psql(
	'postgres', q{
	CREATE SCHEMA "My Ext";
	CREATE EXTENSION lshensemble SCHEMA "My Ext";}
	  . $CATALOG . $TABLE . $INDEX . insert_rows(1, 400) . q{
	CREATE TABLE lists (
		items text[] CHECK (minhash_cardinality(minhash_of(items)) > 0),
		sig minhash GENERATED ALWAYS AS (minhash_of(items, 16)) STORED);
	CREATE INDEX lists_items ON lists USING lshensemble (minhash_of(items)) WITH (partitions = 3);
	INSERT INTO lists VALUES ('{a,b,c}'), ('{b,c}'), ('{größe}');
	CREATE MATERIALIZED VIEW holders AS
		SELECT minhash_union_agg(sig) AS sig FROM lists WHERE sig @> minhash_query(minhash_of('{b}'::text[]), 1);});

my $contents = q{
	SELECT id, md5(sig::bytea) FROM columns ORDER BY id;
	SELECT * FROM lists ORDER BY items;
	SELECT * FROM holders;
	SELECT pg_get_indexdef('lists_items'::regclass);};
my $original = $node->safe_psql('postgres', $contents);
my $answers = answers($node, 'postgres');

my %restore = (
	custom => [ 'pg_restore', '--exit-on-error', '--jobs=2' ],
	plain => [ 'psql', '--no-psqlrc', '--set=ON_ERROR_STOP=1', '--file' ]);
for my $format (sort keys %restore)
{
	$node->safe_psql('postgres', "CREATE DATABASE $format");
	$node->command_ok([ 'pg_dump', "--format=$format", "--file=$directory/$format", 'postgres' ],
		"$format: dumped");
	$node->command_ok([ @{ $restore{$format} }, "$directory/$format", "--dbname=$format" ],
		"$format: restored");
	is($node->safe_psql($format, $contents), $original, "$format: same contents");
	is($node->safe_psql($format, $JOINS), 'orders|customer_code|customer|code', "$format: the catalog answers");
	answers_through_index_are($node, $format, $answers, $format);
}

for my $format (qw(binary csv))
{
	$node->safe_psql(
		'postgres', qq{
		COPY columns TO '$directory/rows' (FORMAT $format);
		TRUNCATE columns;
		COPY columns FROM '$directory/rows' (FORMAT $format);});
	is($node->safe_psql('postgres', $contents), $original, "$format COPY: same contents");
	answers_through_index_are($node, 'postgres', $answers, "$format COPY");
}

done_testing;
