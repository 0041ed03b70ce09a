# A store that release 1.1 made opens whole, and one from a later release is refused.
use strict;
use warnings;

use Command  qw(enter_new_folder lshensemble succeeds fails rows value);
use Files    qw(put_file);
use IPC::Run ();

use PostgreSQL::Test::Utils;
use Release qw(release_bindir);
use Test::More;
use TestNode qw(start_node);

my $old_program = release_bindir('1.1') . '/lshensemble';
my $remote = start_node('cli_upgrade', extension => 0);
my $top = enter_new_folder();

sub old
{
	my @arguments = @_;
	IPC::Run::run([ $old_program, @arguments ], '>', \my $output, '2>', \my $messages) or die "lshensemble @arguments failed\n";
	return $output;
}

$remote->safe_psql('postgres', 'CREATE DATABASE shop');
$remote->safe_psql('shop', <<'SQL');
CREATE TYPE size AS ENUM ('small', 'large');
CREATE TYPE place AS (x int, y int);
CREATE SCHEMA "Sales";
CREATE TABLE staff (id int PRIMARY KEY, size size, home place);
INSERT INTO staff SELECT i, 'small', (1, i)::place FROM generate_series(1, 40) i;
CREATE TABLE member (id int PRIMARY KEY, boss int REFERENCES staff);
INSERT INTO member SELECT i, 7 FROM generate_series(1, 500) i;
CREATE TABLE "Sales".loan AS SELECT 1 + i % 505 AS member_id, 1 + i % 3 AS desk FROM generate_series(1, 3000) i;
CREATE TABLE survey AS SELECT 1 + i % 500 AS member_id FROM generate_series(1, 900) i;
CREATE TABLE scratch AS TABLE survey;
SQL
$remote->safe_psql('postgres', 'CREATE DATABASE twin TEMPLATE shop');
put_file('data/a.csv', join q{}, "code,name\n", map { "K$_,x\n" } 1001 .. 1100);
put_file("data/$_.csv", join q{}, "ref,$_\n", map { "K$_,1\n" } 1001 .. 1050) for qw(b c);
put_file('data/american.csv', "town,day\nOslo,01/02/2024\nLima,03/04/2024\n");

old('add', $remote->connstr($_), '--exclude', '^scratch$') for qw(shop twin);
old(qw(add data));
old(qw(add data/american.csv --set date_order=MDY));
old(qw(confirm Sales.loan.desk public.staff.id));
old(qw(reject twin.survey.member_id twin.member.id));
old(qw(reject data/b.csv.ref data/c.csv.ref));
old('sql', q{CREATE VIEW sizes AS SELECT size::text, count(*) FROM public.staff GROUP BY 1;
	CREATE VIEW joins AS SELECT table_name, column_name FROM joinable_columns('public.survey', 'member_id')});

my @questions = (
	[qw(map shop --format json)], [qw(map twin --format json)], [qw(map shop --format dbml)],
	[qw(find data/b.csv ref --format csv)],
	map { [ 'sql', $_, '--format=csv' ] } 'TABLE sizes', 'TABLE joins ORDER BY 1, 2',
	'SELECT status, from_schema, from_table, from_columns, to_table, decided_at FROM column_catalog_decisions ORDER BY 1, 2',
	"SELECT min(day) FROM read_file('$top/data/american.csv') f (day text)");

# The changelog says how the scores, their reasons and the query of find differ from that release's.
sub lasting
{
	my ($answer) = @_;
	$answer =~ s/,[\d.]+,"SELECT[ ](?:[^"]|"")*"//gx;
	$answer =~ s/(?<="suggested"),[ ]"score":[ ][\d.]+,[ ]"reason":[ ]"[^"]*"//gx;
	return $answer =~ s/(?<=suggested)[ ]\d[.]\d\d//grx;
}

my @answers = map { lasting(old(@{$_})) } @questions;
old('stop');
system(qw(cp -a .lshensemble OLD)) == 0 or die "cp failed\n";

like((lshensemble('status'))[2], qr/upgraded[ ]to[ ]release/x, 'the first command upgrades the store');
is(lasting(succeeds(@{ $questions[$_] })), $answers[$_], "as before: @{ $questions[$_] }") for 0 .. $#questions;
like((lshensemble('add'))[2], qr/public.staff[ ]cannot[ ]follow.*view/x, 'a view keeps its column as it was');
is(lasting(succeeds(@{ $questions[$_] })), $answers[$_], "and after add: @{ $questions[$_] }") for 0 .. $#questions;
is(value(q{SELECT count(*) FROM column_catalog WHERE table_name = 'scratch'}), 0, 'a database\'s options still hold');
is(value(q{SELECT count(*) FROM pg_extension WHERE extname = 'postgres_fdw'}), 0, 'postgres_fdw is gone');

succeeds('sql', 'DROP VIEW sizes');
unlike((lshensemble('add'))[2], qr/warning/x, 'without the view');
is(value('SELECT pg_typeof(size)::text FROM public.staff LIMIT 1'), 'text', 'the column follows');

succeeds(qw(--store new add --from OLD));
is(lasting(succeeds(qw(--store new), @{ $questions[$_] })), $answers[$_], "from its notes: @{ $questions[$_] }")
	for 0 .. 3, 7;

succeeds('sql', q{UPDATE pg_extension SET extversion = '10.0' WHERE extname = 'lshensemble'});
my $notes = slurp_file('.lshensemble/notes.json');
fails(['add'], 1, qr/later[ ]release/x, 'a store of a later release is refused');
is(slurp_file('.lshensemble/notes.json'), $notes, 'and left alone');

done_testing;
