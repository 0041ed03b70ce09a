# read_file and load_file, and what a run does with odd names and closed folders.
use strict;
use warnings;

use Digest::SHA qw(sha512_hex);
use Files       qw(put_file zipped messages loaded);
use PostgreSQL::Test::Utils;
use Test::More;
use TestNode qw(start_node);

my $node = start_node('file_rows');
my $top = PostgreSQL::Test::Utils::tempdir();

sub sql
{
	my ($sql) = @_;
	return $node->safe_psql('postgres', "SET client_min_messages = error; $sql");
}

sub run
{
	my ($folder, $more) = @_;
	my $messages = messages($node, "CALL sketch_directory('$top/$folder'" . ($more // q{}) . ')');
	return $messages =~ /files:[ ](.*)/x ? $1 : $messages;
}

my $long = 'Share of the population that has a very long name for its column, ';
put_file("$top/a/sales.csv",
	"Verk\xE4ufe\n\nStadt;Tag;Betrag;Zahl\nK\xF6ln;05/01/2024 10:30;1.200,50 \x80;1\nBonn;06/01/2024;7,00 \x80;<5\n"
	  . "Ulm;;NA;3.000\nSumme;;1.207,50;\n");
put_file("$top/a/names.csv", qq{"${long}men","${long}women",xmin,"x""; --",A,a\n1,2,3,4,5,6\n});
put_file("$top/a/$_/twin.csv", "id,n\n1,2\n") for qw(x y);
put_file("$top/a/empty.csv", q{});
run('a', q{, options => '{"date_order": "MDY"}'});

is( loaded($node, 'sales.csv'), <<'END' =~ s/\n\z//rx, 'rows as they were sketched, with the options of that run');
Stadt text|Tag timestamp without time zone|Betrag numeric|Zahl text
Köln|2024-05-01 10:30:00|1200.5|1
Bonn|2024-06-01 00:00:00|7|<5
Ulm|||3000
END
is( sql(<<'END'), 't', 'as text, a column has the texts that were hashed');
SELECT array_agg(minhash_hashes(signature)::text ORDER BY column_number) =
       (SELECT ARRAY[minhash_hashes(minhash_agg("Stadt"))::text, minhash_hashes(minhash_agg("Tag"))::text,
                     minhash_hashes(minhash_agg("Betrag"))::text, minhash_hashes(minhash_agg("Zahl"))::text]
        FROM read_file('sales.csv') AS t ("Stadt" text, "Tag" text, "Betrag" text, "Zahl" text))
FROM column_catalog WHERE table_name LIKE '%/sales.csv'
END
is( sql(q{SET TimeZone = 'Asia/Tokyo'; SELECT * FROM read_file('sales.csv') AS t (betrag numeric(6, 2), tag timestamptz)}),
	"1200.50|2024-05-01 19:30:00+09\n7.00|2024-06-01 09:00:00+09\n|",
	'some columns, in any order, case and type');
is( sql(<<'END'), '6|12', 'one call is scanned again for each file, and its rows are numbered');
SELECT count(*), sum(ordinality) FROM (VALUES ('sales.csv'), ('a/sales.csv')) f (name),
       ROWS FROM (read_file(name) AS ("Stadt" text, "Zahl" text)) WITH ORDINALITY t
END
my $cut = substr $long, 0, 61;
is( loaded($node, 'names.csv'),
	qq{${cut}_1 bigint|${cut}_2 bigint|xmin_3 bigint|x"; -- bigint|A bigint|a bigint\n1|2|3|4|5|6},
	'names that a table could not have');

sql(q{CREATE DOMAIN sure AS numeric NOT NULL; CREATE TABLE taken (); SELECT sketch_csv('sent.csv', 'id')});
for my $case (
	[ q{read_file('sales.csv') AS t (town text)}, 'has no column "town".*Its columns are "Stadt", "Tag"' ],
	[ qq{read_file('names.csv') AS t ("${long}men" int)}, 'more than one column like' ],
	[ q{read_file('sales.csv') AS t (zahl int)}, 'invalid input.*sales.csv", line 5, column "Zahl"' ],
	[ q{read_file('sales.csv') AS t (betrag sure)}, 'does not allow null.*line 6' ],
	[ q{read_file('twin.csv') AS t (id int)}, 'names 2 tables or files' ],
	[ q{read_file('none.csv') AS t (id int)}, 'no table or sketched file' ],
	[ q{read_file('empty.csv') AS t (id int)}, 'empty.csv" was skipped: file is empty' ],
	[ q{read_file('sent.csv') AS t (id int)}, 'cannot be read again: it came as bytes' ],
	[ q{(SELECT read_file('sales.csv')) s}, 'needs a list of columns' ])
{
	my ($from, $error) = @{$case};
	like(messages($node, "SELECT * FROM $from") =~ tr/\n/ /r, "/ERROR:.*$error/", $error);
}
like(messages($node, q{CALL load_file('sales.csv', 'taken')}), qr/already[ ]exists/x, 'no table is replaced');
is(sql(q{CALL load_file('x/twin.csv', '"a""; b"'); TABLE "a""; b"}), '1|2', 'a table of any name');

sql('CREATE ROLE clerk; CREATE SCHEMA AUTHORIZATION clerk; GRANT SELECT ON column_catalog TO clerk');
like(messages($node, "SET ROLE clerk; $_"), qr/needs[ ]the[ ]privileges[ ]of[ ]pg_read_server_files/x, "denied: $_")
  for q{SELECT * FROM read_file('x/twin.csv') AS t (id int)}, q{CALL load_file('x/twin.csv', 'mine')};
is(sql(q{GRANT pg_read_server_files TO clerk; SET ROLE clerk; CALL load_file('x/twin.csv', 'mine'); TABLE clerk.mine}),
	'1|2', 'pg_read_server_files is enough');

put_file("$top/a/x/twin.csv", "n,day\n7,01/02/2024\n");
is(loaded($node, 'x/twin.csv'), "n bigint|day date\n7|2024-01-02", 'a changed file is read as it is now');
like(messages($node, q{SELECT * FROM read_file('x/twin.csv') AS t (n int)}), qr/has[ ]changed/x, 'with a notice');
unlink "$top/a/x/twin.csv";
like(messages($node, q{CALL load_file('x/twin.csv', 't')}), qr/is[ ]gone/x, 'a file that is gone');

# Release 1.0's state has the options in place of the reader's version.
sql(q{UPDATE column_catalog SET source_state = regexp_replace(source_state, 'reader.*', '(,,,,,,,,,,,,,f,1024,)')
      WHERE table_name LIKE '%/sales.csv'});
like(messages($node, q{CALL load_file('sales.csv', 't')}), qr/another[ ]release/x, 'a file from release 1.0');
is(run('a', q{, options => '{"date_order": "MDY", "size": 0, "quote": null}'}),
	'1 sketched, 0 skipped, 3 unchanged, 1 forgotten', 'is read again by the next run');

my $small = "id,n\n1,2\n";
my $names = "SELECT substr(file_name, length('$top/%s/') + 1), row_count, skipped FROM file_report('%1\$s')";
put_file("$top/b/a.zip", zipped('one.csv' => $small, 'two.csv' => $small, 'stops.txt' => $small));
put_file("$top/b/$_/in.csv", $small) for qw(closed unsearchable);
is(run('b', q{, 'b'}), '4 sketched, 0 skipped, 0 unchanged, 0 forgotten', 'an archive and two folders');
chmod 0, "$top/b/closed";
chmod oct 400, "$top/b/unsearchable";
is(run('b', q{, 'b'}), '0 sketched, 2 skipped, 2 unchanged, 0 forgotten', 'the folders cannot be read');
is(sql(sprintf $names, 'b'), <<'END' =~ s/\n\z//rx, 'and their files are kept');
a.zip/one.csv|1|
a.zip/two.csv|1|
closed||could not open directory: Permission denied
closed/in.csv|1|
unsearchable/in.csv|1|could not read file: Permission denied
END
chmod oct 700, "$top/b/closed", "$top/b/unsearchable";
put_file("$top/b/a.zip", zipped('two.csv' => $small, 'stops.txt' => $small));
run('b', q{, 'b', '[.](zip|txt|csv)$'});
is(sql(sprintf $names, 'b'), "a.zip/stops.txt|1|\na.zip/two.csv|1|\nclosed/in.csv|1|\nunsearchable/in.csv|1|",
	'a member that has gone is forgotten, and a pattern picks another');

put_file("$top/c/caf\xE9.csv", $small);
put_file("$top/c/caf\\xE9.csv", "${small}3,4\n");
run('c', q{, 'c'});
is(sql(sprintf $names, 'c'), "caf\\x5CxE9.csv|2|\ncaf\\xE9.csv|1|", 'a byte and its escape are two names');
is(run('c', q{, 'c'}), '0 sketched, 0 skipped, 2 unchanged, 0 forgotten', 'which stay');
is(sql(q{SELECT count(*) FROM read_file('caf\xE9.csv', 'c') AS t (id int)
         UNION ALL SELECT count(*) FROM read_file('caf\x5CxE9.csv', 'c') AS t (id int)}), "1\n2", 'and lead to their files');

my $deep = join q{/}, map { substr sha512_hex($_) . sha512_hex(-$_), 0, 240 } 1 .. 13;
put_file("$top/d/$_.csv", $small) for 'a', "m/$deep/x", 'z';
run('d', q{, 'd'});
is(sql(q{SELECT right(file_name, 5), coalesce(row_count = 1, skipped LIKE '%too long%') FROM file_report('d')}),
	"a.csv|t\nx.csv|t\nz.csv|t", 'a very long path is sketched or reported, and the run goes on');

put_file("$top/e/ą.csv", "id,żal\n1,05/01/2024\n");
put_file("$top/e/ę.csv", q{});
sql('CREATE SCHEMA e; CREATE TABLE e."mąż" (id int); CREATE TABLE e.z (id int)');
my $messages = messages($node,
	"SET client_encoding = WIN1252; CALL sketch_directory('$top/e', 'e'); CALL sketch_tables('{e}', 'e')");
like($messages, qr/U[+]0105[.]csv":[ ]column[ ]"U[+]017Cal".*2[ ]of[ ]2,[ ]e[.]z/sx,
	'names that the client cannot show end no run');

put_file("$top/g/a.csv", "id,name\n1,Ann\n");
run('g', q{, 'g', options => '{"normalize": true}'});
my $mismatch = qr/WARNING:[^\n]*a[.]csv"[ ]was[ ]sketched[ ]with[ ]"normalize"/x;
like(messages($node, q{SELECT sketch_csv('b.csv', 'id', 'g', "normalize" => true)}), qr/\A(?!.*normalize)/sx,
	'files that agree on "normalize"');
sql(q{DELETE FROM g WHERE table_name = 'b.csv'});
like(messages($node, $_), $mismatch, 'and files that do not')
  for q{SELECT sketch_csv('b.csv', 'id', 'g')}, "CALL sketch_directory('$top/c', 'g')";

$node->safe_psql('postgres', q{CREATE DATABASE latin ENCODING 'LATIN1' LOCALE 'C' TEMPLATE template0});
put_file("$top/f/a.json", '[{"n\u00e9": "Zo\u00eb \u20ac"}]');
my (undef, $output, $warnings) = $node->psql('latin', <<"END");
SET client_encoding = UTF8; CREATE EXTENSION lshensemble; CALL sketch_directory('$top/f');
SELECT * FROM read_file('a.json') AS t (né text);
END
is($output, 'Zoë U+20AC', 'a LATIN1 database');
like($warnings, qr/WARNING:[^\n]*encoding[ ]lacks/x, 'is told what it lacks');

done_testing;
