# Random tables of awkward cells are written in each format, and read_cells
# gives back every name, row and cell.
use strict;
use warnings;
use utf8;

use Command  qw(enter_new_folder succeeds rows program_path);
use Encode   qw(encode decode);
use Files    qw(put_file workbook sheet_xml open_document old_workbook sqlite);
use IPC::Run ();
use JSON::PP ();
use Test::More;

my $table_count = 12;
my $json = JSON::PP->new->canonical->allow_nonref;

my @pieces = (
	qw(Total NA NULL n/a - --- . 007 3.10 1e5 -0 TRUE t 5% £1.50 25/01/2024 9:30 =1+1 ' 'single' \\N \\ _x0041_ <b> &amp; Zoë 東京 😀),
	'1,200.50', '#N/A', '# note', 'Source: ONS', q{="007"}, q{'007}, q{"}, q{""}, q{,}, q{;}, q{|}, q{ }, q{  }, "\t",
	"\n", "\r\n", "\r", "e\x{301}", "\x{A0}", '2024-01-25T10:30+01:00');
my @names = ('Total', 'Unnamed: 1', 'a,b', 'say "x"', "O'Neil", 'Größe', '名前', 'a.b', '#', '%', 'Share of those who ride ' x 4 . 'in 2020');

sub any_of
{
	my @choices = @_;
	return $choices[ rand @choices ];
}

# Its rows are numbered in a first column.  An undefined cell is null.
sub random_table
{
	my %chosen = map { (any_of(@names) => 1) } 0 .. rand 4;
	my @header = ('id', sort keys %chosen);
	my $cell = sub { rand() < 0.15 ? undef : join q{}, map { any_of(@pieces) } 0 .. rand 2.5 };
	return [ \@header, map { [ $_, map { $cell->() } 2 .. @header ] } 1 .. 5 + rand 30 ];
}

sub delimited
{
	my ($table, $delimiter, $line_end) = @_;
	my $cell = sub { !defined ? q{} : /["\r\n\Q$delimiter\E]/x || rand() < 0.2 ? q{"} . s/"/""/grx . q{"} : $_ };
	return join q{}, map { join($delimiter, map { $cell->() } @{$_}) . $line_end } @{$table};
}

sub records
{
	my ($table) = @_;
	my ($header, @rows) = @{$table};
	my $record = sub {
		my ($row) = @_;
		return join q{,}, map { $json->encode($header->[$_]) . q{:} . $json->encode($row->[$_]) } 0 .. $#{$header};
	};
	return map { '{' . $record->($_) . '}' } @rows;
}

sub xml_text
{
	my ($text) = @_;
	return $text =~ s/([<&\r])/'&#' . ord($1) . q{;}/gerx;
}

sub xlsx
{
	my ($table) = @_;
	my $cell = sub { !defined ? '<c/>' : '<c t="inlineStr"><is><t>' . xml_text(s/_x/_x005F_x/grx) . '</t></is></c>' };
	return workbook(encode('UTF-8', sheet_xml(map { [ map { $cell->() } @{$_} ] } @{$table})));
}

sub ods
{
	my ($table) = @_;
	my $cell = sub {
		my $text = xml_text($_ // q{}) =~ s{[ ]}{<s/>}grx =~ s{\t}{<tab/>}grx =~ s{\n}{</p><p>}grx;
		return qq{<table-cell office:value-type="string"><p>$text</p></table-cell>};
	};
	return open_document(encode('UTF-8', join q{}, map { join q{}, '<table-row>', (map { $cell->() } @{$_}), '</table-row>' } @{$table}));
}

sub xls
{
	my ($table) = @_;
	return old_workbook(
		sub {
			my ($sheet) = @_;
			for my $row (0 .. $#{$table})
			{
				my @cells = @{ $table->[$row] };
				$sheet->write_utf16be_string($row, $_, encode('UTF-16BE', $cells[$_])) for grep { defined $cells[$_] } 0 .. $#cells;
			}
		});
}

# The text of a script loses its carriage returns.
sub statements
{
	my ($table, $from_hex) = @_;
	my ($header, @rows) = @{$table};
	my $value = sub { defined ? sprintf $from_hex, unpack 'H*', encode('UTF-8', $_) : 'NULL' };
	return encode(
		'UTF-8',
		sprintf 'CREATE TABLE S (%s); INSERT INTO S VALUES %s;',
		join(q{,}, map { q{"} . s/"/""/grx . q{" text} } @{$header}),
		join q{,}, map { '(' . join(q{,}, map { $value->() } @{$_}) . ')' } @rows);
}

# Each writes a table at a path.  The keys are the ends of the names in the catalog.
my %writers = (
	'csv' => sub { put_file($_[0], encode('UTF-8', delimited($_[1], q{,}, "\n"))) },
	'crlf.csv' => sub { put_file($_[0], encode('UTF-8', "\x{FEFF}" . delimited($_[1], q{;}, "\r\n"))) },
	'tsv' => sub { put_file($_[0], encode('UTF-16', delimited($_[1], "\t", "\r"))) },
	'json' => sub { put_file($_[0], encode('UTF-8', '[' . join(q{,}, records($_[1])) . ']')) },
	'jsonl' => sub { put_file($_[0], encode('UTF-8', join "\n", records($_[1]))) },
	'xlsx/S' => sub { put_file($_[0], xlsx($_[1])) },
	'ods/S' => sub { put_file($_[0], ods($_[1])) },
	'xls/S' => sub { put_file($_[0], xls($_[1])) },
	'sqlite/S' => sub { sqlite($_[0], statements($_[1], q{CAST(x'%s' AS text)})) });
$writers{parquet} = sub {
	IPC::Run::run(['duckdb'], '<', \(statements($_[1], q{decode(unhex('%s'))}) . "COPY S TO '$_[0]'")) or die "duckdb failed\n";
  }
  if program_path('duckdb');

srand 20_240_125;
enter_new_folder();
mkdir 'data' or die "mkdir: $!\n";
my @tables = map { random_table() } 1 .. $table_count;
for my $kind (sort keys %writers)
{
	$writers{$kind}->("data/$_.$kind" =~ s{/S\z}{}rx, $tables[$_]) for 0 .. $#tables;
}
succeeds(qw(add data));

# SQL cuts a long name, and read_cells knows it by its start.
sub whole_table_sql
{
	my ($name, $header) = @_;
	my @columns = map { q{"} . substr($_, 0, 63) =~ s/"/""/grx . q{"} } @{$header};
	return sprintf q{SELECT '%s' AS name, (jsonb_build_array((SELECT jsonb_agg(column_name ORDER BY column_number)
	                        FROM column_catalog WHERE table_name LIKE '%%/%s')) || jsonb_agg(ARRAY[%s]))::text AS cells
	                 FROM read_cells('%s') AS t (%s)},
	  $name, $name, join(q{,}, @columns), $name, join q{,}, map { "$_ text" } @columns;
}

for my $kind (sort keys %writers)
{
	my $sql = join ' UNION ALL ', map { whole_table_sql("data/$_.$kind", $tables[$_][0]) } 0 .. $#tables;
	my %found = map { ($_->{name} => $json->decode(decode('UTF-8', $_->{cells}))) } rows('sql', encode('UTF-8', $sql));
	is_deeply([ map { $found{"data/$_.$kind"} } 0 .. $#tables ], \@tables, $kind);
}

done_testing;
