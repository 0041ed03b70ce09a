# A person's work: decisions, options and input files outlast whatever happens around them.
use strict;
use warnings;

use Command    qw(enter_new_folder lshensemble succeeds fails rows value in_background);
use Cwd        qw(getcwd);
use File::Path qw(remove_tree);
use Files      qw(put_file);
use IPC::Run   ();
use PostgreSQL::Test::Utils;
use Test::More;
use TestNode qw(start_node);
use Workload qw(wait_until);

my $top = enter_new_folder();

sub move
{
	my ($from, $to) = @_;
	rename $from, $to or die "rename $from: $!\n";
	return;
}

sub edges
{
	my @arguments = @_;
	return join ', ', sort map { ($_->{from_table} =~ s{.*/}{}rx) . ".@{$_->{from_columns}} $_->{status}" } rows(qw(map --keys), @arguments);
}

subtest 'decisions on a database' => sub {
	my $remote = start_node('cli_work', extension => 0);
	my $change = sub { $remote->safe_psql('postgres', shift); succeeds('add', $remote->connstr('postgres')) };
	$change->(<<'SQL');
CREATE TABLE staff AS SELECT generate_series(1, 40) AS id;
CREATE TABLE member AS SELECT generate_series(1, 500) AS id;
CREATE TABLE loan AS SELECT 1 + i % 3 AS desk FROM generate_series(1, 3000) i;
CREATE TABLE survey AS SELECT 1 + i % 500 AS member_id FROM generate_series(1, 900) i;
SQL
	is(edges(), 'survey.member_id suggested', 'without them');
	succeeds(qw(confirm loan.desk staff.id));
	succeeds(qw(reject survey.member_id member.id));

	$change->('ALTER TABLE loan RENAME desk TO clerk; ALTER TABLE survey RENAME TO poll; CREATE SCHEMA old; ALTER TABLE poll SET SCHEMA old');
	is(edges(), 'loan.clerk confirmed', 'they follow a column and a table that are renamed');
	like(succeeds('status'), qr/^old.poll.member_id\s+public.member.id\s+rejected$/mx, 'and are listed by the new names');

	$change->('ALTER TABLE loan RENAME TO x; ALTER TABLE staff RENAME TO loan; ALTER TABLE x RENAME TO staff');
	is(edges(), 'staff.clerk confirmed', 'also two tables that trade names');

	$change->('DROP TABLE old.poll');
	like(succeeds('status'), qr/^old.poll.member_id.*rejected,[ ]once[ ]both[ ]are[ ]there$/mx, 'one whose table is gone waits');
	$change->('CREATE TABLE old.poll AS SELECT 1 + i % 500 AS member_id FROM generate_series(1, 900) i');
	is(edges(), 'staff.clerk confirmed', 'and applies when it is back');

	my $respelt = $remote->connstr('postgres') =~ s/(host=\S+)/$1\//rx;
	is(edges($respelt), 'staff.clerk confirmed', 'another spelling of the address has the same decisions');
	is(scalar rows('status'), 1, 'for it is the same database');

	like((lshensemble(qw(forget postgres)))[2], qr/decisions[ ]kept.*2/x, 'forget says that it keeps them');
	is(edges($remote->connstr('postgres')), 'staff.clerk confirmed', 'and they return with the database');
	succeeds(qw(forget poll.member_id member.id));
	is(edges(), 'poll.member_id suggested, staff.clerk confirmed', 'one goes when it is named');
	succeeds(qw(forget staff.clerk loan.id));
	succeeds(qw(forget postgres));
};

succeeds('stop');
mkdir 'project' or die "mkdir: $!\n";
move('.lshensemble', 'project/.lshensemble');
chdir 'project' or die "chdir: $!\n";
put_file('data/a.csv', join q{}, "code,name\n", map { "K$_,x\n" } 1001 .. 1100);
put_file('data/b.csv', join q{}, "ref,n\n", map { "K$_,1\n" } 1001 .. 1050, 1001);
put_file('data/american.csv', my $american = "town,day\nOslo,01/02/2024\nLima,03/04/2024\n");
succeeds(qw(add data));
succeeds(qw(confirm data/b.csv.ref data/a.csv.code));
succeeds(qw(add data/american.csv --set date_order=MDY));

sub is_whole
{
	my ($name) = @_;
	my $least = value(sprintf q{SELECT min(day) FROM read_file('%s/data/american.csv') f (day text)}, getcwd());
	return is(edges() . " $least", 'b.csv.ref confirmed 2024-01-02', $name);
}

subtest 'a file\'s own options' => sub {
	like((lshensemble(qw(add data)))[2], qr/\A[^\n]*0[ ]sketched,[ ]0[ ]skipped,[ ]3[ ]unchanged[^\n]*\n\z/x, 'its folder does not read it again');

	# A locked row stops add at the file after it.
	my $holder = in_background('sql', q{SELECT FROM column_catalog WHERE column_name = 'ref' FOR UPDATE; SELECT pg_sleep(600)});
	wait_until('the row is locked', sub { value(q{SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep'}) });
	put_file("data/$_", slurp_file("data/$_") . "\n") for qw(american.csv b.csv);
	my $add = in_background(qw(add data));
	wait_until('add is under way', sub { value(q{SELECT count(*) FROM pg_stat_activity WHERE wait_event_type = 'Lock'}) });
	for my $command ($add, $holder)
	{
		$command->signal('INT');
		$command->finish;
	}
	is_whole('they hold after an interrupted add');

	put_file('data/american.csv', q{});
	fails([qw(add data/american.csv)], 1, qr/could[ ]not[ ]be[ ]read/x, 'an empty file is no table');
	put_file('data/american.csv', $american);
	succeeds('add');
	is_whole('and after the file was empty once');
};

subtest 'a store that has lost its data' => sub {
	succeeds('stop');
	remove_tree('.lshensemble/data');
	like((lshensemble('status'))[2], qr/restored[ ]from[ ]notes.json/x, 'says that it is restored');
	succeeds('add');
	is_whole('and is');
};

subtest 'add --from' => sub {
	succeeds('stop');
	move('.lshensemble', 'OLD');
	move('data', 'away');
	like((lshensemble(qw(add --from OLD)))[2], qr/decisions[ ]are[ ]kept/x, 'with a source out of reach');
	move('away', 'data');
	succeeds('add');
	is_whole('keeps the work until it is back');

	succeeds('stop');
	remove_tree('.lshensemble');
	move("$top/project", "$top/moved");
	succeeds(qw(add --from OLD));
	is_whole('and follows a project that has moved');
};

subtest 'an output is never an input' => sub {
	put_file('mine.csv', my $mine = "ref\nK1001\nK1002\n");
	symlink 'mine.csv', 'link.csv' or die "symlink: $!\n";
	link 'data/b.csv', 'hard.csv' or die "link: $!\n";
	my @before = map { slurp_file($_) } my @inputs = qw(mine.csv data/a.csv data/b.csv);
	fails([ qw(join mine.csv ref --with data/a.csv -o), $_ ], 1, qr/would[ ]replace/x, "join refuses $_")
	  for @inputs, qw(link.csv hard.csv ./data/../mine.csv);
	fails([qw(find mine.csv ref -o mine.csv)], 1, qr/would[ ]replace/x, 'as does find');
	fails([qw(map -o .lshensemble/notes.json)], 1, qr/would[ ]replace/x, 'and map, the notes');
	is_deeply([ map { slurp_file($_) } @inputs ], \@before, 'all are as they were');
};

subtest 'a decision that fails is not recorded' => sub {
	my %faults = ('its note' => q{trap '' XFSZ; ulimit -f 0;}, 'its report' => 'exec >/dev/full;');
	for my $what (sort keys %faults)
	{
		my $has_worked = IPC::Run::run([ 'sh', '-c', "$faults{$what} lshensemble reject data/b.csv.ref data/a.csv.code" ], '>&', \my $output);
		ok(!$has_worked && $output =~ /error:[ ]could[ ]not[ ]write/x, "reject fails if $what cannot be written") or diag $output;
		is(value('SELECT status FROM join_decisions()'), 'confirmed', 'and nothing has changed');
		unlike(slurp_file('.lshensemble/notes.json'), qr/rejected/x, 'in the notes either');
	}
};

put_file('odd/list.json', '["jane.doe@example.org"]');
put_file('odd/token.json', '"jane-doe-0123456789abcdef"');
put_file('odd/cut.json', '[{"a": jane}');
put_file('odd/quote.csv', qq{a,b\n"jane\0,1\n});
succeeds(qw(map odd -o map.html));
ok(slurp_file('map.html') =~ /token[.]json/x && slurp_file('map.html') !~ /jane/x, 'the page names a skipped file, and quotes nothing of it');

put_file("many/$_.csv", "code\nK$_\nL$_\n") for 1 .. 40;
like((lshensemble('add', glob 'many/*'))[2], qr/\A[^\n]*40[ ]sketched[^\n]*\n\z/x, 'files that are named one by one are read in one run');

done_testing;
