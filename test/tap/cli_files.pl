# The command on a folder, from add to join: its formats, awkward names and
# cells, and its errors.
use strict;
use warnings;

use Command  qw(enter_new_folder lshensemble succeeds fails rows program_path);
use Files    qw(put_file zipped);
use IPC::Run ();
use PostgreSQL::Test::Utils;
use Test::More;

my $top = enter_new_folder();
my @towns = map { "Town $_" } 'A' .. 'T';
my $odd = qq{l'\xc3\xa9t\xc3\xa9 "<script>" \$(x).v2.csv};
my $odd_column = qq{the "<b>" \xc3\xa9's.name};

sub census
{
	my ($residents) = @_;
	return join q{}, "place,year,residents\n", map { ("$_,2023,1\n", "$_,2024,$residents\n") } @towns;
}

sub names
{
	my @arguments = @_;
	return [ sort map { $_->{table_name} =~ s{^\Q$top\E/}{}rx } rows('find', @arguments) ];
}

put_file('data/census.csv', census(500));
put_file("data/$odd", join q{}, qq{"the ""<b>"" \xc3\xa9's.name",may\xc2\x9b31mor\n}, map { "$_,Mr\e[2J$_\n" } @towns);
put_file("data/caf\xe9.csv", "river,km\nArle,41\nBrenn,118\n");
put_file('data/one.zip', zipped('parks.csv' => join q{}, "town,parks\n", map { "$_,3\n" } @towns[ 0 .. 9 ]));
put_file('data/empty.csv', q{});
put_file('sales.csv', "town,year,note,change\n" . <<'CSV');
Town A,2024,=1+1,-5
Town B,2024,@SUM(A1),-0.25
Town C,2023,-2+3,7
Town D,2024,"a;b ""c""",8
Town E,2024,+x,9
Nowhere,2024,,10
CSV

like(succeeds('--help'), qr/^Examples:/mx, 'there is help');
like(succeeds('--version'), qr/^lshensemble[ ]\d/x, 'and a version');
fails([], 2, qr/no[ ]command .* --help/sx, 'a command is needed');
fails([qw(find a --schema b)], 2, qr/find[ ]has[ ]no[ ]option[ ]--schema/x, "another command's option is refused");
fails([qw(find a --threshold 80)], 2, qr/from[ ]0[ ]to[ ]1/x, 'and a wrong value');
fails([qw(add data missing.csv)], 1, qr/no[ ]file[ ]or[ ]folder[ ]"missing.csv" .* hint:/sx, 'a missing file is named');
fails(['status'], 1, qr/no[ ]store .* lshensemble[ ]add/sx, 'and has made no store');

my ($status, $output, $messages) = lshensemble(qw(add data));
like($output, qr/^data\s+files\s+4\s+9\s+72\s+1\s/mx, 'add sums up a folder');
like($messages, qr/warning:[ ]skipped[ ].*empty.csv/x, 'warns of what it skips');
unlike($messages, qr/reading[ ]file|\r/x, 'and shows progress to a terminal only');
like((lshensemble('add'))[2], qr/0[ ]sketched,[ ]0[ ]skipped,[ ]5[ ]unchanged/x, 'the next run reads nothing');

my ($best) = rows(qw(find sales.csv town year));
is_deeply(
	[ @{$best}{qw(table_name key_columns added_columns)} ],
	[ "$top/data/census.csv", [qw(place year)], ['residents'] ],
	'find takes a file that was never added');
is_deeply(names(qw(sales.csv town)), [ 'data/census.csv', "data/$odd", 'data/one.zip/parks.csv' ], 'all that join');
is_deeply(names(qw(sales.csv town --threshold 0.9)), [], 'above a threshold');
is_deeply(names(qw(sales.csv town --about parks)), ['data/one.zip/parks.csv'], 'on a subject');
is(scalar rows(qw(find sales.csv town --limit 1 --estimate)), 1, 'up to a limit');
like(succeeds(qw(find sales.csv town year)), qr{^data/census.csv\s+place,[ ]year\s+83%\s+1.0\s+0[.][1-9]\d\s+residents$}mx, 'as a table');
fails([qw(find sales.csv twon)], 1, qr/"twon" .* "town",[ ]"year",[ ]"note",[ ]"change"/sx, 'a wrong column lists the right ones');
fails([qw(find nothing.csv town)], 1, qr/"nothing.csv" .* hint:/sx, 'a wrong source');

my @join = qw(join sales.csv town year --with census.csv);
is(succeeds(@join), <<'CSV', 'join keeps every row; formulas are text, and negative numbers are numbers');
town,year,note,change,residents
Town A,2024,"'=1+1",-5,500
Town B,2024,"'@SUM(A1)",-0.25,500
Town C,2023,"'-2+3",7,1
Town D,2024,"a;b ""c""",8,500
Town E,2024,"'+x",9,500
Nowhere,2024,,10,
CSV
like(succeeds(@join, '--raw'), qr/^Town[ ]A,2024,=1[+]1,-5,500$/mx, '--raw leaves the cells');
is_deeply((rows(@join))[3], { town => 'Town D', year => 2024, note => 'a;b "c"', change => 8, residents => 500 }, 'so does JSON');
like((lshensemble(qw(join sales.csv town --with census.csv)))[2], qr/rows[ ]are[ ]repeated/x, 'a join that multiplies says so');
like(succeeds(qw(join sales.csv town --with data/one.zip)), qr/^Town[ ]A,.*,3$/mx, 'an archive stands for its only table');
fails([qw(join sales.csv note --with census.csv)], 1, qr/none[ ]of[ ]the[ ]keys/x, 'a join without a match');
unlink 'data/census.csv';
fails(\@join, 1, qr/census.csv"[ ]cannot[ ]be[ ]read .* gone .* Put[ ]it[ ]back/sx, 'a file that has gone since it was added');
put_file('data/census.csv', census(600));
like(succeeds(qw(join sales.csv town year --with data/census.csv)), qr/,600$/mx, 'a changed file is read as it is');

my @odd_join = ('join', "data/$odd", $odd_column, qw(--with parks.csv));
is((rows(@odd_join))[0]{"may\xc2\x9b31mor"}, "Mr\e[2JTown A", 'awkward names and cells pass through');
unlike(succeeds(@odd_join, '--format=table') . (lshensemble('find', $odd, 'x'))[2], qr/\e|\xc2\x9b/x, 'no table or message has an escape');
IPC::Run::run([ 'lshensemble', @odd_join ], '>pty>', \$output);
ok($output =~ /\\x1B\[2JTown/x && $output !~ /\e|\xc2\x9b/x, 'nor has CSV on a terminal') or diag $output;
is_deeply([ map { $_->{column} } rows('status', "data/caf\xe9.csv") ], [qw(river km)], 'a name that is not UTF-8');

succeeds('reject', 'sales.csv.town', "$odd.$odd_column");
is_deeply(names(qw(sales.csv town)), [ 'data/census.csv', 'data/one.zip/parks.csv' ], 'a rejected join is left out');
like(succeeds('status'), qr/^sales.csv.town\s+data.\Q$odd.$odd_column\E\s+rejected$/mx, 'status lists it');
succeeds('forget', 'sales.csv.town', "$odd.$odd_column");
is(scalar @{ names(qw(sales.csv town)) }, 3, 'forget undoes it');

like(succeeds('map'), qr/^\s+1\s+town\s+4\s+20\s+place/mx, 'map shows the families');
is(scalar(grep { $_->{family} == 1 } rows(qw(map data))), 3, 'of one folder too');
succeeds(qw(map -o map.html));
ok(slurp_file('map.html') =~ /u003cscript>/x && slurp_file('map.html') !~ /"<script>/x, 'the page has the names as text');
succeeds(qw(map -o map.sql));
unlike(slurp_file('map.sql'), qr/^(?!--|$)/mx, 'the script for files has only comments');
fails([qw(map -o map.doc)], 2, qr/gives[ ]no[ ]format/x, 'an unknown extension');
fails([ @join, qw(-o rows.xlsx) ], 2, qr/gives[ ]no[ ]format/x, 'for join too');
succeeds(@join, qw(-o rows.dat --format csv));
is(slurp_file('rows.dat'), succeeds(@join), 'unless it is told the format');

put_file('kept.csv', 'as it was');
fails([ @join, qw(-o /dev/full) ], 1, qr/No[ ]space[ ]left .* Free[ ]some[ ]space/sx, 'a full disk');
fails([ @join, qw(-o nowhere/x.csv) ], 1, qr{nowhere/x.csv .* hint:}sx, 'a missing folder');
fails([ 'sql', 'SELECT 1 / (9999 - i) FROM generate_series(1, 9999) i', qw(-o kept.csv) ], 1, qr/zero/x, 'a late error');
is_deeply([ slurp_file('kept.csv'), glob '.lshensemble-*' ], ['as it was'], 'leaves the old file, and no draft');
succeeds(@join, qw(-o kept.csv));
is(slurp_file('kept.csv'), succeeds(@join), 'success replaces it');

put_file('data/paid.csv', "id,paid\n1,05/01/2024\n");
my @paid = ('sql', q{SELECT paid FROM read_file('paid.csv') AS t (paid date)});
fails([qw(add data/paid.csv --set date_odrer=MDY)], 1, qr/date_odrer/x, 'an unknown setting');
succeeds(qw(add data/paid.csv --set date_order=MDY));
succeeds(qw(add data));
is((rows(@paid))[0]{paid}, '2024-05-01', "a file's setting outlasts its folder's run");
like((lshensemble(qw(add data/paid.csv --set text_columns=["nope"])))[2], qr/"nope",[ ]which[ ]is[ ]not/x, 'a misspelt column');
is((rows(@paid))[0]{paid}, '2024-05-01', 'another setting leaves the first');
succeeds(qw(add data/paid.csv --set date_order=null));
is((rows(@paid))[0]{paid}, '2024-01-05', 'null clears one');
fails([qw(add data/paid.csv --set text_columns=id)], 1, qr/text_columns:[ ]"id"$ .* array/msx, 'a value of the wrong kind');
fails([qw(add data/empty.csv)], 1, qr/could[ ]not[ ]be[ ]read[ ]as[ ]a[ ]table:[ ]file[ ]is[ ]empty/x, 'a named file has to be read');

put_file('data/bad.parquet', "PAR1\x15 and no more");
{
	local $ENV{PATH} = '/nonexistent';
	like((lshensemble(qw(add data)))[2], qr/1[ ]Parquet[ ]file[ ]needs[ ]the[ ]duckdb .* duckdb-cli/sx, 'Parquet needs duckdb');
}
SKIP:
{
	skip 'duckdb is not on PATH', 5 if !program_path('duckdb');
	my $parquet = q{data/it's [*].parquet};

	IPC::Run::run([ 'duckdb', '-c', q{COPY (SELECT 'Town ' || chr(65 + i::int) AS town, 10 * i AS area FROM range(20) t (i)) TO 'x.parquet'} ]);
	rename 'x.parquet', $parquet or die "rename: $!\n";
	like((lshensemble(qw(add data)))[2], qr/duckdb[ ]could[ ]not[ ]read[ ].*bad.parquet/x, 'a damaged one is reported');
	is_deeply(names(qw(sales.csv town --about area)), [$parquet], 'a sound one is found under its own name');
	like(succeeds(qw(join sales.csv town --with), $parquet), qr/^Town[ ]C,.*,20$/mx, 'and joined');

	IPC::Run::run([ 'duckdb', '-c', q{COPY (SELECT 'a;b;' || i AS "2024" FROM range(20) t (i)) TO 'data/odd.parquet'} ]);
	succeeds(qw(add data));
	is_deeply([ map { "$_->{column} $_->{filled}" } rows(qw(status odd.parquet)) ], ['2024 20'], 'its columns are not guessed at');
	unlink $parquet, 'data/odd.parquet';
	succeeds('add');
	is_deeply([ glob '.lshensemble/converted/*' ], [], 'its copy goes when it does');
}

put_file('new/area.csv', join q{}, "town,area\n", map { "$_,1\n" } @towns);
put_file('old/new/area.csv', "river,km\nArle,41\n");
succeeds(qw(add new old));
mkdir 'aside' or die "mkdir: $!\n";
chdir 'aside' or die "chdir: $!\n";
my @aside = qw(../sales.csv town --store ../.lshensemble);
like(succeeds('find', @aside, qw(--about area)), qr{^new/area.csv[ ]}mx, 'from elsewhere, a file is shown below what was added');
like(succeeds('join', @aside, qw(--with new/area.csv)), qr/,area$/mx, 'and taken by that name, though it ends another path');
chdir $top or die "chdir: $!\n";

succeeds(qw(add .));
is_deeply([ map { $_->{name} } grep { $_->{name} =~ /[.]lshensemble/x } rows(qw(status .)) ], [], 'the store is not sketched');
like(succeeds(qw(forget one.zip)), qr/^forgot[ ]1[ ]file$/x, 'forget takes the end of a path');
succeeds(qw(forget .));
is_deeply([ rows('status') ], [], 'or a folder');
fails([qw(forget data)], 1, qr/nothing[ ]named[ ]"data"/x, 'but not twice');

done_testing;
