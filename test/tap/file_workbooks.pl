# The ways in which a workbook stores a cell, and workbooks that are refused.
use strict;
use warnings;

use Files qw(put_file zipped open_document old_workbook workbook sheet_xml messages loaded);
use PostgreSQL::Test::Utils;
use Test::More;
use TestNode qw(start_node);

my $node = start_node('file_workbooks');
my $top = PostgreSQL::Test::Utils::tempdir();

sub styled
{
	my @numbers = @_;
	my $style = 0;
	return [ map { sprintf '<c s="%d"><v>%s</v></c>', ++$style, $_ } @numbers ];
}

sub shared
{
	my ($number) = @_;
	return qq{<c t="s"><v>$number</v></c>};
}

my $plain = sheet_xml([qw(id n)], [ 1, 2 ]);
my %rows = (
	dates => [
		workbook(
			sheet_xml([qw(a b c d e f g)], styled(qw(45316 45316.395833333336 0.5 1.5 59 61 45316))),
			formats => [ 14, 'dd/mm/yyyy\ hh:mm', 20, '[h]:mm', 14, '[$-409]mmm\-yy;@', '0&quot; days&quot;' ]),
		"a date|b timestamp without time zone|c time without time zone|d text|e date|f date|g bigint\n"
		  . '2024-01-25|2024-01-25 09:30:00|12:00:00|36:00:00|1900-02-28|1900-03-01|45316'
	],
	from_1904 => [
		workbook(sheet_xml([qw(a b)], styled(43854, 0)), formats => [ 14, 14 ], properties => 'date1904="1"'),
		"a date|b date\n2024-01-25|1904-01-01"
	],
	numbers => [
		workbook(
			sheet_xml([qw(a b c d e f)], styled(qw(1.234 1.1000000000000001 1.23457E+11 7 201115 0.05))),
			formats => [ 'General', 'General', '0.00E+00', '000', '00\-00\-00', '[Red]0%' ]),
		"a numeric|b numeric|c bigint|d text|e text|f numeric\n1.234|1.1|123457000000|007|20-11-15|0.05"
	],

	# Google Sheets and Apache POI store 37 as 37.0, and 12345678 as 1.2345678E7.
	doubles => [
		workbook(
			sheet_xml(
				[qw(zip code 2020.0 2021.0)],
				[ @{ styled('2134.0') }, 'A12', '17.0', '193.0' ],
				[ @{ styled('501.0') }, '37.0', '27.0', '293.0' ],
				[ @{ styled('1.2345678E7') }, 'B7', '37.0', '393.0' ],
				[ @{ styled('7.0') }, '<c><v>1.2345678E7</v></c>', '47.0', '493.0' ],
				[ @{ styled('0.0') }, 'C9', '57.0', '593.0' ]),
			formats => ['00000']),
		"zip text|code text|2020 bigint|2021 bigint\n02134|A12|17|193\n00501|37|27|293\n"
		  . "12345678|B7|37|393\n00007|12345678|47|493\n00000|C9|57|593"
	],
	strings => [
		workbook(
			sheet_xml(
				[qw(id text)], [ 1, shared(0) ], [ 2, shared(1) ], [ 3, 'a_x000D_&#10;b_x005F_x0041_' ],
				[ 4, '<c t="str"><f>A1</f><v>made</v></c>' ], [ 5, '<c t="e"><v>#DIV/0!</v></c>' ]),
			strings => '<si><r><t>ri</t></r><r><rPr><b/></rPr><t>ch</t></r></si><si><t>東京</t><rPh><t>トウ</t></rPh></si>'),
		"id bigint|text text\n1|rich\n2|東京\n3|a\nb_x0041_\n4|made\n5|"
	],
	more_formats => [
		workbook(
			sheet_xml([qw(a b c d)], styled(qw(1001 45316 7 3)), styled(qw(1002 0 8 4))),
			formats => [ '00000_)', '[=0]&quot;&quot;;yyyy-mm-dd', '[Blue]000', 'General;\-General;&quot;days&quot;' ]),
		"a text|b date|c text|d bigint\n01001|2024-01-25|007|3\n01002||008|4"
	],
	text => [
		workbook(
			sheet_xml(
				[qw(id version n)],
				[ 1, shared(0), '<c t="e"><v>#NEWEST!</v></c>' ],
				[ 2, shared(1), 'n/a' ], [ 3, shared(0), 5 ]),
			strings => '<si><t>3.10</t></si><si><t>1,5</t></si>'),
		"id bigint|version text|n bigint\n1|3.10|\n2|1,5|\n3|3.10|5"
	],
	merged => [
		workbook(
			sheet_xml([qw(item sold)], [ 'lamp', 10 ], [ '<c/>', 20 ], [ '<c/>', 30 ], [ 'desk', 40 ]) =~
			  s{(?=</worksheet>)}{<mergeCells><mergeCell ref="A2:A3"/></mergeCells>}rx),
		"item text|sold bigint\nlamp|10\nlamp|20\n|30\ndesk|40"
	],
	unused_columns => [
		workbook(
			sheet_xml(
				['Sales'], [ '<c/>', 'id', '<c/>', 'n' ],
				[ '<c/>', 1, '<c/>', 2 ], [ '<c/>', 2, '<c/>', 3, '<c r="XFD4"><v>9</v></c>' ])),
		"id bigint|n bigint|column_16384 bigint\n1|2|\n2|3|9"
	],
	elsewhere => [
		zipped(
			'_rels/.rels' => '<Relationships><Relationship Type="x/officeDocument" Target="/a/book.xml"/></Relationships>',
			'a/book.xml' => '<workbook><sheets><sheet name="S" r:id="a"/></sheets></workbook>',
			'a/_rels/book.xml.rels' => '<Relationships><Relationship Id="a" Type="x/worksheet" Target="../s.xml"/></Relationships>',
			's.xml' => $plain),
		"id bigint|n bigint\n1|2"
	],
	placed => [
		workbook(
				'<x:worksheet xmlns:x="u"><x:sheetData><x:row r="4"><x:c r="C4" t="str"><x:v>id</x:v></x:c>'
			  . '<x:c t="str"><x:v>on</x:v></x:c><x:c t="str"><x:v>day</x:v></x:c></x:row><x:row r="5"/>'
			  . '<x:row r="9"><x:c r="C9"><x:v>1</x:v></x:c><x:c r="E9" t="d"><x:v>2024-01-25T00:00:00</x:v></x:c></x:row>'
			  . '<x:row><x:c r="D10" t="b"><x:v>1</x:v></x:c></x:row></x:sheetData></x:worksheet>'),
		"id bigint|on boolean|day date\n1||2024-01-25\n|t|"
	]);
my %refusals = (
	entity => [ workbook(qq{<!DOCTYPE w [<!ENTITY e SYSTEM "file://$top/none">]>$plain}), 'has a DOCTYPE' ],
	cut => [ workbook(substr $plain, 0, -9), 'damaged: its XML is malformed' ],
	string => [ workbook(sheet_xml([ shared(5) ])), 'damaged: a cell names a string that it lacks' ],
	deep => [ workbook('<a>' x 200), 'nested deeper than the limit' ],
	tag => [ workbook('<a b="' . 'x' x 2**21 . '"/>'), 'tag longer than the limit' ],
	wide => [ workbook(sheet_xml(['<c r="ZZZZZZZ1"><v>1</v></c>'])), 'limit of 32768 columns' ],
	repeated => [
		workbook(sheet_xml(map { [ shared(0) ] } 1 .. 1000), strings => '<si><t>' . 'x' x 2**20 . '</t></si>'),
		'limit of 500 times its size'
	],
	unlisted => [ zipped('xl/workbook.xml' => '<workbook/>'), 'damaged: its list of sheets is missing' ]);

put_file("$top/$_.xlsx", $rows{$_}[0]) for keys %rows;
put_file("$top/$_.xlsx", $refusals{$_}[0]) for keys %refusals;
put_file("$top/formula.xlsx", workbook(sheet_xml([qw(id n)], [ 1, 2 ], [ 2, '<c><f>A2</f><v/></c>' ],
	[ 3, '<c t="str"><f>A2</f></c>' ], [ 4, '<c t="str"><f>""</f><v></v></c>' ])));

put_file("$top/typed.xlsx", workbook(sheet_xml([qw(day sum)], [ '25/01/2024', '1,200' ])));

# More strings than the cache holds, asked for out of order.
my $count = 50_000;
put_file(
	"$top/many.xlsx",
	workbook(
		sheet_xml([qw(id text)], map { [ $_ * 7919 % $count, shared($_ * 7919 % $count) ] } 1 .. $count),
		strings => join q{}, map { "<si><t>$_" . 'x' x 60 . '</t></si>' } 0 .. $count - 1));

my $span = '<table-cell table:number-rows-spanned="2" office:value-type="string"><p>a<s c="2"/>b</p><p>c</p>'
  . '<annotation><p>aside</p></annotation></table-cell>';
my $seven = '<table-cell office:value-type="float" office:value="7" table:number-columns-repeated="%d"><p>%s</p></table-cell>';
put_file(
	"$top/spans.ods",
	open_document(
		join q{}, map { "<table-row $_</table-row>" }
		  '>' . join(q{}, map { "<table-cell><p>$_</p></table-cell>" } qw(name code n m time)),
		">$span" . sprintf($seven, 1, '007') . sprintf($seven, 2, '7.00')
		  . '<table-cell office:value-type="time" office:time-value="PT36H30M00S"/>',
		'table:number-rows-repeated="2"><covered-table-cell/>' . sprintf($seven, 1, '007'),
		'table:number-rows-repeated="1048570"><table-cell table:number-columns-repeated="16384"/>'));
put_file("$top/endless.ods", open_document('<table-row table:number-rows-repeated="1000000000">' . sprintf($seven, 1000, 7) . '</table-row>'));

# Its cells come a column at a time, and its strings fill several records.
put_file(
	"$top/columns.xls",
	old_workbook(
		sub {
			my ($sheet, $book) = @_;
			$sheet->write_col(0, 0, [ 'id', 1 .. 300 ]);
			$sheet->write_col(0, 1, [ 'text', map { $_ . ($_ % 2 ? "\x{6771}" : 'x') x 99 } 1 .. 300 ]);
			$sheet->write_string(0, 2, 'kind');
			$sheet->merge_range(1, 2, 300, 2, 'lamp', $book->add_format);
		}));
my $old = slurp_file('test/fixtures/payments.libreoffice.xls');
put_file("$top/cut.xls", substr $old, 0, 3000);
put_file("$top/locked.xls", $old =~ s/\xE1\0\x02\0\xB0\x04/\x2F\0\x02\0\x01\0/rx);

my $messages = messages($node, "CALL sketch_directory('$top')");
is(loaded($node, "$_.xlsx/S"), $rows{$_}[1], $_) for sort keys %rows;
like($messages, qr{skipped[ ]"[^"]*/$_[.]xlsx[^\n]*\Q$refusals{$_}[1]\E}x, "$_ is refused") for sort keys %refusals;
like($messages, qr/formula[.]xlsx.S":[ ]line[ ]3[ ]and[ ]1[ ]more:[ ]a[ ]formula[ ]has[ ]no[ ]stored[ ]value/x,
	'a formula that was never computed');
like($messages, qr/WARNING:[^\n]*typed[.]xlsx.S":[ ]column[ ]"$_"[^\n]*stored[ ]as[ ]text/x, "a $_ that was typed as text") for qw(day sum);
unlike($messages, qr/numbers[.]xlsx.S":[ ]column[ ]"[abcf]"/x, 'a stored number is in no doubt');
is( $node->safe_psql('postgres', q{SELECT count(*) FROM read_file('many.xlsx/S') AS t (id int, text text)
	                               WHERE text = id || repeat('x', 60)}),
	$count, 'many shared strings');

is( loaded($node, 'spans.ods/S'),
	"name text|code text|n bigint|m bigint|time text\na  b\nc|007|7|7|36:30:00\na  b\nc|007|||\n|007|||",
	'.ods: spans, repeats and paragraphs');
is( $node->safe_psql('postgres', q{SELECT count(*) FROM read_cells('columns.xls/S') AS t (id int, text text, kind text)
	                               WHERE text = id || repeat(CASE id % 2 WHEN 1 THEN U&'\6771' ELSE 'x' END, 99) AND kind = 'lamp'}),
	300, '.xls: cells in any order, long strings and merged cells');
like($messages, qr/skipped[ ]"[^"]*\Q$_->[0]\E":[^\n]*\Q$_->[1]\E/x, "$_->[0] is refused")
  for [ 'endless.ods', 'limit of 500 times' ], [ 'cut.xls', 'is damaged' ], [ 'locked.xls', 'with a password' ];

for ([ 'A2:A3', 0 ], [ 'B2:B3', 0 ], [ 'C2:C3', 1 ])
{
	my ($range, $warns) = @{$_};
	my $folder = PostgreSQL::Test::Utils::tempdir();
	put_file("$folder/merged.xlsx",
		workbook(
			sheet_xml([qw(item year paid n)], [ 'lamp', 2024, 100, 1 ], [ ('<c/>') x 3, 2 ], [ 'desk', 2023, 40, 3 ]) =~
			  s{(?=</worksheet>)}{<mergeCells><mergeCell ref="$range"/></mergeCells>}rx));
	is(scalar(() = messages($node, "CALL sketch_directory('$folder')") =~ /WARNING: [^\n]* line[ ]3:[ ]a[ ]merged[ ]number/gx),
		$warns, "of merged cells, only an amount gets a warning: $range");
}

done_testing;
