# Real parsers accept the exports, and find the names in them that the database has.
# Mermaid's and DBML's take part under "make test-exports".
use strict;
use warnings;
use utf8;

use Encode   qw(decode encode);
use JSON::PP qw(decode_json);
use PostgreSQL::Test::Utils;
use Test::More;
use TestNode qw(start_node);
use YAML::XS qw(Load);

my $node = start_node('keys_export');
my $directory = PostgreSQL::Test::Utils::tempdir();
local $ENV{PGCLIENTENCODING} = 'UTF8';

my @names = (
	'plain', 'Two Words', 'select', 'PK', '1st', 'null',
	'größe 表', 'a.b', q{it's "so"}, 'back\\slash\\N\\', "new\nline\r-- \t\x01\x7f\x{85}\x{2028}", '<b>&amp;</b>]]>',
	'{{ 1/0 }} {% x %} {#', '%%{init}%% #35; `x` *y*', 'direction TB', '// a /* b', ':port; $$ %s', '?');
my $schema = q{odd "{{.}}" \\};

sub quoted
{
	my ($name) = @_;
	return q{"} . $name =~ s/"/""/grx . q{"};
}

sub ask
{
	my ($sql) = @_;
	return decode('UTF-8', $node->safe_psql('postgres', encode('UTF-8', $sql)));
}

# As bytes.  psql's own output would lose a carriage return.
sub exported
{
	my ($format, $arguments) = @_;
	$arguments //= q{};
	return pack 'H*', ask("SELECT encode(convert_to(export_joins('$format'$arguments), 'UTF8'), 'hex')");
}

# What a program prints for a file with these bytes.  It may not complain.
sub parsed
{
	my ($bytes, @command) = @_;
	my $file = "$directory/export";

	unlink $file;
	append_to_file($file, $bytes);
	my ($output, $errors) = run_command([ @command, $file ]);
	is($errors, q{}, "$command[-1]: no complaint");
	return $output;
}

# Each table has one column, named as itself, that refers to the table before.
# The last but one has an orphan and a placeholder, and a pair refers to a pair.
my @tables = map { quoted($schema) . q{.} . quoted($_) } @names;
my @columns = map { quoted($_) } @names;
ask(join q{;},
	'CREATE SCHEMA ' . quoted($schema),
	(map { "CREATE TABLE $tables[$_] AS SELECT generate_series(1, 5) AS $columns[$_]" } keys @names),
	"INSERT INTO $tables[-1] VALUES (0), (9)",
	'CREATE TABLE pair (a int, "B b" char(2), PRIMARY KEY (a, "B b"))',
	'CREATE TABLE half (a bigint, "B b" text, FOREIGN KEY (a, "B b") REFERENCES pair)',
	q{INSERT INTO pair VALUES (1, 'x'); INSERT INTO half VALUES (1, 'x'), (2, NULL)},
	'CREATE TABLE alone AS SELECT 1.5 AS x',
	'CALL sketch_tables()');
for my $i (1 .. $#names)
{
	ask(sprintf 'SELECT confirm_join($n$%s$n$, $n$%s$n$, $n$%s$n$, $n$%s$n$)',
		$tables[$i], $names[$i], $tables[ $i - 1 ], $names[ $i - 1 ]);
}
my $edges = @names;
my %joined = ((map { ("$schema.$_" => [$_]) } @names), map { ("public.$_" => [ 'a', 'B b' ]) } qw(pair half));
is(ask('SELECT count(*) FROM suggest_foreign_keys()'), $edges, 'there is an edge for each name');

sub test_dot
{
	# Graphviz's own JSON has each text as it is drawn.
	my $graph = decode_json(parsed(exported('dot'), 'dot', '-Tjson'));
	my %drawn = map { ($_->{text} => 1) } grep { $_->{op} eq 'T' } map { @{ $_->{_ldraw_} } } @{ $graph->{objects} };
	my @missing =
	  grep { !$drawn{$_} } map { s/([\x00-\x1f\x7f])/sprintf '\\x%02X', ord $1/gerx } @names, keys %joined;

	is_deeply(\@missing, [], 'dot: every name is drawn');
	is(scalar @{ $graph->{objects} }, scalar keys %joined, 'dot: the tables that join');
	is(scalar @{ $graph->{edges} }, $edges, 'dot: every edge');
	return;
}

# The query is that of dbt's relationships test.
sub test_dbt
{
	my $yaml = exported('dbt');
	my (%relation, @tests, @failures);

	unlike($yaml, qr/[{][{%\#]/x, 'dbt: nothing for Jinja');
	for my $source (@{ Load($yaml)->{sources} })
	{
		for my $table (@{ $source->{tables} })
		{
			my $name = "$source->{schema}." . ($table->{identifier} // $table->{name});
			$relation{"source('$source->{name}', '$table->{name}')"} = $name;
			push @tests, map { +{ %{ $_->{relationships} }, %{ $_->{relationships}{arguments} }, from => $name } } @{ $table->{data_tests} // [] };
		}
	}
	for my $test (@tests)
	{
		my $where = $test->{config}{where} // 'true';
		my $rows = ask(
			"WITH child AS (SELECT $test->{column_name} AS from_field FROM $test->{from}
			                WHERE $where AND $test->{column_name} IS NOT NULL),
			parent AS (SELECT $test->{field} AS to_field FROM $relation{$test->{to}})
			SELECT count(*) FROM child LEFT JOIN parent ON from_field = to_field WHERE to_field IS NULL");
		push @failures, "$rows $test->{config}{severity}" if $rows > 0;
	}
	is(scalar @tests, $edges, 'dbt: a test for each edge');
	is_deeply(\@failures, ['1 warn'], 'dbt: they run, and only warn of the known orphan');
	is_deeply(Load(exported('dbt', q{, '{}'}))->{sources}, [], 'dbt: no tables');
	return;
}

# tbls allows no other fields.
sub fields_are
{
	my ($what, $objects, @allowed) = @_;
	my %found = map { (join(q{ }, sort keys %{$_}) => 1) } @{$objects};

	is_deeply([ sort keys %found ], \@allowed, "json: the fields of $what");
	return;
}

sub test_json
{
	my $json = decode_json(exported('json'));
	my %tables = map { ($_->{name} => $_) } @{ $json->{tables} };
	my @constraints = map { @{ $_->{constraints} } } values %tables;
	my @evidence = map { decode_json(encode('UTF-8', $_->{comment})) } grep { $_->{comment} } @constraints;
	my ($orphaned) = grep { $_->{orphan_rows} } @evidence;

	fields_are('the schema', [$json], 'driver name relations tables');
	fields_are('tables', $json->{tables}, 'columns constraints name type');
	fields_are('columns', [ map { @{ $_->{columns} } } values %tables ], 'name nullable type');
	fields_are(
		'constraints', \@constraints,
		'columns comment def name referenced_columns referenced_table table type',
		'columns def name table type');
	fields_are('relations', $json->{relations},
		'cardinality columns def parent_cardinality parent_columns parent_table table virtual');
	is_deeply(
		[ sort map { $tables{ $_->{table} }{columns}[0]{name} } @{ $json->{relations} } ],
		[ sort 'a', @names[ 1 .. $#names ] ],
		'json: relations name their tables');
	is(scalar @evidence, $edges, 'json: each has its evidence');
	is_deeply([ @{$orphaned}{qw(status score orphan_rows placeholder_rows)} ], [ 'confirmed', 1, 1, 1 ], 'json: the counts');
	is(ask($orphaned->{orphan_query}), '9', 'json: the orphans');
	return;
}

sub test_with_npm
{
	my ($format, $tables, $count, $arguments) = @_;
  SKIP:
	{
		skip 'make test-exports has the parser', 2 if !$ENV{EXPORT_PARSER};
		is_deeply(
			decode_json(parsed(exported($format, $arguments), 'node', $ENV{EXPORT_PARSER}, $format)),
			{ tables => $tables, edges => $count },
			"$format: the tables, their columns and the edges");
	}
	return;
}

test_dot();
test_dbt();
test_json();
test_with_npm('mermaid', \%joined, $edges);
test_with_npm('dbml', { %joined, 'public.alone' => ['x'] }, $edges);
test_with_npm('mermaid', { alone => [] }, 0, q{, '{alone}'});
test_with_npm('mermaid', {}, 0, q{, '{}'});
is(ask("SELECT join_path(\$n\$$tables[-1]\$n\$, \$n\$$tables[0]\$n\$) \\gexec") =~ tr/\n//, 4, 'a path through them all runs');

# A comment is anybody's text too.
my $comment = join q{ }, grep { !/\x{85}/x } @names, "two\nlines";
ask("COMMENT ON TABLE pair IS \$c\$$comment\$c\$; COMMENT ON COLUMN pair.a IS \$c\$$comment\$c\$");
my @pair = (q{, '{pair}', 0});
my ($in_json) = @{ decode_json(exported('json', @pair))->{tables} };
my ($in_dbt) = @{ Load(exported('dbt', @pair))->{sources}[0]{tables} };
is_deeply([ $in_json->{comment}, $in_json->{columns}[0]{comment} ], [ ($comment) x 2 ], 'json: comments');
is_deeply([ $in_dbt->{description}, $in_dbt->{columns}[0]{description} ], [ ($comment =~ s/[{]/{{ '{' }}/grx) x 2 ],
	'dbt: comments, whose braces Jinja only prints');
like(parsed(exported('dot', @pair), 'dot', '-Tsvg'), qr/title="plain[ ]Two[ ]Words/x, 'dot: a comment is a tooltip');
test_with_npm('mermaid', { pair => [ $comment, 'B b' ] }, 0, @pair);
test_with_npm('dbml', { 'public.pair' => [ 'a', 'B b' ] }, 0, @pair);

$node->safe_psql('postgres', exported('sql') x 2);

is(ask(q{SELECT count(*) FROM suggest_foreign_keys() WHERE status = 'declared'}), $edges, 'sql: run twice, it declares them all once');

# DBML refuses these, so they are comments.
ask('CREATE SCHEMA circle;
	 CREATE TABLE circle.a (id int PRIMARY KEY REFERENCES circle.a);
	 CREATE TABLE circle.b (id int PRIMARY KEY REFERENCES circle.a);
	 ALTER TABLE circle.a ADD FOREIGN KEY (id) REFERENCES circle.b;
	 CALL sketch_tables()');
test_with_npm('dbml', { 'circle.a' => ['id'], 'circle.b' => ['id'] }, 1, q{, '{circle.a}'});

# Mermaid's limit takes the columns first, and then edges.
sub diagram_of_star
{
	my ($points) = @_;
	ask(qq{CREATE SCHEMA star$points;
		   CREATE TABLE star$points.hub (id int PRIMARY KEY);
		   SELECT format('CREATE TABLE star$points.%I (%I int REFERENCES star$points.hub)',
		                 rpad(i::text, 40, '?'), rpad('hub', 40, '?'))
		   FROM generate_series(1, $points) i \\gexec
		   CALL sketch_tables('{star$points}', 'star$points')});
	return exported('mermaid', ", catalog => 'star$points'");
}

my ($bare, $cut) = map { diagram_of_star($_) } 100, 200;
my $shown = () = $cut =~ /--o/gx;
is(scalar(() = $bare =~ /--o/gx), 100, 'mermaid: a large diagram has every edge');
unlike($bare, qr/FK/x, 'but no columns');
cmp_ok(length $cut, '<=', 50_000, 'a larger one stays within the limit');
is(($cut =~ /"(\d+)[ ]more[ ]joins/x)[0], 200 - $shown, 'and says what it leaves out');

done_testing;
