# Flushes and merges that fail neither stop later inserts nor grow the file.
use strict;
use warnings;

use Gate;
use Test::More;
use Workload qw(start_workload_node wait_until is_sound);

my $node = start_workload_node('setbacks');

sub size_of
{
	my ($table) = @_;
	return $node->safe_psql('postgres', "SELECT pg_relation_size('${table}_sig')");
}

sub newest_segment
{
	my ($table) = @_;
	return $node->safe_psql('postgres', "SELECT max(segment) FROM lshensemble_info('${table}_sig')");
}

# Cancels the statement at the step, and returns what it printed.  Unless the
# cancel is put off, the statement never gets past the step.
sub cancel_at
{
	my ($step, $sql, $put_off) = @_;
	my $gate = Gate->new($node, $step);

	$gate->stop_at($step, $sql);
	$gate->sql("SELECT pg_cancel_backend($_)") for $gate->waiting;
	wait_until('it is cancelled', sub { !$gate->waiting }) unless $put_off;
	return ($gate->finish)[0];
}

# Each statement is a long row, which fills the least pending list.
for my $work (qw(flush merge))
{
	my $table = "slow_$work";
	my $inserts = "SELECT put_rows('$table', 1000 + 50 * i, 1) FROM generate_series(1, 20) i";

	$node->safe_psql('postgres', "SELECT make_table('$table', 300)");
	like(cancel_at("$work-page", $inserts), qr/ERROR:\s+57014/x, "an insert is cancelled in a $work");

	my $before = newest_segment($table);
	like(cancel_at("$work-page", $inserts, 1), qr/ERROR:\s+57014/x, 'so is the next to try');
	cmp_ok(newest_segment($table), '>', $before, 'but only once it has made its segment');
	is( $node->safe_psql(
			'postgres', qq{
			SELECT count(DISTINCT segment) <= 2 + ('$work' = 'flush')::int AND count(*) = count(segment)
			FROM lshensemble_info('${table}_sig')}),
		't',
		"which leaves no $work to be done");
	is_sound($node, $table, 'later inserts succeed', $inserts);
}

# Nothing leads to the pages of these merges.
$node->safe_psql('postgres', q{SELECT make_table('abandoned', 3000)});
my $fresh = size_of('abandoned');
cancel_at('merge-written', q{SELECT lshensemble_compact('abandoned_sig')}) for 1 .. 5;
cmp_ok(size_of('abandoned'), '<', 2.5 * $fresh, 'each of five cancelled merges takes the pages of the last');
is_sound($node, 'abandoned', 'and none that is in use');

# A crash loses the free space map, and with it all that VACUUM has just freed.
my $rewrite = 'minhash_of(ARRAY(SELECT generate_series(40 * id + %1$d, 40 * id + %1$d + id %% 200)))';
$node->safe_psql(
	'postgres', sprintf qq{
	CREATE TABLE steady AS SELECT id, $rewrite AS sig FROM generate_series(1, 3000) id;
	CREATE INDEX steady_sig ON steady USING lshensemble (sig)}, 0);
$fresh = size_of('steady');
for my $round (1 .. 12)
{
	$node->safe_psql('postgres',
		sprintf "UPDATE steady SET sig = $rewrite WHERE (id + %1\$d) %% 2 = 0; VACUUM steady", $round);

	# A commit flushes VACUUM's WAL, which would otherwise be a race.
	$node->safe_psql('postgres', 'DELETE FROM steady WHERE id = (SELECT max(id) FROM steady)');
	$node->stop('immediate');
	$node->start;
}
my $growth = size_of('steady') / $fresh;
cmp_ok($growth, '<', 4, sprintf 'under steady updates and crashes the file is %.1f times its fresh size', $growth);
is($node->psql('postgres', q{SELECT lshensemble_verify('steady_sig')}), 0, 'and sound');

# VACUUM marks most of a segment dead, and is cancelled time after time.
sub dead_rows_of
{
	my ($table) = @_;
	return $node->safe_psql('postgres', "SELECT sum(dead_rows) FROM lshensemble_info('${table}_sig')");
}

$node->safe_psql('postgres', q{SELECT make_table('mostly_dead', 3000); DELETE FROM mostly_dead WHERE id % 3 > 0});
cancel_at('merge-written', 'VACUUM mostly_dead');
is(dead_rows_of('mostly_dead'), 2000, 'a cancelled VACUUM leaves its dead rows');
is_sound($node, 'mostly_dead', 'a few inserts follow', q{SELECT put_rows('mostly_dead', 4001, 45)});
is(dead_rows_of('mostly_dead'), 0, 'and rewrite that segment');

$node->safe_psql(
	'postgres', q{
	ALTER INDEX mostly_dead_sig SET (pending_limit = 4096);
	SELECT lshensemble_compact('mostly_dead_sig'), put_rows('mostly_dead', 5001, 400);
	DELETE FROM mostly_dead WHERE id < 2000});
cancel_at('merge-published', 'VACUUM mostly_dead');
is( $node->safe_psql('postgres', q{SELECT count(DISTINCT segment), sum(dead_rows) FROM lshensemble_info('mostly_dead_sig')}),
	'2|0', 'VACUUM rewrites such a segment alone, before a merge that takes longer');

# As on a full disk: a flush fails before it has written a page.
$node->safe_psql('postgres', q{SELECT make_table('no_room', 1000)});
cancel_at('flush-sealed', q{SELECT put_rows('no_room', 1001, 100)});
my $full = size_of('no_room');
$node->safe_psql('postgres', 'DELETE FROM no_room; VACUUM no_room');
is(size_of('no_room'), $full, 'VACUUM frees the dead segment first, and does not grow the file');
is_sound($node, 'no_room', 'which then takes new rows', q{SELECT put_rows('no_room', 1, 100)});

done_testing();
