# like and stack, and what find says when nothing joins.
use strict;
use warnings;

use Command qw(enter_new_folder lshensemble succeeds fails rows);
use Files   qw(put_file);
use PostgreSQL::Test::Utils;
use Test::More;

my $top = enter_new_folder();
my @firms = map { "Firm $_ Ltd" } 'A' .. 'T';

# The format takes the month, the day, the firm and the pounds.
sub month
{
	my ($heading, $format, $month) = @_;
	return join q{}, $heading, map { sprintf "$format\n", $month, $_, $firms[ $_ - 1 ], 100 + 37 * $_ + $month } 1 .. @firms;
}

sub messages
{
	my @arguments = @_;
	return (lshensemble(@arguments))[2] =~ s/\Q$top\E\/|^lshensemble:[ ]//grmx;
}

put_file('jan.csv', month("Date,Supplier,Amount\n", qq{2024-%02d-%02d,%s,"\xc2\xa31,%d.50"}, 1));
put_file('feb.csv', month("amount;date;supplier;Ref\n", '%4$d.00;2024-%1$02d-%2$02d;%3$s;00%2$d', 2));
put_file('mar.csv', month(q{}, '2024-%02d-%02d,%s,%d.25', 3));
put_file('apr.csv', month("Lieferant,Date\n", '%3$s,2024-%1$02d-%2$02d', 4) . "NA,2024-04-30\n");
put_file('rivers.csv', "id,river,km\n" . join q{}, map { "$_,River $_," . (41 * $_) . "\n" } 1 .. 30);
succeeds(qw(add .));

is_deeply([ sort map { $_->{table_name} =~ s{.*/}{}rx } rows(qw(like jan.csv)) ],
	[qw(apr.csv feb.csv mar.csv)], 'like lists the other months');
like(succeeds(qw(like jan.csv)), qr/^apr.csv \s+ 0[.]\d\d \s+ 21 \s+ 2 \s+ Lieferant[ ]as[ ]Supplier$/mx,
	'with the columns that have other names');
is(scalar rows(qw(like jan.csv --limit 1)), 1, 'or some of them');
like(messages(qw(like rivers.csv)), qr/nothing .* like[ ]those[ ]of[ ]rivers.csv/x, 'or says that there is none');

my @lines = split /\r?\n/x, succeeds(qw(stack jan.csv feb.csv mar.csv apr.csv));
is(scalar @lines, 1 + 4 * @firms + 1, 'stack writes every row');
is_deeply(
	[ @lines[ 0, 1, 21, 41, -1 ] ],
	[
		'Date,Supplier,Amount,Ref,origin', qq{2024-01-01,Firm A Ltd,"\xc2\xa31,138.50",,jan.csv},
		'2024-02-01,Firm A Ltd,139.00,001,feb.csv', '2024-03-01,Firm A Ltd,140.25,,mar.csv',
		'2024-04-30,NA,,,apr.csv'
	],
	'with its cells as written, and its origin');
is(messages(qw(stack jan.csv feb.csv jan.csv mar.csv apr.csv -o all.csv)), <<'END', 'and says how it aligned each column');
note: jan.csv is named twice, and is stacked once
note: jan.csv: 20 rows
note: feb.csv: 20 rows; by name: amount as Amount, date as Date, supplier as Supplier; new: Ref
note: mar.csv: 20 rows; by values: column_1 as Date, column_2 as Supplier; by position: column_3 as Amount
note: apr.csv: 21 rows; by name: Date; by values: Lieferant as Supplier; missing: Amount
END
fails([qw(stack jan.csv)], 2, qr/SOURCE[ ]NAME/x, 'it needs two sources');
fails([qw(stack jan.csv may.csv)], 1, qr/may.csv/x, 'that exist');
fails([qw(stack jan.csv feb.csv -o feb.csv)], 1, qr/feb.csv/x, 'and replaces none');

put_file('firms.csv', join "\n", 'firm,day,river,id', (map { "$firms[$_],1999-01-1$_,Brook $_," . ($_ + 1) } 0 .. 7),
	"Acme,1999-02-01,Brook,9\nZenith,1999-02-02,Beck,10\n");
is(scalar rows(qw(find firms.csv firm)), 4, 'find needs no threshold');
for (
	[ 'firm --threshold 0.9', 'holds 80% of the keys, and the threshold is 90%' ],
	[ 'firm --about whales', 'holds 80% of the keys, but its names have none of the words' ],
	[ 'firm day', 'holds up to 80% of the values of "firm", but no column there holds those of "day"' ],
	[ 'id', 'rivers.csv. Its column "id" holds up to 100% of the values of "id", but such numbers match by chance' ],
	[ 'river', 'rivers.csv has a column "river", but with none of the values' ],
	[ 'day', 'No other table or file has a value of "day"' ])
{
	my ($arguments, $reason) = @{$_};
	like(
		messages('find', 'firms.csv', split q{ }, $arguments),
		qr/^note:[ ]nothing[ ]joins .* \n detail: .* \Q$reason\E .* \n hint:/x,
		"what came nearest to $arguments");
}

done_testing();
