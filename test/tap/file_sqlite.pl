# An SQLite file is a source for each table, with the keys that it declares.
# It is never written to, whatever state it is in.
use strict;
use warnings;

use Files    qw(put_file packed_by zipped sqlite messages loaded);
use IPC::Run ();
use PostgreSQL::Test::Utils;
use Test::More;
use TestNode qw(start_node);

my $node = start_node('file_sqlite');
my $top = PostgreSQL::Test::Utils::tempdir();

sub answer
{
	my ($sql) = @_;
	return $node->safe_psql('postgres', $sql);
}

sub folder_content
{
	my ($folder) = @_;
	return { map { ($_ => slurp_file($_)) } glob "$folder/*" };
}

# Returns an sqlite3 that has run the statements, and keeps the database open.
sub holding
{
	my ($path, $sql) = @_;
	my ($input, $output) = ("$sql SELECT 'done';\n", q{});
	my $run = IPC::Run::start([ 'sqlite3', '-bail', $path ], \$input, \$output, IPC::Run::timeout(180));
	$run->pump while $output !~ /done/x;
	return $run;
}

sqlite("$top/a/shop.sqlite", <<'END');
CREATE TABLE "the ""shop""" (id INTEGER PRIMARY KEY AUTOINCREMENT, code TEXT UNIQUE, opened, twice AS (2 * id) STORED, thrice AS (3 * id));
CREATE UNIQUE INDEX by_expression ON "the ""shop""" (lower(code));
CREATE UNIQUE INDEX some_rows ON "the ""shop""" (opened) WHERE id > 1;
INSERT INTO "the ""shop""" VALUES (1, '3.10', '2024-01-25'), (2, 'NA', NULL);
CREATE TABLE shelf (place INT, shop INT REFERENCES "THE ""SHOP""", PRIMARY KEY (shop, place)) WITHOUT ROWID;
INSERT INTO shelf VALUES (1, 1), (2, 2);
CREATE TABLE item (shop INT, place INT, maker INT REFERENCES gone, FOREIGN KEY (SHOP, place) REFERENCES shelf);
CREATE TABLE odd (a, b);
INSERT INTO odd VALUES ('a', 'b'), ('---', '---'), (NULL, NULL), ('', 0.1), (x'00ff', 9007199254740993),
                       (CAST(x'e9' AS text), 1.234), ('Total', 3);
CREATE VIEW endless AS WITH RECURSIVE r (n) AS (SELECT 1 UNION ALL SELECT n FROM r) SELECT * FROM r;
CREATE VIRTUAL TABLE words USING fts4 (body);
END
my $shop = slurp_file("$top/a/shop.sqlite");
my $messages = messages($node, "CALL sketch_directory('$top/a')");

is(loaded($node, 'shop.sqlite/the "shop"'), "id bigint|code text|opened date|twice bigint|thrice text\n1|3.10|2024-01-25|2|\n2|NA||4|", 'values keep their types');
is( answer(q{SELECT quote_nullable(a), b FROM read_cells('shop.sqlite/odd') AS t (a text, b text)}),
	"'a'|b\n'---'|---\nNULL|\n''|0.1\nE'\\\\x00ff'|9007199254740993\nE'\\\\xe9'|1.234\n'Total'|3",
	'no row is taken for a header, a rule or a total');
like($messages, qr/odd":[ ]line[ ]6:[ ]a[ ]text[ ]is[ ]not[ ]valid/x, 'text that is not valid');
like($messages, qr/WARNING:[^\n]*"thrice"[ ]is[ ]computed/x, 'no expression is run');
like($messages, qr/skipped[ ]"[^"]*words":[ ]table[ ]is[ ]virtual/x, 'a virtual table');
is(answer(q{SELECT count(*) FROM file_report() WHERE file_name ~ '/(endless|sqlite_sequence)$'}), 0, 'no view is run');
is( answer(q{SELECT column_name, key_kind FROM column_catalog WHERE table_name ~ '/(the|shelf|item)' AND key_kind IS NOT NULL ORDER BY 1}),
	"code|unique\nid|primary", 'keys of one column');
is( answer(q{SELECT details #> '{file,keys}', details #> '{file,references}' FROM column_catalog
	         WHERE table_name ~ '/(shelf|item)$' AND column_number = 1 ORDER BY table_name}) =~ s{\Q$top\E/a/}{}grx,
	qq{[]|[{"target": "shop.sqlite/shelf", "columns": ["shop", "place"], "target_columns": ["shop", "place"]}]\n}
	  . '[{"columns": ["shop", "place"], "primary": true}]|'
	  . '[{"target": "shop.sqlite/the \"shop\"", "columns": ["shop"], "target_columns": ["id"]}]',
	'keys of several, and foreign keys');
is(answer(q{SELECT DISTINCT value_kind, row_count FROM column_catalog WHERE table_name ~ '/item$'}), 'integer|0', 'an empty table has its declared types');

sqlite("$top/h/json.db", <<'END');
CREATE TABLE t (doc CHECK (json_valid(doc)), n AS (json_extract(doc, '$.n')) STORED, m AS (json_extract(doc, '$.n')));
CREATE INDEX by_n ON t (json_extract(doc, '$.n'));
INSERT INTO t VALUES ('{"n":5}');
END
messages($node, "CALL sketch_directory('$top/h')");
is(loaded($node, 'json.db/t'), qq[doc text|n bigint|m text\n{"n":5}|5|], 'a schema may mention functions on JSON, which are not run');

put_file("$top/b/packed.db.gz", packed_by('gzip', $shop));
put_file("$top/b/cut.db", substr $shop, 0, 5000);
put_file("$top/b/other.db", 'not a database');
put_file("$top/b/page.db", substr($shop, 0, 4096) . 'x' x 4096 . substr $shop, 8192);
my $long = 'x' x 100_000;
sqlite("$top/b/swollen.db", <<"END");
CREATE TABLE t (n); INSERT INTO t SELECT value FROM generate_series(1, 2000);
ALTER TABLE t ADD b DEFAULT '$long';
END
my $before = folder_content("$top/b");
$messages = messages($node, "CALL sketch_directory('$top/b')");
is(loaded($node, 'packed.db.gz/shelf'), "place bigint|shop bigint\n1|1\n2|2", 'a compressed database');
like($messages, qr/skipped[ ]"[^\n]*\Q$_->[0]\E":[^\n]*\Q$_->[1]\E/x, "$_->[0] is refused")
  for [ 'cut.db', 'database is damaged' ], [ 'page.db/the "shop"', 'database is damaged' ],
  [ 'other.db', 'no SQLite database' ], [ 'swollen.db/t', 'limit of 500 times' ];
is_deeply(folder_content("$top/b"), $before, 'and nothing is written');

sqlite("$top/c/live.db", 'CREATE TABLE t (n); INSERT INTO t VALUES (1);');
my $writer = holding("$top/c/live.db", 'BEGIN EXCLUSIVE;');
like(messages($node, "CALL sketch_directory('$top/c')"), qr/live[.]db":[ ]database[ ]is[ ]locked/x, 'a locked database');
$writer->finish;
messages($node, "CALL sketch_directory('$top/c')");
is(loaded($node, 'live.db/t'), "n bigint\n1", 'is read by the next run');

$writer = holding("$top/c/live.db", 'PRAGMA cache_size = 1; BEGIN; INSERT INTO t SELECT zeroblob(4000) FROM generate_series(1, 50);');
put_file("$top/d/crashed.db$_", slurp_file("$top/c/live.db$_")) for q{}, '-journal';
$writer->finish;
$before = folder_content("$top/d");
like(messages($node, "CALL sketch_directory('$top/d')"), qr/transaction[ ]that[ ]is[ ]not[ ]finished/x, 'a database whose writer crashed');
is_deeply(folder_content("$top/d"), $before, 'is not mended');
put_file("$top/f/crashed.zip", zipped(map { ("crashed.db$_" => $before->{"$top/d/crashed.db$_"}) } q{}, '-journal'));
like(messages($node, "CALL sketch_directory('$top/f')"), qr/skipped .* middle[ ]of[ ]a[ ]transaction/x, 'nor is it read from an archive');

sqlite("$top/c/live.db", 'PRAGMA journal_mode = WAL;');
$before = folder_content("$top/c");
unlike(messages($node, "CALL sketch_directory('$top/c')"), qr/WARNING/x, 'one that keeps a log');
is_deeply(folder_content("$top/c"), $before, 'gets no file beside it');
$writer = holding("$top/c/live.db", 'INSERT INTO t VALUES (2); BEGIN; INSERT INTO t VALUES (3);');
messages($node, "CALL sketch_directory('$top/c')");
is(answer(q{SELECT row_count FROM file_report() WHERE file_name ~ 'live.db/t'}), 2, 'what is committed to the log is a change');
is(loaded($node, 'live.db/t'), "n bigint\n1\n2", 'and is read');
put_file("$top/g/open.zip", zipped(map { ("open.db$_" => slurp_file("$top/c/live.db$_")) } q{}, '-wal'));
unlike(messages($node, "CALL sketch_directory('$top/g')"), qr/WARNING/x, 'an archive may have the log');
is(loaded($node, 'open.zip/open.db/t'), "n bigint\n1\n2", 'which is read there too');
symlink "$top/c/live.db", "$top/link.db" or die "symlink: $!\n";
messages($node, "CALL sketch_directory('$top/link.db')");
is(loaded($node, 'link.db/t'), "n bigint\n1\n2", 'through a link too');
like(messages($node, "SELECT sketch_file('sent.db', pg_read_binary_file('$top/c/live.db'))"),
	qr/WARNING:[^\n]*without[ ]its[ ]-wal/x, 'or is said to be missing');
$writer->finish;

sqlite("$top/e/slow.db", <<"END");
CREATE TABLE t (n); INSERT INTO t SELECT value FROM generate_series(1, 1000000);
ALTER TABLE t ADD b DEFAULT '$long';
END
like(messages($node, "SET statement_timeout = 100; CALL sketch_directory('$top/e')"), qr/ERROR:[ ]+canceling/x, 'reading can be cancelled');
unlike(slurp_file($node->logfile), qr/leak|not[ ]closed/x, 'no descriptor is left');

done_testing;
