# Makes files of each format for a server to read, and reads them back.
package Files;

use strict;
use warnings;

use Exporter          qw(import);
use File::Basename    qw(dirname);
use File::Path        qw(make_path);
use IO::Compress::Zip qw(:constants);
use IPC::Run          ();
use PostgreSQL::Test::Utils;
use Spreadsheet::WriteExcel ();

our @EXPORT_OK = qw(put_file packed_by zipped workbook sheet_xml open_document old_workbook sqlite messages loaded);

# put_file(PATH, BYTES)
sub put_file
{
	my ($path, $content) = @_;
	make_path(dirname($path));
	unlink $path;
	append_to_file($path, $content);
	return;
}

# packed_by(PROGRAM, BYTES)
sub packed_by
{
	my ($program, $content) = @_;
	IPC::Run::run([ $program, '-c' ], '<', \$content, '>', \my $packed) or die "$program failed\n";
	return $packed;
}

# zipped(NAME => BYTES, ...)
#
# Small members are stored, so that a test can find and damage their bytes.
sub zipped
{
	my @members = @_;
	my ($zip, $packed);
	while (my ($name, $content) = splice @members, 0, 2)
	{
		my %options = (Name => $name, Efs => 1, Method => length $content < 1000 ? ZIP_CM_STORE : ZIP_CM_DEFLATE);
		$zip ? $zip->newStream(%options) : ($zip = IO::Compress::Zip->new(\$packed, %options));
		$zip->print($content);
	}
	$zip->close;
	return $packed;
}

# sheet_xml([CELL, ...], ...)
#
# A cell is its XML, a number or a text.
sub sheet_xml
{
	my @rows = @_;
	my $xml = q{};
	for my $row (@rows)
	{
		my @cells =
		  map { /\A</x ? $_ : /\A[\d.]+\z/x ? "<c><v>$_</v></c>" : qq{<c t="inlineStr"><is><t>$_</t></is></c>} } @{$row};
		$xml .= join q{}, '<row>', @cells, '</row>';
	}
	return "<worksheet><sheetData>$xml</sheetData></worksheet>";
}

# workbook(SHEET_XML, strings => XML, formats => [ID or CODE, ...], properties => 'ATTRIBUTES')
#
# Its one sheet is named S.  The formats are styles 1, 2, ...
sub workbook
{
	my ($sheet, %parts) = @_;
	my ($codes, $styles, $id) = (q{}, '<xf numFmtId="0"/>', 164);
	for my $format (@{ $parts{formats} // [] })
	{
		my $built_in = $format =~ /\A[1-9]\d\z/x;
		$codes .= sprintf '<numFmt numFmtId="%d" formatCode="%s"/>', ++$id, $format if !$built_in;
		$styles .= sprintf '<xf numFmtId="%d"/>', $built_in ? $format : $id;
	}
	return zipped(
		'xl/workbook.xml' => sprintf(
			'<workbook><workbookPr %s/><sheets><sheet name="S" r:id="a"/></sheets></workbook>',
			$parts{properties} // q{}),
		'xl/_rels/workbook.xml.rels' => '<Relationships><Relationship Id="a" Type="x/worksheet" Target="s.xml"/>'
		  . '<Relationship Id="b" Type="x/styles" Target="/xl/styles.xml"/>'
		  . '<Relationship Id="c" Type="x/sharedStrings" Target="strings.xml"/></Relationships>',
		'xl/styles.xml' => "<styleSheet><numFmts>$codes</numFmts><cellStyleXfs><xf/></cellStyleXfs>"
		  . "<cellXfs>$styles</cellXfs></styleSheet>",
		'xl/strings.xml' => '<sst>' . ($parts{strings} // q{}) . '</sst>',
		'xl/s.xml' => $sheet);
}

# open_document(ROWS_XML): an .ods workbook, whose one sheet is named S.
sub open_document
{
	my ($rows) = @_;
	return zipped(
		mimetype => 'application/vnd.oasis.opendocument.spreadsheet',
		'content.xml' => qq{<document><body><spreadsheet><table table:name="S">$rows</table></spreadsheet></body></document>});
}

# old_workbook(FILL): an .xls workbook, whose one sheet is named S.
#
# FILL is called with the sheet and the workbook, of Spreadsheet::WriteExcel.
sub old_workbook
{
	my ($fill) = @_;
	my $path = PostgreSQL::Test::Utils::tempdir() . '/a.xls';
	my $book = Spreadsheet::WriteExcel->new($path);
	$fill->($book->add_worksheet('S'), $book);
	$book->close;
	return slurp_file($path);
}

# sqlite(PATH, SQL) runs statements on a database, which it creates if need be.
sub sqlite
{
	my ($path, $sql) = @_;
	make_path(dirname($path));
	IPC::Run::run([ 'sqlite3', '-bail', $path ], '<', \"PRAGMA synchronous = OFF; $sql", '>', \my $output) or die "sqlite3 failed\n";
	return $output;
}

# messages(NODE, SQL): its notices, warnings and error.
sub messages
{
	my ($node, $sql) = @_;
	return ($node->psql('postgres', $sql))[2];
}

# loaded(NODE, NAME): a line of column names and types, and the rows.
sub loaded
{
	my ($node, $name) = @_;
	return $node->safe_psql('postgres', <<"END");
SET client_min_messages = error;
CALL load_file('$name', 'pg_temp.loaded');
SELECT string_agg(attname || ' ' || format_type(atttypid, NULL), '|' ORDER BY attnum)
FROM pg_attribute WHERE attrelid = 'loaded'::regclass AND attnum > 0;
TABLE loaded;
END
}

1;
