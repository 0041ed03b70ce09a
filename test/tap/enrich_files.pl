# joinable_tables on files, alone and mixed with tables, and on files that it
# cannot read.
use strict;
use warnings;

use Files qw(put_file zipped workbook sheet_xml messages);
use PostgreSQL::Test::Utils;
use Test::More;
use TestNode qw(start_node);

my $node = start_node('enrich_files');
my $top = PostgreSQL::Test::Utils::tempdir();

sub sql
{
	my ($sql) = @_;
	return $node->safe_psql('postgres', "SET client_min_messages = error; $sql") =~ s/\Q$top\E\///grx;
}

sub joined
{
	my ($source, $key, $target) = @_;
	return sql("SELECT query FROM joinable_table('$source', $key, '$target') \\gset\n\\pset tuples_only off\n:query");
}

# The rows of a file for four countries and two years.
sub panel
{
	my ($heading, $format) = @_;
	my $number = 0;
	my @rows;
	for my $country (qw(Chile Peru Österreich Mali))
	{
		push @rows, map { sprintf "$format\n", $country, $_, ++$number } 2019, 2020;
	}
	return join q{}, "$heading\n", @rows;
}

my $rain = panel('Land;Jahr;xmin', '%s;%d;%d,5');
put_file("$top/mine.csv", "country,year,xmin\nPERU,2020,0.5\nMALI,2019,0.25\nOSTERREICH,2020,7.5\nCHILE,2019,1\nCHILE,2020,1\nOZ,2020,2\n");
put_file("$top/it's rain.csv", $rain);
put_file("$top/old.zip", zipped('copies/of/rain.csv' => $rain));
put_file("$top/sun.jsonl", panel('', '{"c": "%s", "y": %d, "sun": %d.25, "day": "2020-03-0%3$d"}'));
put_file("$top/book.xlsx", workbook(sheet_xml([qw(day ordinality)], map { [ "2020-03-0$_", $_ + 0.5 ] } 1 .. 8)));
sql(<<"END");
CALL sketch_directory('$top');
CALL load_file('sun.jsonl', 'sun');
CALL load_file('mine.csv', 'mine');
CALL sketch_tables();
END

my $ANSWER = 'table_name, key_columns, round(containment::numeric, 2), verified, loose, added_columns, copies';
is(sql("SELECT $ANSWER FROM joinable_tables('mine.csv', '{country, year}')"), <<'END' =~ s/\n\z//rx, 'from a file');
sun|{c,y}|0.83|t|t|{sun,day}|{sun.jsonl}
it's rain.csv|{Land,Jahr}|0.83|t|t|{xmin}|{old.zip/copies/of/rain.csv}
mine|{country,year}|1.00|t|f|{}|{}
END
is(joined('mine.csv', 'NULL', q{it''s rain.csv}), <<'END' =~ s/\n\z//rx, 'a file keeps its rows, their order and their cells');
country|year|xmin_2|xmin_3
PERU|2020|0.5|4,5
MALI|2019|0.25|7,5
OSTERREICH|2020|7.5|6,5
CHILE|2019|1|1,5
CHILE|2020|1|2,5
OZ|2020|2|
(6 rows)
END
like(joined('mine', q{'{year, country}'}, 'sun.jsonl'), qr/^MALI[|]2019[|]0.25[|]7.25[|]2020-03-07$/mx, 'a table with a file');
like(joined('book.xlsx/S', q{'{day}'}, 'sun'), qr/^2020-03-03[|]3.5[|]Peru[|]2019[|]3.25$/mx, 'a sheet with a table');
like(messages($node, q{SELECT joinable_tables('mine.csv', NULL)}), qr/NOTICE: +joining on [(]country, year[)]/, 'a notice names the likely key');

my $LISTS = 'SELECT table_name, column_name, containment, distinct_values, verified FROM joinable_columns';
is(sql("$LISTS('sun.jsonl', '(y, c)', verify => true) ORDER BY 1"), <<'END' =~ s/\n\z//rx, 'joinable_columns takes a list of a file');
it's rain.csv|("Jahr", "Land")|1|8|t
old.zip/copies/of/rain.csv|("Jahr", "Land")|1|8|t
sun|(y, c)|1|8|t
END
is(sql("$LISTS('mine', '(country, year)')"), 'mine.csv|(country, year)|1|6|f', 'and finds one, as it is written');
is(sql(q{SELECT containment, verified, matched_values[1] FROM explain_join('sun.jsonl', '(c, y)', 'it''s rain.csv', '("Land", "Jahr")')}),
	'1|t|Chile, 2019', 'and so does explain_join');

put_file("$top/it's rain.csv", panel('Neu;Land;Jahr', 'x;%s;%d%.0s') =~ s/2019/n.a.2019/rx);
is(sql(q{SELECT round(containment::numeric, 2), verified, added_columns FROM joinable_table('mine', '{country, year}', 'it''s rain.csv')}),
	'0.67|t|{}', 'a changed file is read as it is now');

sql(q{SELECT sketch_file('sent.csv', convert_to('} . panel('c,y,wind', '%s,%d,%d.75') . q{', 'UTF8')); CREATE ROLE plain; GRANT SELECT ON column_catalog, mine TO plain});
put_file("$top/it's rain.csv", "other,columns\n1,2\n");
unlink "$top/old.zip" or die "unlink: $!\n";
for my $case (
	[ 'mine', 'sent.csv', 'sent.csv cannot be read, so it is not verified.*came as bytes' ],
	[ 'mine', 'of/rain.csv', 'rain.csv cannot be read.*gone from the server' ],
	[ 'mine', q{it''s rain.csv}, 'no longer has a column "Land"' ],
	[ 'sent.csv', 'sun', 'sent.csv cannot be read, so no answer is verified.*came as bytes' ],
	[ 'mine', 'sun.jsonl', 'pg_read_server_files', 'SET ROLE plain;' ])
{
	my ($source, $target, $notice, $before) = @{$case};
	my $key = $source eq 'mine' ? '{country, year}' : '{c, y}';
	my $call = ($before // q{}) . "SELECT verified, containment > 0.8, query IS NULL FROM joinable_table('$source', '$key', '$target')";

	is(sql($call), 'f|t|t', "$source with $target is an estimate");
	like(messages($node, $call), qr/NOTICE:.*(?-x:$notice)/x, 'and a notice says why');
}

like(messages($node, "$LISTS('sun', '(c, y)')"), qr/2 lists of columns are left out/, 'joinable_columns counts the lists that it cannot read');

put_file("$top/fees/$_->[0].csv", "fee,$_->[0]\n" . join q{}, map { "$_,x\n" } split /[ ]/x, $_->[1])
	for [ 'dollars', '$5 $7 $9 $11' ], [ 'pounds', '£5 £7 £9 £11' ], [ 'both', '£5 £7 $9 $12' ], [ 'bare', '5 7 9 11' ];
sql("CALL sketch_directory('$top/fees', 'fees')");
is(sql("SELECT table_name, containment FROM joinable_tables('dollars.csv', '{fee}', 0.1, catalog => 'fees')"),
	"fees/bare.csv|1\nfees/both.csv|0.25", 'an amount in another currency is no match');
is(sql("SELECT table_name, containment, verified FROM joinable_columns('dollars.csv', 'fee', 0.1, true, 'fees') ORDER BY 1"),
	"fees/bare.csv|1|t\nfees/both.csv|0.25|t", 'nor in a verified search for columns');

put_file("$top/fees/twice.csv", "fee,twice\n\$5,a\n£5,b\n\$7,c\n\$9,d\n\$11,e\n");
sql("CALL sketch_directory('$top/fees', 'fees')");
for (
	[ 'dollars', 'pounds', '0|{}|{5,7,9}|f|t' ],
	[ 'dollars', 'both', '0.25|{9}|{11,5,7}|f|t' ],
	[ 'dollars', 'twice', '1|{5,7,9}|{}|f|t' ],
	[ 'twice', 'pounds', '0.25|{5}|{7,9,11}|f|t' ],
	[ 'dollars', 'bare', '1|{5,7,9}|{}|t|' ],
	[ 'bare', 'pounds', '1|{5,7,9}|{}|t|' ])
{
	my ($source, $target, $answer) = @{$_};
	is( sql("SELECT containment, matched_values, unmatched_values, join_clause IS NOT NULL, warning ~ 'units.*plan_join' "
			  . "FROM explain_join('$source.csv', 'fee', '$target.csv', 'fee', 'fees', 3)"),
		$answer,
		"explain_join of $source and $target, with a clause only if it would be right");
}

done_testing;
