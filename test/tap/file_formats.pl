# One table gives the same signatures and rows in every format, and an archive
# that is damaged or past a limit is reported.
use strict;
use warnings;

use Archive::Tar ();
use Files        qw(put_file packed_by zipped messages loaded);
use PostgreSQL::Test::Utils;
use Test::More;
use TestNode qw(start_node);

my $node = start_node('file_formats');
my $top = PostgreSQL::Test::Utils::tempdir();

sub tarred
{
	my @members = @_;
	my $tar = Archive::Tar->new;
	$tar->add_data(splice @members, 0, 2) while @members;
	return $tar->write;
}

# Sketches the files in a new folder.  Returns its report and the messages.
sub sketched
{
	my ($folder, %files) = @_;
	put_file("$top/$folder/$_", $files{$_}) for keys %files;
	my $messages = messages($node, "CALL sketch_directory('$top/$folder')");
	return $node->safe_psql('postgres', <<"END"), $messages;
SELECT substr(file_name, length('$top/$folder/') + 1), coalesce(split_part(skipped, '. ', 1), row_count::text)
FROM file_report() WHERE starts_with(file_name, '$top/$folder/')
END
}

my @workbooks = qw(openpyxl.xlsx libreoffice.xlsx libreoffice.xls libreoffice.ods);
my $csv = slurp_file('test/fixtures/payments.csv');
$node->safe_psql('postgres', <<"END");
CREATE TABLE payment (id bigint, name text, paid date, seen timestamp, amount numeric, code text, settled bool);
\\copy payment FROM 'test/fixtures/payments.csv' (FORMAT csv, HEADER)
END
sketched(
	'same',
	'a.csv' => $csv,
	'a.csv.gz' => packed_by('gzip', substr $csv, 0, 99) . packed_by('gzip', substr $csv, 99) . "\0\0",
	'a.csv.bz2' => packed_by('bzip2', $csv),
	'a.csv.xz' => packed_by('xz', $csv),
	'a.csv.zst' => packed_by('zstd', $csv),
	'a.zip' => zipped('año/a.csv' => $csv, 'in.zip' => zipped('a.csv.gz' => packed_by('gzip', $csv))),
	'a.tgz' => packed_by('gzip', tarred('./a.csv' => $csv)),
	'v7.tar' => without_mark(tarred('a.csv' => $csv)),
	'comment.zip' => substr(zipped('a.csv' => $csv), 0, -2) . pack('v/a', 'x' x 60_000),
	'a.jsonl' => $node->safe_psql('postgres', 'SELECT to_json(p) FROM payment p'),
	'a.json' => $node->safe_psql('postgres', 'SELECT json_agg(p) FROM payment p'),
	map { ($_ => slurp_file("test/fixtures/payments.$_")) } @workbooks);

my $signatures = $node->safe_psql('postgres', <<'END');
SELECT minhash_hashes(unnest(ARRAY[minhash_agg(id), minhash_agg(name), minhash_agg(paid), minhash_agg(seen),
                                   minhash_agg(amount), minhash_agg(code), minhash_agg(settled)])) FROM payment
END
my $rows =
	"id bigint|name text|paid date|seen timestamp without time zone|amount numeric|code text|settled boolean\n"
  . $node->safe_psql('postgres', 'SELECT id, name, paid, seen, trim_scale(amount), code, settled FROM payment');
my $of = "FROM column_catalog WHERE table_name = '$top/same/%s' ORDER BY column_number";
my $stored = $node->safe_psql('postgres', sprintf "SELECT signature, role $of", 'a.csv');
is($node->safe_psql('postgres', sprintf "SELECT minhash_hashes(signature) $of", 'a.csv'),
	$signatures, 'CSV has the hashes of the typed table');

for my $name (
	qw(a.csv a.csv.gz a.csv.bz2 a.csv.xz a.csv.zst a.zip/año/a.csv a.zip/in.zip/a.csv.gz a.tgz/a.csv
	v7.tar/a.csv comment.zip/a.csv
	a.jsonl a.json), map { "$_/Q1" } @workbooks)
{
	is($node->safe_psql('postgres', sprintf "SELECT signature, role $of", $name), $stored, "$name: signatures");
	is(loaded($node, "$top/same/$name"), $rows, "$name: rows");
}
is( loaded($node, "$_/Merged"),
	"Ward text|Residents Men bigint|Residents Women bigint|Homes bigint\nAlton|10|11|7\nBrill|20|21|15",
	"$_: merged header cells") for @workbooks;
is( $node->safe_psql('postgres', q{SELECT DISTINCT right(file_name, 7), skipped FROM file_report()
	                               WHERE skipped IS NOT NULL OR warnings <> '{}'}),
	'/Unused|sheet is empty',
	'only the empty sheets are skipped, and nothing is in doubt');

# Past a megabyte, what is unpacked goes to a temporary file.
my $long = join q{}, "id,code\n", map { "$_,c$_\n" } 1 .. 200_000;
sketched('long', 'a.zip' => zipped('first.csv' => $long, 'second.csv' => $long));
is( $node->safe_psql('postgres', q{SELECT sum(id), count(*) FILTER (WHERE code = 'c' || id)
	                               FROM read_file('a.zip/second.csv') AS t (id int, code text)}),
	'20000100000|200000', 'a long member');

my $small = "id,n\n1,2\n";
my $gzip = packed_by('gzip', $csv);
my ($report, $messages) = sketched(
	'odd',
	'checksum.csv.gz' => substr($gzip, 0, -8) . 'xxxx' . substr($gzip, -4),
	'cut.csv.gz' => substr($gzip, 0, -30),
	'cut.csv.xz' => substr(packed_by('xz', $csv), 0, -30),
	'cut.csv.zst' => substr(packed_by('zstd', $csv), 0, -30),
	'cut.csv.bz2' => substr(packed_by('bzip2', $csv), 0, -30),
	(map { ("later_$_.csv" => packed_by($_, $small) . substr packed_by($_, $small), 0, 3) } qw(bzip2 gzip xz zstd)),
	'cut.tar' => substr(tarred('a.csv' => $csv), 0, 900),
	'cut.zip' => substr(zipped('a.csv' => $csv), 0, -30),
	'flipped.zip' => zipped('a.csv' => "id,n\n7,7\n", 'b.csv' => $small) =~ s/7,7/7,8/rx,
	'names.tar' => tarred('../../up.csv' => $small, 'twice.csv' => $small, 'twice.csv' => "${small}3,4\n"),
	'none.zip' => zipped('a.pdf' => 'x', 'b.pdf' => 'x', '__MACOSX/._a.txt' => 'x'),
	'old.xls' => "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1",
	'other.xlsb' => zipped('xl/workbook.bin' => 'x'),
	'page.xlsx' => '<html>',
	'really.csv' => zipped('a.csv' => $small),
	'table.parquet' => 'PAR1',
	'text.zip' => 'Access denied',
	'LICENSE' => 'x');
is($report =~ s/(damaged|unpacked):[^\n]*/$1/grx, <<'END' =~ s/\n\z//rx, 'damage is reported, and the run goes on');
checksum.csv.gz|archive is damaged
cut.csv.bz2|archive is damaged
cut.csv.gz|archive is damaged
cut.csv.xz|archive is damaged
cut.csv.zst|archive is damaged
cut.tar|archive is damaged
cut.zip|archive is damaged
flipped.zip/a.csv|member could not be unpacked
flipped.zip/b.csv|1
later_bzip2.csv|archive is damaged
later_gzip.csv|archive is damaged
later_xz.csv|archive is damaged
later_zstd.csv|archive is damaged
names.tar/../../up.csv|1
names.tar/twice.csv|2
none.zip|it holds no file of a kind that is read
old.xls|workbook is damaged
other.xlsb|file is a binary Excel workbook, which cannot be read
page.xlsx|file is a web page, not CSV
really.csv/a.csv|1
table.parquet|file is a Parquet file, which cannot be read
text.zip|archive is damaged
END
like($messages, qr/other[.]xlsb[^\n]*soffice.*parquet[^\n]*DuckDB/sx, 'with what converts a file');
like($messages, qr/unread:[ ]2[ ][.]pdf,[ ]1[ ][.]txt,[ ]1[ ]without[ ]an[ ]extension/x, 'the rest are counted by kind');
like($messages, qr/WARNING:[^\n]*twice[.]csv":[ ]an[ ]earlier[ ]member/x, 'so is a member that another hides');
is(loaded($node, 'names.tar/../../up.csv'), "id bigint|n bigint\n1|2", 'a name is no path');
like(
	messages($node, "CALL sketch_csv_directory('$top/same', 'only_csv')"),
	qr/unread:[ ]2[ ][.]xlsx,.*[ ]1[ ][.]csv[.]bz2,.*[ ]1[ ][.]json,/x,
	'the CSV procedure counts other formats');

for my $program (qw(gzip bzip2 xz zstd))
{
	my $packed = packed_by($program, $long);
	vec($packed, 8 * (length($packed) - 500), 1) ^= 1;
	($report) = sketched($program, 'a.csv' => $packed);
	like($report, qr/archive[ ]is[ ]damaged/x, "$program: a flipped bit is found");
}

my $nested = $small;
$nested = packed_by('gzip', $nested) for 1 .. 8;
my $zeros = packed_by('gzip', "\0" x 2**23);
my $member = substr tarred('a.txt' => q{}), 0, 512;
my $named = substr tarred("\xE9" x 4000 => q{}), 0, -1024;
($report) = sketched(
	'limits',
	'deep.csv.gz' => $nested,
	'deeper.csv.gz' => packed_by('gzip', $nested),
	'many.tar.zst' => packed_by('zstd', $member x 100_001),
	'names.tar.zst' => packed_by('zstd', $named x 5000),
	'ratio.csv.gz' => $zeros x 128,
	'ratio.csv.zst' => packed_by('zstd', "\0" x 2**23) x 128,
	'size.tar' => huge(tarred('a.csv' => 'x')));
is($report, <<'END' =~ s/\n\z//rx, 'limits');
deep.csv.gz|1
deeper.csv.gz|archive is nested deeper than the limit of 8 levels
many.tar.zst|archive has more than the limit of 100000 members
names.tar.zst|archive has names that together pass the limit of 64 MB
ratio.csv.gz|archive expands past the limit of 500 times its size
ratio.csv.zst|archive expands past the limit of 500 times its size
size.tar|archive expands past the limit of 100 GB
END

# The archive, with a terabyte for the size of its first member.
sub huge
{
	my ($tar) = @_;
	substr $tar, 124, 12, pack 'Cx3Q>', 0x80, 2**40;
	return with_checksum($tar);
}

# The archive, as tar wrote it before POSIX.
sub without_mark
{
	my ($tar) = @_;
	substr $tar, 257, 255, "\0" x 255;
	return with_checksum($tar);
}

sub with_checksum
{
	my ($tar) = @_;
	substr $tar, 148, 8, q{ } x 8;
	substr $tar, 148, 7, sprintf "%06o\0", unpack '%32C512', $tar;
	return $tar;
}

put_file("$top/slow/a.csv.bz2", packed_by('bzip2', $long) x 50);
like(messages($node, "SET statement_timeout = 100; CALL sketch_directory('$top/slow')"),
	qr/ERROR:[ ]+canceling/x, 'unpacking can be cancelled');
is($node->safe_psql('postgres', 'SELECT count(*) FROM pg_ls_tmpdir()'), 0, 'no temporary file is left');
unlike(slurp_file($node->logfile), qr/leak|not[ ]closed/x, 'nor is any descriptor');

# Bytes: a second archive of one name replaces all that the first held.
sub sent
{
	my ($content) = @_;
	return sprintf q{SELECT sketch_file('sent.zip', '\x%s', 'sent');}, unpack 'H*', $content;
}
is( $node->safe_psql(
		'postgres',
		sent(zipped('a.csv' => $small, 'b.json' => '[{"x": 1}]'))
		  . sent(zipped('c.csv' => $small))
		  . q{SELECT file_name FROM file_report('sent')}),
	"3\n2\nsent.zip/c.csv",
	'an archive as bytes');

done_testing;
