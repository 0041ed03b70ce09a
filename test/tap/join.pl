# lshensemble join: its key, its cells, its options and its account.
use strict;
use warnings;

use Command qw(enter_new_folder lshensemble succeeds fails rows value);
use Files   qw(put_file);
use IPC::Run;
use PostgreSQL::Test::Utils;
use Test::More;

my $top = enter_new_folder();
my $cases = 0;

# lines(TEXT) has a line for each part between bars.
sub lines
{
	my ($text) = @_;
	return "$text\n" =~ tr/|/\n/r;
}

# files(SOURCE, TARGET...) writes new files, and returns their paths.
sub files
{
	my @texts = @_;
	my @paths = map { "$cases/" . chr(ord('a') + $_) . '.csv' } 0 .. $#texts;

	$cases++;
	put_file($paths[$_], lines($texts[$_])) for 0 .. $#texts;
	return @paths;
}

# name, source, target, arguments, rows
for my $case (
	[ 'a symbol', 'language|C++|C#', 'language,born|C,1972', 'language', 'language,born|C++,|C#,' ],
	[ 'a comparison', 'age|>18', 'age,fare|<18,4', 'age', 'age,fare|>18,' ],
	[ 'a minus', 'rating|AA-', 'rating,spread|AA,40', 'rating', 'rating,spread|AA-,' ],
	[ 'lost zeros', 'code|01001', 'code,area|1001,15', 'code', 'code,area|01001,15' ],
	[ 'the name, not the most keys', 'country|Chile|Peru', 'country,partner,tonnes|Chile,Peru,10|Cuba,Chile,20',
		'country', 'country,partner,tonnes|Chile,Peru,10|Peru,,' ],
	[ 'unless told', 'country|Chile|Peru', 'country,partner,tonnes|Chile,Peru,10|Cuba,Chile,20',
		'COUNTRY --on Partner', 'country,country_2,tonnes|Chile,Cuba,20|Peru,Chile,10' ],
	[ 'or a name like it holds the keys', 'country|CL|PE', 'country,country code,size|Chile,CL,7|Peru,PE,12',
		'country', 'country,country_2,size|CL,Chile,7|PE,Peru,12' ],
	[ 'a count is no rival to a year', 'town,year|Oslo,1990|Rome,1991', 'town,year,deaths|Oslo,2020,1990|Rome,2021,17|Rome,2020,52000',
		'town year', 'town,year,deaths|Oslo,1990,|Rome,1991,' ],
	[ 'no swap', 'origin,destination|Oslo,Rome|Oslo,Lima', 'origin,destination,fare|Oslo,Rome,10|Rome,Oslo,20|Lima,Oslo,30',
		'origin destination', 'origin,destination,fare|Oslo,Rome,10|Oslo,Lima,' ],
	[ 'a company named Total', 'company,staff|Acme,10|Bolt,20|Total,7', 'company,city|Acme,Oslo|Bolt,Rome|Total,Lyon',
		'company', 'company,staff,city|Acme,10,Oslo|Bolt,20,Rome|Total,7,Lyon' ],
	[ 'whole names', "town,${\ ('long ' x 20)}2020|Oslo,10", "town,${\ ('long ' x 20)}2021|Oslo,20",
		'town', "town,${\ ('long ' x 20)}2020,${\ ('long ' x 20)}2021|Oslo,10,20" ],
	[ 'cells as written', 'item,price,tax,sold,note,kg,loss|lamp,"£1,200.50",5%,25/01/2024,NA,2.50,-5%', 'item,cost,off|lamp,$3.10,-',
		'item', 'item,price,tax,sold,note,kg,loss,cost,off|lamp,"£1,200.50",5%,25/01/2024,NA,2.50,-5%,$3.10,-' ],
	[ 'or their values', 'item,price,tax,sold,note,kg|lamp,"£1,200.50",5%,25/01/2024,NA,2.50', 'item,cost|lamp,$3.10',
		'item --clean', 'item,price,tax,sold,note,kg,cost|lamp,1200.5,5,2024-01-25,,2.5,3.1' ],
	[ 'keys by their values', 'day,n|25/01/2024,1|26/01/2024,2', 'day,rain|2024-01-26,7', 'day --exact',
		'day,n,rain|25/01/2024,1,|26/01/2024,2,7' ],
	[ 'a number among codes, as it is written', 'part,n|1.10,1|1.2,2', 'part,pages|1.1,5|1.10,7|1.2,9', 'part', 'part,n,pages|1.10,1,7|1.2,2,9' ],
	[ 'on either side', 'part,n|1.1,1|1.10,2', 'part,pages|1.10,7|1.2,9', 'part --exact', 'part,n,pages|1.1,1,|1.10,2,7' ],
	[ 'an amount in another currency', 'fee,n|$5,1|$7,2|$9,3', 'fee,band|£5,a|£7,b|USD 9,c', 'fee', 'fee,n,band|$5,1,|$7,2,|$9,3,c' ],
	[ 'or a percentage', 'fee,n|5%,1|7%,2', 'fee,band|5 €,a|7 %,b', 'fee --fuzzy', 'fee,n,band|5%,1,|7%,2,b' ],
	[ 'each currency finds its own', 'fee,n|£5,1|$5,2|€5,3|£5,4', 'fee,band|$5.00,a|GBP 5,b', 'fee --fuzzy', 'fee,n,band|£5,1,b|$5,2,a|€5,3,|£5,4,b' ],
	[ 'a bare number finds the only one', 'fee,n|5,1|7,2|£9,3', 'fee,band|$5,a|£5,b|£7,c|9,d', 'fee --exact', 'fee,n,band|5,1,|7,2,c|£9,3,d' ],
	[ 'a currency in a longer key', 'town,fee|OSLO,$5|Romme,$5|ROME,£5', 'town,fee,band|Oslo,£5,a|Rome,£5,b', 'town fee --fuzzy',
		'town,fee,band|OSLO,$5,|Romme,$5,|ROME,£5,b' ],
	[ 'a sum for each currency', 'town|Oslo|Rome', 'town,paid|Oslo,£1|Oslo,2|Rome,€4|Rome,5 EUR', 'town --aggregate sum', 'town,paid|Oslo,3|Rome,9' ],
	[ 'a date among words', 'day,n|25/01/2024,1', 'day,rain|never,1|soon,2|25/01/2024,3|later,4', 'day', 'day,n,rain|25/01/2024,1,3' ],
	[ 'or by its value, if that finds it', 'day,n|25/01/2024,1', 'day,rain|never,1|soon,2|2024-01-25,3|later,4', 'day', 'day,n,rain|25/01/2024,1,3' ],
	[ 'the greatest of numbers, though others are none', 'town|Oslo', 'town,kind,n|Oslo,a,9|Oslo,a,100|Oslo,b,<5',
		'town --where kind=a --columns n --aggregate max', 'town,n|Oslo,100' ],
	[ 'the sum of an empty column', 'town|Oslo', 'town,none,n|Oslo,,1|Oslo,,2', 'town --aggregate sum', 'town,none,n|Oslo,,3' ],
	[ 'a column with equal values', 'item,ordered|lamp,3|desk,5|sofa,8|rug,9', 'item,delivered|lamp,3|desk,5|sofa,8|rug,9',
		'item', 'item,ordered,delivered|lamp,3,3|desk,5,5|sofa,8,8|rug,9,9' ],
	[ 'an unnamed column', 'town,Unnamed: 1|Oslo,10', 'town,rain|Oslo,1', 'town', 'town,Unnamed: 1,rain|Oslo,10,1' ],
	[ 'names with commas and signs', 'town,n|Oslo,1', 'town,"rain, mm",a=b,sun|Oslo,1,x=y,3|Oslo,2,z,4',
		'town --columns sun,rain,_mm --where a=b=x=y', 'town,n,sun,"rain, mm"|Oslo,1,3,1' ],
	[ 'the key from --on alone', 'n,place|1,Oslo|2,Rome', 'town,rain|Rome,5|Oslo,6', '--on town', 'n,place,rain|1,Oslo,6|2,Rome,5' ],
	[ 'the likely key', 'town,x|Oslo,0.5|Rome,0.7', 'rain,place|5.5,Rome|6.5,Oslo', q{}, 'town,x,rain|Oslo,0.5,6.5|Rome,0.7,5.5' ],
	[ 'a sum for one year', 'town|Oslo|Rome', 'town,year,paid|Oslo,2020,"£1,000.50"|Oslo,2020,£2|Oslo,2021,£4|Rome,2020,NA',
		'town --where year=2020 --aggregate sum', 'town,paid|Oslo,1002.5|Rome,' ],
	[ 'the latest, as written', 'town|Oslo', 'town,day|Oslo,25/01/2024|Oslo,02/03/2024', 'town --aggregate max', 'town,day|Oslo,02/03/2024' ],
	[ 'a key that is filtered out has no stand-in', 'land,n|Dominica,1|Dominicca,2', 'land,year|Dominica,2019|Dominican,2020',
		'land --on land --where year=2020 --fuzzy', 'land,n,year|Dominica,1,|Dominicca,2,' ],
	[ 'a fuzzy key in a panel', 'name,year|Germny,2020|Germny,2022', 'land,year,n|Germany,2020,1|Germany,2021,2|Ghana,2020,3',
		'name year --fuzzy', 'name,year,n|Germny,2020,1|Germny,2022,' ])
{
	my ($name, $source, $target, $arguments, $rows) = @{$case};
	my @paths = files($source, $target);

	is(succeeds('join', $paths[0], '--with', $paths[1], map { tr/_/ /r } split q{ }, $arguments), lines($rows), $name);
}

my ($source, $target, $third) = files('country|Peru', 'country,partner,tonnes|Chile,Peru,10|Cuba,Chile,20');
fails([ 'join', $source, 'country', '--with', $target ], 1, qr/"partner"[ ]holds[ ]100% .* "country"[ ]holds[ ]0%/x, 'a name against the values is doubt');
($source, $target) = files('land|Chile|Peru', 'country,partner,tonnes|Chile,Peru,10|Cuba,Chile,30');
my @join = ('join', $source, 'land', '--with', $target);
fails(\@join, 1, qr/"partner"[ ]holds[ ]100% .* "country"[ ]holds[ ]50% .* --on/sx, 'doubt stops it, with a list');
succeeds('confirm', "$source.land", "$target.country");
is(succeeds(@join), lines('land,partner,tonnes|Chile,Peru,10|Peru,,'), 'a confirmed join decides');
is_deeply([ map { @{ $_->{key_columns} } } grep { $_->{table_name} eq "$top/$target" } rows('find', $source, qw(land --threshold 0.5)) ],
	['country'], 'for find too');

for my $case (
	[ 1, 'no column "nope"', qw(--on nope) ],
	[ 1, 'no column "nope"', '--columns', 'tonnes,nope' ],
	[ 1, 'no column "nope"', qw(--where nope=1) ],
	[ 1, 'sum of column "partner"', qw(--aggregate sum) ],
	[ 1, 'as many columns', '--on', 'country,partner' ],
	[ 2, '"median"', qw(--aggregate median) ],
	[ 2, '--where takes', qw(--where year) ],
	[ 2, '--fuzzy', qw(--exact --fuzzy) ],
	[ 2, '--outer', '--outer' ],
	[ 2, '--unmatched needs', qw(--unmatched ./out.csv) ],
	[ 1, 'one of the sources', '--unmatched', $target ],
	[ 1, 'nowhere/x.csv', qw(--unmatched nowhere/x.csv) ])
{
	my ($status, $message, @options) = @{$case};

	fails([ @join, @options, qw(-o out.csv) ], $status, qr/\Q$message\E/x, "@options is refused");
}
is_deeply([ glob 'out.* .lshensemble-*' ], [], 'and none leaves a file');

($source, $target, $third) = files('town|Oslo|Rome', 'town,fee|Oslo,$5|Rome,£5', 'fee,band|£5,a|£6,b');
is(succeeds('join', $source, 'town', '--with', $target, '--with', $third, qw(--on fee=fee)),
	lines('town,fee,band|Oslo,$5,|Rome,£5,a'), 'an added amount keeps its currency');
($source, $target) = files('town|Oslo', 'town,fee|Oslo,$5|Oslo,£5');
like((lshensemble('add', $target))[2], qr/(?-x:"\$5" and "£5" are in different units)/x, 'a column of two currencies gets a warning');
fails([ 'join', $source, 'town', '--with', $target, '--aggregate', $_ ], 1, qr/different[ ]units.*--where/sx, "and has no $_") for qw(sum max);

($source, $target) = files('town,n|Oslo,1|Rome,2|Lima,3|OSLO,4|Lima,5|,6|Stokholm,7|bern,8', 'town,rain|Oslo,10|Rome,|Stockholm,4|Bern,1|BERN,2');
@join = ('join', $source, 'town', '--with', $target);
like((lshensemble(@join, qw(--unmatched left.csv)))[2],
	qr/\A[^\n]*(?-x:8 rows joined on town: 2 exact, 1 loose, 1 ambiguous, 4 unmatched)\n\z/x, 'one line accounts for every row');
is(slurp_file('left.csv'),
	lines('key,tier,nearest,row_count|Lima,unmatched,,2|OSLO,loose,Oslo,1|,unmatched,,1|Stokholm,unmatched,Stockholm,1|bern,ambiguous,Bern,1'),
	'--unmatched lists the other keys');
is(succeeds(@join, qw(--fuzzy --inner)), lines('town,n,rain|Oslo,1,10|Rome,2,|OSLO,4,10|Stokholm,7,4'), '--fuzzy and --inner');

my $piped = lines('town;n|Rome;1,50|Oslo;2');
local $ENV{TMPDIR} = $top;
is(succeeds(\$piped, qw(join - town --with), $target), lines('town,n,rain|Rome,"1,50",|Oslo,2,10'), 'standard input');
fails([ \$piped, qw(join - nope --with), $target ], 1, qr/"nope"/x, 'with a mistake');
fails([ \$piped, qw(join - town --server=host=/nowhere --with), $target ], 2, qr/standard[ ]input/x, 'or for another server');
is_deeply([ glob('standard*'), value(q{SELECT count(*) FROM sketched_sources() s WHERE s::text ~ 'standard-input'}) ], [0], 'leaves nothing');

($source, $target) = files('town|Oslo|Rome', "town,kind,unit,n|Oslo,it's wet,mm,1.5|Oslo,dry,mm,2.5|Rome,it's wet,mm,3.5|Rome,dry,mm,4.5");
like((lshensemble('join', $source, 'town', '--with', $target))[2],
	qr/(?-x:2 became 4,.* differ in kind, n\n.*--where 'kind=it'\\''s wet' .*--aggregate)/x, 'repeats are explained, in words for a shell');

like((lshensemble('join', $source, 'town', '--with', $target, qw(--where kind=Dry)))[2],
	qr/(?-x:warning: .* "Dry" in column "kind", which holds values such as "it's wet")/x, 'a mistyped value is named');

($source, $target) = files('town|Oslo|Rome', join q{|}, 'town,sex,age,n', map { "$_," . unpack '%32C*' } glob '{Oslo,Rome},{f,m},{child,adult,old}');
like((lshensemble('join', $source, 'town', '--with', $target))[2], qr/(?-x:add --where sex=m --where age=old or)/x, 'it may take several filters');

($source, $target) = files('town|Oslo', 'town,n,day|Oslo,9,2024-01-25|Oslo,100,2024-01-26|Oslo,<5,unknown');
fails([ 'join', $source, 'town', '--with', $target, '--columns', $_->[0], '--aggregate', $_->[1] ], 1, qr/"$_->[0]" .* "$_->[2]"[ ]is[ ]no/x,
	"the $_->[1] stops at $_->[2]")
  for [qw(n sum <5)], [qw(n max <5)], [qw(day max unknown)];

($source, $target) = files('town,n|Oslo,1|Rome,2|Lima,3|Total,6', 'town,note|Oslo,=1+1');
like((lshensemble('join', $source, 'town', '--with', $target))[2],
	qr/(?-x:line 5: a total .* left out.*1 cell got an apostrophe.*3 rows joined)/sx, 'what is left out or changed is told');

($source, $target) = files('Ann,Leeds|Bo,York|Cyril,Bath Spa', 'town,n|York,1|Rome,2|Lima,3|Total,6');
for my $run (1, 2)
{
	for my $command ([ 'join', $source, 'Leeds', '--with', $target ], [ 'stack', $source, $target ])
	{
		my $told = (lshensemble(@{$command}))[2];
		is(scalar(() = $told =~ /warning: .* taken[ ]for[ ]the[ ]header/gx), 1, "$command->[0] warns once of a header in doubt, on run $run");
		like($told, qr/(?-x:note: \Q$target\E: line 5: a total .* left out)/x, 'and says what it left out of the other file');
	}
}

($source, $target) = files('day,n|01/02/2024,1', 'day,m|02/01/2024,2|12/25/2024,3');
succeeds('add', $source, $target);
like((lshensemble('join', $source, 'day', '--with', $target))[2], qr/warning: .* is[ ]ambiguous/x, 'a join repeats a guess at its dates');
unlike((lshensemble('stack', $source, $target))[2], qr/warning/x, 'which a stack does not depend on');
succeeds('add', $source, '--set', 'date_order=DMY');
unlike((lshensemble('join', $source, 'day', '--with', $target))[2], qr/warning/x, 'until it is settled');

($source, $target, $third) = files('town|Oslo', 'town,rain|Oslo,10', 'town,sun|Oslo,20');
is(succeeds('join', $source, 'town', '--with', $target, '--with', $third), lines('town,rain,sun|Oslo,10,20'), 'two targets');
($source, $target, $third) = files('land,year|Chile,2020|Peru,2021|Oz,2020', 'name,code|Peru,PER|Chile,CHL',
	'iso,year,people|CHL,2020,19|CHL,2021,20|PER,2020,32|PER,2021,33');
is(succeeds('join', $source, 'land', '--with', $target, '--with', $third, qw(--where year=2020 --columns people)),
	lines('land,year,code,people|Chile,2020,CHL,19|Peru,2021,PER,32|Oz,2020,,'), 'a table of codes is a bridge');
is(succeeds('join', $source, 'land', '--with', $target, '--with', $third, '--on', 'code=iso,year', '--inner'),
	lines('land,year,code,people|Chile,2020,CHL,19|Peru,2021,PER,33'), 'and each target may have its own key');

($source, $target) = files(map { join q{|}, 'item,stock', (map { "k$_," . $_ % 7 } 1 .. 10_000), "last,$_" } 5, 99);
like(succeeds('join', $source, 'item', '--with', $target), qr/\Aitem,stock,stock_2\n.*^last,5,99\n\z/msx, 'a column that differs late');

my @names = map { join q{,}, ${_} . '1' .. ${_} . '9', map { "c$_" } 10 .. 1000 } qw(a b);
my $cells = join q{,}, 1 .. 1000;
($source, $target) = files(map { "code,$_|R1,$cells|R2,$cells" } @names);
my ($heading, $row) = split /\n/x, succeeds('join', $source, 'code', '--with', $target);
is_deeply([ $heading =~ tr/,//, $row ], [ 2000, "R1,$cells,$cells" ], 'more columns than a table can have');

put_file('lake/census.csv', lines('town,residents,deaths|Oslo,5,'));
succeeds(qw(add lake));
put_file('lake/census.csv', lines('town,residents,deaths,births|Oslo,5,7,9'));
($source) = files('town,sales|Oslo,1');
is(succeeds('join', $source, qw(town --with census.csv)), lines('town,sales,residents,deaths,births|Oslo,1,5,7,9'), 'a changed target');

my $shown;
IPC::Run::run([ 'lshensemble', 'join', $source, qw(town --with census.csv -o out.csv) ], '>pty>', \$shown);
like($shown, qr/reading[ ]census.csv\r/x, 'a terminal shows progress');

# With no temporary file allowed, and too little memory for the rows.
($source, $target) = files('id,x|K7,1|K119999,2', join q{|}, 'id,note', map { "K$_,a note of some length on item $_" } 1 .. 120_000);
succeeds('add', $source, $target);
succeeds('sql', "ALTER ROLE CURRENT_USER SET $_") for 'temp_file_limit = 0', 'work_mem = 1024';
like(succeeds('join', $source, 'id', '--with', $target), qr/^K119999,2,a[ ]note/mx, 'a large target needs no temporary file');
is(succeeds('join', $target, 'id', '--with', $source) =~ tr/\n//, 120_001, 'nor does a large source');

done_testing;
