# The generated databases' foreign keys are found again once they are dropped.
use strict;
use warnings;

use File::Basename qw(basename);
use PostgreSQL::Test::Utils;
use Test::More;
use TestNode qw(start_node);

my $LEAST_SHARE = 0.9;

my $node = start_node('accuracy', extension => 0, conf => 'autovacuum = off');

# An edge's pairs of columns are put in one order.  A part of a declared key of
# several columns, or the end of a chain of two, is no mistake.
my $judge = <<'SQL';
SET client_min_messages = warning;
CREATE EXTENSION lshensemble;
CREATE TEMP TABLE part AS
SELECT k.oid, s.attrelid::regclass::text AS source, s.attname::text AS source_column,
       t.attrelid::regclass::text AS target, t.attname::text AS target_column
FROM pg_constraint k, unnest(conkey, confkey) p (own, other), pg_attribute s, pg_attribute t
WHERE contype = 'f' AND (s.attrelid, s.attnum, t.attrelid, t.attnum) = (conrelid, own, confrelid, other);
SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname)
FROM pg_constraint WHERE contype = 'f' \gexec
CALL sketch_tables();

WITH declared AS (
    SELECT array_agg(pair ORDER BY pair) AS pairs
    FROM part, concat_ws(' ', source, source_column, target, target_column) pair GROUP BY oid),
implied AS (
    SELECT ARRAY[concat_ws(' ', a.source, a.source_column, b.target, b.target_column)] AS pairs
    FROM part a, part b WHERE a = b OR (a.target, a.target_column) = (b.source, b.source_column)),
found AS (
    SELECT ARRAY(SELECT concat_ws(' ', quote_ident(from_table), own, quote_ident(to_table), other)
                 FROM unnest(from_columns, to_columns) p (own, other) ORDER BY 1) AS pairs
    FROM suggest_foreign_keys())
SELECT (SELECT count(*) FROM declared), (SELECT count(*) FROM found JOIN declared USING (pairs)),
       (SELECT count(*) FROM (TABLE found EXCEPT TABLE declared EXCEPT TABLE implied) wrong);
SQL

for my $script (glob 'test/bench/catalog_schemas/*.sql')
{
	my $name = basename($script, '.sql');
	$node->safe_psql('postgres', "CREATE DATABASE $name");
	$node->safe_psql($name, slurp_file($script));
	my ($declared, $correct, $wrong) = split /[|]/x, $node->safe_psql($name, $judge);
	cmp_ok($correct / $declared, '>=', $LEAST_SHARE, "$name: $correct of $declared keys are found");
	cmp_ok($correct / ($correct + $wrong), '>=', $LEAST_SHARE, "$name: $wrong other edges are");
}

done_testing();
