# Kills the server during the upgrade of a catalog that release 1.0 filled, during
# sketch_tables and during sketch_directory, in turn.  Each catalog has a twin,
# in which the same run is left to finish.  After recovery every source has all
# its old rows or all the twin's, and the indexes verify.  The run, started
# again, then leaves the twin's rows, and they give the twin's answers.
use strict;
use warnings;

use lib 'test/soak';

use Gate;
use POSIX qw(ceil);
use PostgreSQL::Test::Utils;
use Release qw(start_release install_new_files);
use Soak    qw(pick count crash new_log_lines complaints report);
use Test::More;

my $KILLS = int($ENV{KILLS} // 100);
my $SOURCES = 16;

my $folder = PostgreSQL::Test::Utils::tempdir();
my $node = start_release(
	'1.0',
	extra => ['--data-checksums'],
	conf => "restart_after_crash = on\nclient_min_messages = warning\nlog_checkpoints = off");

sub sql
{
	my ($sql) = @_;
	return $node->safe_psql('postgres', $sql);
}

sub make_table
{
	my ($number) = @_;
	return sql("SELECT soak.make_table($number, " . int(50 + rand 3000) . ')');
}

sub drop_table
{
	my ($number) = @_;
	return sql("DROP TABLE shop.t$number");
}

sub remove_file
{
	my ($number) = @_;
	return unlink "$folder/f$number.csv";
}

sub make_file
{
	my ($number) = @_;

	remove_file($number);
	append_to_file("$folder/f$number.csv",
		join q{}, "id,code,part\n", map { "$_,Code $_," . $_ % 5 . "\n" } $number .. $number + 50 + rand 3000);
	return;
}

# Sources with odd numbers never change.  Of the others one goes, and the rest
# are written anew.
sub change_sources
{
	my ($make, $remove) = @_;
	my @changing = grep { $_ % 2 == 0 } 1 .. $SOURCES;

	$make->($_) for @changing;
	$remove->(pick(@changing));
	return;
}

# Each job's statement, given a catalog, and where it can be stopped: at a step
# of the index, at a write to the catalog or at a command that alters it.
my $TABLES = q{CALL sketch_tables('{shop}', '%s')};
my @INSERTING = qw(writes writes writes append-page flush-page flush-written);
my @JOBS = (
	{ name => 'an upgrade', run => $TABLES, stops => [qw(writes writes commands commands flush-page build-page)] },
	{
		name => 'sketch_tables',
		run => $TABLES,
		stops => \@INSERTING,
		prepare => sub { change_sources(\&make_table, \&drop_table) }
	},
	{
		name => 'sketch_directory',
		run => "CALL sketch_directory('$folder', '%s')",
		stops => \@INSERTING,
		prepare => sub { change_sources(\&make_file, \&remove_file) }
	});

# The twin's run shows how many writes and commands there are to choose from.
sub run_twin_and_choose_step
{
	my ($job, $twin) = @_;
	my $restart = q{SELECT setval('soak.writes', 1, false), setval('soak.commands', 1, false)};
	my $stop = pick(@{ $job->{stops} });

	sql("$restart; " . sprintf $job->{run}, $twin);
	$stop .= q{-} . (1 + int rand sql("SELECT last_value FROM soak.$stop")) if $stop !~ /-/x;
	sql($restart);
	return $stop;
}

sub kill_at
{
	my ($step, $run) = @_;
	my $gate = Gate->new($node, $step);

	$gate->stop_at($step, $run);

	# Half the time, the unfinished work reaches the log, and recovery replays it.
	$gate->sql('SELECT pg_switch_wal()') if pick(0, 1);
	crash($node, $gate->waiting);
	$gate->finish;
	return;
}

sub survives_kill
{
	my ($round, $job, $catalog, $twin) = @_;
	my $step = run_twin_and_choose_step($job, $twin);
	my $name = "kill $round, in $job->{name} at $step";
	my $run = sprintf $job->{run}, $catalog;
	my $differing = "SELECT soak.differing_sources('$catalog', '$twin')";
	my @shapes = map { sql("SELECT soak.shape('$_')") } $catalog, $twin;

	sql("TRUNCATE soak.before; INSERT INTO soak.before SELECT * FROM soak.sources_as_of_1_0('$catalog')");
	kill_at($step, $run);
	like(sql("SELECT soak.shape('$catalog')"), qr/\A(?:\Q$shapes[0]\E|\Q$shapes[1]\E)\z/x, "$name: no half upgrade");
	is(sql("SELECT soak.torn_sources('$catalog', '$twin')"), q{}, "$name: each source is whole");
	cmp_ok(sql("SELECT soak.verify('$catalog')"), '>=', 1, "$name: the indexes verify");
	count("kills in $job->{name}", 1);
	count('kills that left sources to do', sql($differing) ne q{});

	sql($run);
	my @answers = split /\n/x, sql("SELECT soak.answers('$twin')");
	is(sql($differing), q{}, "$name: the next run leaves the twin's rows");
	is_deeply([ split /\n/x, sql("SELECT soak.answers('$catalog')") ], \@answers, "$name: and its answers");
	is(sql("SELECT soak.verify('$catalog')"), 2, "$name: and two indexes that verify");
	is(complaints([ new_log_lines($node) ]), q{}, "$name: no unexpected error");
	count('rows of answers compared', scalar @answers);
	return;
}

sql(slurp_file('test/soak/catalog.sql'));
for my $number (1 .. $SOURCES)
{
	make_table($number);
	make_file($number);
}
sql(sprintf($TABLES, $_) . "; CALL sketch_csv_directory('$folder', '$_'); SELECT soak.watch('$_')")
  for map { ("catalog_$_", "twin_$_") } 1 .. ceil($KILLS / @JOBS);
$node = install_new_files($node);
sql('ALTER EXTENSION lshensemble UPDATE');

for my $round (1 .. $KILLS)
{
	my $job = $JOBS[ ($round - 1) % @JOBS ];

	$job->{prepare}->() if $job->{prepare};
	survives_kill($round, $job, map { $_ . ceil($round / @JOBS) } qw(catalog_ twin_));
	last if !Test::More->builder->is_passing;
	diag "$round of $KILLS kills" if $round % 20 == 0;
}
report('kills that left sources to do', 'rows of answers compared');

done_testing();
