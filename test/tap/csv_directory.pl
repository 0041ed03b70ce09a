# A run over a directory: what it reads, skips and forgets, and who may run it.
use strict;
use warnings;

use File::Path qw(make_path);
use POSIX      qw(mkfifo);
use PostgreSQL::Test::Utils;
use Test::More;
use TestNode qw(start_node);

my $node = start_node('csv_directory');
my $top = PostgreSQL::Test::Utils::tempdir();
my $folder = "$top/open data";

sub put
{
	my ($name, $content) = @_;
	unlink "$folder/$name";
	append_to_file("$folder/$name", $content);
	return;
}

# Returns the messages of a run.
sub run
{
	my ($arguments, $before) = @_;
	my (undef, undef, $messages) = $node->psql('postgres',
		($before // q{}) . "CALL sketch_csv_directory('$folder'" . ($arguments // q{}) . ')');
	return $messages;
}

sub summary
{
	my @arguments = @_;
	my $messages = run(@arguments);
	return $messages =~ /files:[ ](.*)/x ? $1 : $messages;
}

sub report
{
	my ($fields) = @_;
	return $node->safe_psql('postgres',
		"SELECT replace(file_name, '$folder/', ''), $fields FROM csv_report()");
}

make_path("$folder/2024/q1", "$folder/locked", "$folder two");
put('a.csv', "id,name\n1,x\n2,y\n");
put('2024/q1/a.CSV', "id;paid\n1;05/01/2024\n");
put("caf\xe9.tsv", "id\tn\n1\t2\n");
put('empty.csv', q{});
put('page.csv', '<!DOCTYPE html>');
put('sheet.csv', "PK\3\4xl/workbook.xml");
put('secret.csv', "id\n1\n");
put('readme.txt', "id,n\n1,2\n");
put('../open data two/b.csv', "id\n1\n");
chmod 0, "$folder/secret.csv", "$folder/locked";
mkfifo("$folder/pipe.csv", oct 600) or die "mkfifo: $!\n";
symlink $folder, "$folder/loop" or die "symlink: $!\n";

my $messages = run();
like($messages, qr/reading[ ]file[ ]1[ ]of[ ]10:/x, 'progress is shown');
like(
	$messages,
	qr{WARNING:[ ]+file[ ]"[^"]*/q1/a.CSV":[ ]column[ ]"paid".*date_order}x,
	'a doubt names the file, the column and the option');
is( report(q{row_count, split_part(skipped, '.', 1)}), <<'END' =~ s/\n\z//rx, 'a line for each file');
2024/q1/a.CSV|1|
a.csv|2|
caf\xE9.tsv|1|
empty.csv||file is empty
locked||could not open directory: Permission denied
loop||links to directories are not followed
page.csv||file is a web page, not CSV
pipe.csv||file is not a regular file
secret.csv||could not read file: Permission denied
sheet.csv||archive is damaged: its directory is missing, as when it is cut short
END

my $times = report('sketched_at') =~ s/^(?:locked|loop|pipe|secret).*\n//grmx;
is(summary(), '0 sketched, 4 skipped, 6 unchanged, 0 forgotten',
	'a second run tries only what it could not open');
is(report('sketched_at') =~ s/^(?:locked|loop|pipe|secret).*\n//grmx,
	$times, 'and leaves the rest alone');

# Neither a sibling of like name nor bytes passed in belong to the folder.
$node->safe_psql('postgres',
	"CALL sketch_csv_directory('$folder two'); SELECT sketch_csv('$folder/sent.csv', 'id')");
unlink map { "$folder/$_" } qw(loop pipe.csv page.csv sheet.csv empty.csv), "caf\xe9.tsv";
rmdir "$folder/locked";
chmod oct 600, "$folder/secret.csv";
my $modified = (stat "$folder/a.csv")[9];
put('a.csv', "id,town\n3,x\n4,y\n");
utime $modified, $modified, "$folder/a.csv";
is(summary(), '2 sketched, 0 skipped, 1 unchanged, 7 forgotten', 'changes are found');
is( report('column_count'),
	"$folder two/b.csv|1\n2024/q1/a.CSV|2\na.csv|2\nsecret.csv|1\nsent.csv|1",
	'only files gone from the folder are forgotten');
is( $node->safe_psql(
		'postgres',
		"SELECT minhash_hashes(signature) = minhash_hashes(minhash_of(ARRAY[3, 4])) FROM column_catalog
		 WHERE table_name = '$folder/a.csv' AND column_name = 'id'"),
	't',
	'a change that keeps size and time is seen');

is( summary(q{ || '/./', pattern => 'q1/|txt$', date_order => 'MDY'}),
	'2 sketched, 0 skipped, 0 unchanged, 0 forgotten',
	'a pattern picks files, and new options read them again');
is(report('cardinality(warnings)') =~ s/.*[|]0\n?//grx, q{}, 'the doubt is settled');
like(run(q{, date_order => 'soon'}), qr/\A[^\n]*ERROR:[ ]+invalid[ ]value/x,
	'a bad option stops the run');
like(run(q{ || '/missing'}), qr/ERROR:[ ]+could[ ]not[ ]open[ ]directory/x, 'so does a bad path');
is( summary(q{, 'other'}, 'BEGIN; SET search_path = public, pg_catalog;'),
	'3 sketched, 0 skipped, 0 unchanged, 0 forgotten',
	'it runs inside a transaction');

$node->safe_psql('postgres', 'CREATE ROLE clerk; CREATE SCHEMA AUTHORIZATION clerk');
my $as_clerk = 'SET ROLE clerk;';
my $denied = qr/permission[ ]denied[ ]to[ ]read[ ]the[ ]server/x;
like(run(q{, 'mine'}, $as_clerk), $denied, 'other roles may not read the disk');
like(($node->psql('postgres', "$as_clerk CALL sketch_directory('$folder', 'mine')"))[2],
	$denied, 'nor through the procedure for all formats');
is( $node->safe_psql(
		'postgres', <<"END"), '2', 'but may pass the bytes from psql');
$as_clerk
\\set content `base64 < '$folder/a.csv'`
SELECT sketch_csv('a.csv', decode(:'content', 'base64'), 'mine');
END
$node->safe_psql('postgres', 'GRANT pg_read_server_files TO clerk');
is( summary(q{, 'mine'}, $as_clerk),
	'3 sketched, 0 skipped, 0 unchanged, 0 forgotten',
	'pg_read_server_files is enough');

$node->safe_psql('postgres', q{CREATE DATABASE latin ENCODING 'LATIN1' LOCALE 'C' TEMPLATE template0});
is( $node->safe_psql(
		'latin', <<'END'), 'U+20AC|t', 'a LATIN1 database gives the same signatures');
CREATE EXTENSION lshensemble;
SELECT column_name, signature = minhash_of(ARRAY[U&'Montr\00E9al'])
FROM minhash_csv('\xe282ac0a4d6f6e7472c3a9616c', header_line => 1);
END

put('notes.txt', "id,name\n1,x\n");
put('notes.txt.csv', "id,name\n1,x\n");
for my $name ('notes.txt.csv', 'notes.txt')
{
	my (undef, undef, $messages) = $node->psql('postgres', "CALL sketch_directory('$folder/$name', 'single')");
	like($messages, qr/1[ ]sketched,[ ]0[ ]skipped,[ ]0[ ]unchanged,[ ]0[ ]forgotten/x, "the path of one file reads it: $name");
}

make_path("$folder/aside/below");
put($_, "id,name\n1,x\n") for 'aside/.nosketch', 'aside/below/b.csv';
my $aside = q{SELECT count(*) FROM file_report('marked') WHERE file_name ~ 'aside'};
is($node->safe_psql('postgres', "CALL sketch_directory('$folder', 'marked'); $aside"), 0, 'a marked folder is not entered');
is($node->safe_psql('postgres', "CALL sketch_directory('$folder/aside', 'marked'); $aside"), 1, 'unless it is named');

done_testing;
