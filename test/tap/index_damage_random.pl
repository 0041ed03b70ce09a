# Changes random bytes in copies of an index, and uses each copy in every way.
# Nothing may crash or hang, an error has to name the index, and a copy that
# lshensemble_verify passes has to behave as the original does.
#
# DAMAGE_TRIALS sets the number of copies, and DAMAGE_SEED the seed.
use strict;
use warnings;

use Damage     qw(start_damage_node index_bytes plant_copies $PAGE_SIZE $PAYLOAD_AT $STAMP_AT);
use List::Util qw(any pairs);
use Test::More;

my $trials = $ENV{DAMAGE_TRIALS} || 300;
srand($ENV{DAMAGE_SEED} || 1);

my $node = start_damage_node();

# Two segments, dead rows, free pages, and a pending list with a row in fragments.
sub make_model
{
	my ($table, $depth, $include) = @_;

	$node->safe_psql(
		'postgres', qq{
		CREATE TABLE $table (id int, sig minhash, note numeric GENERATED ALWAYS AS (nullif(id % 9, 0) / 4.0) STORED);
		INSERT INTO $table SELECT i, ints(i % 90, i % 90 + i % 23, 16) FROM generate_series(1, 600) i;
		INSERT INTO $table VALUES (601, NULL), (602, ints(1, 0)), (603, ints(1, 900)), (604, ints(1, 3000, 16));
		CREATE INDEX ${table}_sig_idx ON $table USING lshensemble (sig) $include
			WITH (partitions = 6, depth = $depth, pending_limit = 32);
		INSERT INTO $table SELECT 700 + i, ints(i, 3 * i) FROM generate_series(1, 30) i;
		DELETE FROM $table WHERE id % 50 = 7;
		VACUUM $table;
		INSERT INTO $table SELECT 800 + i, ints(i, 5 * i, 16) FROM generate_series(1, 20) i;
		INSERT INTO $table VALUES (901, NULL), (902, ints(1, 1500))});
	return index_bytes($node, $table);
}

# Most bytes are entries, so the headers and the stamp get more than their share.
sub damaged
{
	my ($bytes) = @_;

	for (0 .. rand 3)
	{
		my $page = $PAGE_SIZE * int rand(length($bytes) / $PAGE_SIZE);
		my $used = unpack('S', substr $bytes, $page + 12, 2) % $PAGE_SIZE;
		my @places = (rand $PAYLOAD_AT, $STAMP_AT + rand 16, map { ($PAYLOAD_AT + rand $_, rand $used) } 16, 48, 160);
		my $at = $page + int $places[ rand @places ];
		my $old = ord substr $bytes, $at, 1;
		my @new = (
			chr($old ^ 1 << rand 8), chr(($old + 1) % 256), chr(($old - 1) % 256), chr rand 256,
			"\0" x 4, "\xFF" x 4, pack 'C*', map { rand 256 } 0 .. rand 64);
		my $new = substr $new[ rand @new ], 0, length($bytes) - $at;

		substr $bytes, $at, length $new, $new;
	}
	return $bytes;
}

my $found = 'SELECT (count(*), sum(id)) FROM THIS WHERE sig';
my @steps = pairs(
	verify => q{SELECT lshensemble_verify('THIS_sig_idx')},
	contains => "$found @> minhash_query(:'few', 0.4)",
	contained => "$found <@ minhash_query(:'many', 0.7)",
	similar => "SET enable_indexscan = off; $found % minhash_query(:'few', 0.2); RESET enable_indexscan",
	ordered => q{SELECT md5(array(SELECT sig <->> :'few' FROM THIS ORDER BY 1)::text)},
	balanced => "SET lshensemble.tuning = balanced; $found @> minhash_query(:'few', 0.5); RESET lshensemble.tuning",
	compared => "SET lshensemble.settle = compare; $found @> minhash_query(:'few', 0.6); RESET lshensemble.settle",
	answer => q{SELECT sum(id), sum(note), sum(minhash_containment(:'few', sig)::numeric) FROM THIS
		WHERE sig @> minhash_query(:'few', 0.1) AND id > 5},
	matches => q{SELECT count(*), sum(containment) FROM lshensemble_matches('THIS_sig_idx', minhash_query(:'few', 0.4))},
	info => q{SELECT sum(rows) FROM lshensemble_info('THIS_sig_idx')},
	explain => q{SELECT count(*) FROM lshensemble_explain('THIS_sig_idx', minhash_query(:'many', 0))},
	insert => q{INSERT INTO THIS VALUES (1001, :'few'), (1002, :'many'), (1003, :'many')},
	vacuum => 'DELETE FROM THIS WHERE id IN (3, 710, 805); VACUUM (INDEX_CLEANUP on) THIS',
	compact => q{SELECT lshensemble_compact('THIS_sig_idx')},
	'verify again' => q{SELECT lshensemble_verify('THIS_sig_idx')});

# Returns what each copy printed: its steps' results, and their errors.
sub use_copies
{
	my (@copies) = @_;
	my $script = "SELECT ints(20, 40) AS few, ints(1, 1400) AS many \\gset\nSET enable_seqscan = off;\n";

	for my $copy (@copies)
	{
		$script .= "\\echo copy\n";
		for my $step (@steps)
		{
			my $report = "\\if :ERROR\n\\echo ERROR '${\ $step->key}:' :SQLSTATE :LAST_ERROR_MESSAGE\n\\endif\n";

			$script .= "$_;\n$report" for split /;/x, $step->value =~ s/THIS/$copy/grx;
		}
	}
	my ($status, $output, $errors) = $node->psql('postgres', $script, on_error_stop => 0);
	is($status, 0, 'the server survives') or BAIL_OUT(substr $errors, -1000);
	my (undef, @printed) = split /^copy\n/mx, "$output\n";
	return @printed;
}

# The server checks a page's header itself, and a changed TID fails in the table.
sub is_expected
{
	my ($error, $copy) = @_;

	return any { $error =~ $_ } (
		qr/:[ ]XX002[ ]index[ ]"${copy}_sig_idx"[ ](?:is[ ]damaged[ ]in[ ]block|lacks[ ]row)/x,
		qr/:[ ]0A000[ ]index[ ]"${copy}_sig_idx"[ ]has[ ]unknown[ ]format/x,
		qr/:[ ]XX001[ ]invalid[ ]page[ ]in[ ]block/x,
		qr/(?:contains|contained|similar|ordered|balanced|compared|answer|matches):[ ]\w+[ ]
		  could[ ]not[ ](?:read[ ]block|open[ ]file)/x);
}

my (@unexpected, @undetected);
my ($tried, $reported) = (0, 0);

my @kinds = ([ plain => 1, q{} ], [ deep => 4, q{} ], [ included => 1, 'INCLUDE (id, note)' ]);

for my $kind (0 .. $#kinds)
{
	my $table = $kinds[$kind][0];
	my $model = make_model(@{ $kinds[$kind] });
	my $count = int(($trials + $kind) / @kinds);

	plant_copies($node, $table, $model, map { damaged($model) } 1 .. $count);
	my ($sound, @printed) = use_copies(map { "${table}_$_" } 0 .. $count);
	unlike($sound, qr/ERROR/x, "$table: an undamaged copy gives no error");

	for my $i (1 .. @printed)
	{
		my ($copy, $printed) = ("${table}_$i", $printed[ $i - 1 ]);

		$tried++;
		push @unexpected, map { "$copy: $_" } grep { !is_expected($_, $copy) } $printed =~ /^(ERROR.*)/gmx;
		if    ($printed =~ /^ERROR[ ]verify:/mx) { $reported++ }
		elsif ($printed ne $sound)               { push @undetected, "$copy:\n$printed" }
	}
}

is($tried, $trials, "$trials copies were damaged and used");
cmp_ok($reported, '>', $trials / 2, "verify reported $reported of them");
is_deeply(\@undetected, [], 'the others behave as the original does') or diag join "\n", @undetected;
is_deeply(\@unexpected, [], 'each error tells of the damage') or diag join "\n", @unexpected;

done_testing;
