# Parquet keeps its names, types and rows, and a folder of parts is one table.
use strict;
use warnings;

use Command    qw(enter_new_folder lshensemble succeeds value program_path);
use File::Path qw(make_path);
use Files      qw(put_file);
use IPC::Run   ();
use Test::More;

plan skip_all => 'duckdb is not on PATH' if !program_path('duckdb');

sub duckdb
{
	my ($sql) = @_;
	IPC::Run::run([ 'duckdb', '-bail' ], '<', \$sql) or die "duckdb failed\n";
	return;
}

# read_by(ROUTINE, NAME, COLUMN...) returns the rows as a text.
sub read_by
{
	my ($routine, $name, @columns) = @_;
	return value(sprintf q{SELECT string_agg(t::text, '') FROM %s('%s') AS t (%s)}, $routine, $name, join q{,}, map { "$_ text" } @columns);
}

sub sources
{
	return value(q{SELECT string_agg(regexp_replace(file_name, '.*/data/', '') || ' ' || coalesce(row_count, -1), ', ') FROM file_report()});
}

enter_new_folder();
make_path(map { "data/$_" } qw(spark tables two/year=2020 delta/_delta_log));
duckdb(<<'END');
COPY (FROM (VALUES ('item', 'colour'), ('---', '---'), (NULL, NULL), ('', 'NA'), ('Total', '3')) v (item, colour)) TO 'data/rows.parquet';
COPY (FROM (VALUES (1.234, '2,5', 'dor\xC3\xA9'::blob, TIMESTAMPTZ '2024-01-25 10:30:00+01', true, [1, 2], 12345678901234567890.10),
                   (5, '3.10', '\x00\xFF'::blob, NULL, false, NULL, NULL)) v (n, text, bytes, seen, "end", list, long)) TO 'data/types.parquet';
COPY (FROM (VALUES ('lamp', 2020, 'a/b', 10), ('lamp', 2021, NULL, 20)) v (item, year, shop, sold)) TO 'data/hive' (FORMAT parquet, PARTITION_BY (year, shop));
COPY (SELECT 1 AS id) TO 'data/spark/part-2.parquet';
COPY (SELECT 'x' AS added, 2 AS id) TO 'data/spark/part-10.parquet';
COPY (SELECT 1 AS id) TO 'data/tables/towns.parquet';
COPY (SELECT 1 AS id) TO 'data/tables/data_2024.parquet';
COPY (SELECT 1 AS id) TO 'data/two/year=2020/a.parquet';
COPY (SELECT 1 AS id) TO 'data/two/year=2020/b.parquet';
COPY (SELECT 1 AS id) TO 'data/delta/part-0.parquet';
END
put_file('data/spark/_SUCCESS', q{});
put_file('data/hive/README.md', 'Sales by year');
{
	local $ENV{PATH} = '/nonexistent';
	like((lshensemble(qw(add data)))[2], qr/hive":[ ]folder[ ]has[ ]a[ ]Parquet[ ]file/x, 'a folder of parts needs duckdb too');
}
succeeds(qw(add data));

is( sources(),
	'delta/part-0.parquet 1, hive 2, rows.parquet 5, spark 2, tables/data_2024.parquet 1, tables/towns.parquet 1, '
	  . 'two/year=2020/a.parquet 1, two/year=2020/b.parquet 1, types.parquet 2',
	'only the parts of one table are one source');
is(read_by(qw(read_cells rows.parquet item colour)), '(item,colour)(---,---)(,)("",NA)(Total,3)', 'no row is taken for a header, a rule or a total');
is( read_by(qw(read_file types.parquet n text bytes seen "end" list long)),
	'(1.234,"2,5",doré,"2024-01-25 09:30:00",true,"[1, 2]",12345678901234567890.1)(5,3.10,"\\\\x00ff",,false,,)',
	'values keep their types');
like(value(q{SELECT string_agg(file_name || ': ' || w, '') FROM file_report(), unnest(warnings) w}),
	qr{\A[^:]*/spark:[ ]the[ ]parts[ ]differ[^/]*\z}x, 'and only unlike parts are in doubt');
is(read_by(qw(read_cells hive item year shop sold)), '(lamp,2020,a/b,10)(lamp,2021,,20)', 'the paths give columns');
is(read_by(qw(read_cells spark id added)), '(1,)(2,x)', 'parts come in order, and their columns by name');

put_file('shelves.csv', "item,shelf\nlamp,1\n");
is( succeeds(qw(join data/hive item --with shelves.csv)),
	"item,sold,year,shop,shelf\nlamp,10,2020,a/b,1\nlamp,20,2021,,1\n",
	'a folder of parts is a source of join');
like(succeeds(qw(find data/hive item)), qr/^shelves[.]csv[ ]/mx, 'and of find');

duckdb(q{COPY (SELECT 3 AS id) TO 'data/spark/part-11.parquet'});
succeeds(qw(add data));
is(read_by(qw(read_cells spark id)), '(1)(2)(3)', 'a new part is a change');
put_file('data/spark/part-12.parquet', "PAR1\x15 and no more");
like((lshensemble(qw(add data)))[2], qr/skipped[ ]"[^"]*spark"/x, 'a damaged part gives no short table');

done_testing;
