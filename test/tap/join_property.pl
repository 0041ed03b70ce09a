# lshensemble join --exact against a plain join, on random files and options.
use strict;
use warnings;

use Command    qw(enter_new_folder lshensemble);
use Files      qw(put_file);
use List::Util qw(any sum reduce shuffle);
use Test::More;

my $ROUNDS = 28;
my @AGGREGATES = (undef, qw(sum mean min max count first));
my @TOWNS = ('Oslo', 'oslo', 'Os lo', 'São Tomé', 'C', 'C++', 'a,b', 'the "Bay"', 'Rome', 'Lima', q{});
my @NOTES = ('plain', ' padded ', "two\nlines", 'x;y', "a\tb", '\\N', 'C:\\new\\', "cr\r\nlf", '=1+1', '007', 'ünï', 'NA', q{});

enter_new_folder();
srand 24;

sub pick
{
	my @items = @_;
	return $items[ rand @items ];
}

sub csv
{
	my @rows = @_;
	return join q{}, map { join(q{,}, map { /[,;"\t\n]/x ? q{"} . s/"/""/grx . q{"} : $_ } @{$_}) . "\n" } @rows;
}

sub amount
{
	return rand() < 0.2 ? pick(q{}, 'NA') : sprintf '$%d.%s', rand 200, pick(qw(00 25 50));
}

sub value_of
{
	my ($amount) = @_;
	return substr $amount, 1;
}

# The one row that stands for a key's rows.  Column 3 has the amounts.
sub aggregated
{
	my ($how, $columns, @rows) = @_;
	my @amounts = grep { /\d/x } map { $_->[3] } @rows;

	return [ @{ $rows[0] }[ @{$columns} ] ] if $how eq 'first';
	return [ scalar @amounts ] if $how eq 'count';
	return [q{}] if !@amounts;
	return [ reduce { value_of($b) < value_of($a) ? $b : $a } @amounts ] if $how eq 'min';
	return [ reduce { value_of($b) > value_of($a) ? $b : $a } @amounts ] if $how eq 'max';

	my $total = sum map { value_of($_) } @amounts;
	return [ $how eq 'sum' ? $total : sprintf '%.6f', $total / @amounts ];
}

# Returns the number of rows that match, and the joined rows.
sub plain_join
{
	my ($source, $target, %option) = @_;
	my $matched = 0;
	my @joined;

	for my $row (@{$source})
	{
		my @found = grep {
			my $other = $_;
			!any { $row->[$_] eq q{} || $row->[$_] ne $other->[$_] } @{ $option{key} }
		} grep { !$option{kind} || $_->[2] eq $option{kind} } @{$target};

		$matched += @found > 0;
		push @joined, [ @{$row}, (q{}) x @{ $option{columns} } ] if !@found && !$option{inner};
		push @joined, map { [ @{$row}, @{$_} ] }
		  @found && $option{aggregate} ? aggregated($option{aggregate}, $option{columns}, @found)
									   : map { [ @{$_}[ @{ $option{columns} } ] ] } @found;
	}
	return $matched, @joined;
}

for my $round (1 .. $ROUNDS)
{
	my @own = qw(town year paid remark);
	my @other = qw(place season kind amount note);
	my @source = map { [ pick(@TOWNS), pick(2019 .. 2021, q{}), amount(), pick(@NOTES) ] } 0 .. rand 40;
	my @target = map { [ pick(@TOWNS), pick(2019 .. 2021), pick(qw(wet dry)), amount(), pick(@NOTES) ] } 0 .. rand 40;
	my %option = (key => pick([0], [ 0, 1 ], [ 1, 0 ]), inner => rand() < 0.5, kind => pick(undef, 'wet'),
		aggregate => $AGGREGATES[ $round % @AGGREGATES ]);
	my $totals = ($option{aggregate} // 'first') ne 'first';
	my $names_columns = $totals || rand() < 0.5;

	unshift @source, [ 'Bern', 2020, '$1.50', 'first' ];
	unshift @target, [ 'Bern', 2020, 'wet', '$2.50', 'first' ];
	$option{columns} = $totals ? [3] : $names_columns ? [ (shuffle 0 .. 4)[ 0 .. rand 4 ] ] : [ scalar @{ $option{key} } .. 4 ];
	put_file("source$round.csv", csv(\@own, @source));
	put_file("target$round.csv", csv(\@other, @target));

	my @options = ('--on', join(q{,}, @other[ @{ $option{key} } ]),
		$names_columns ? ('--columns', join q{,}, @other[ @{ $option{columns} } ]) : (),
		$option{kind} ? "--where=kind=$option{kind}" : (),
		$option{aggregate} ? "--aggregate=$option{aggregate}" : (),
		$option{inner} ? '--inner' : ());
	my (undef, $output, $messages) =
	  lshensemble('join', "source$round.csv", @own[ @{ $option{key} } ], '--with', "target$round.csv", qw(--exact --raw), @options);
	my ($matched, @joined) = plain_join(\@source, \@target, %option);

	$output =~ s/,([\d.]+)$/sprintf ',%.6f', $1/gemx if ($option{aggregate} // q{}) eq 'mean';
	is($output, csv([ @own, @other[ @{ $option{columns} } ] ], @joined), "round $round: @options");
	is_deeply([ $messages =~ /(\d+)[ ](?:rows?[ ]joined|exact|loose|fuzzy|ambiguous|unmatched)/gx ],
		[ scalar @source, $matched, @source - $matched ], 'and its account');
}

done_testing;
