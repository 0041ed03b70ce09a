# The command as a guest in somebody else's database: what it leaves behind, holds up and takes away.
use strict;
use warnings;

use Command qw(enter_new_folder lshensemble succeeds fails rows value);
use IO::Socket::UNIX;
use IPC::Run ();
use POSIX    ();
use Pooler   qw(start_pooler);
use PostgreSQL::Test::Utils;
use Test::More;
use TestNode qw(start_node);
use Workload qw(wait_until);

my $remote = start_node('cli_guest', extension => 0, conf => "autovacuum = off\nlog_line_prefix = '[%a] '");
my $top = enter_new_folder();
delete $ENV{PGAPPNAME};

# A new database after some SQL, and its connection string.
sub database
{
	my ($name, $sql, $user) = @_;
	$remote->safe_psql('postgres', "CREATE DATABASE $name");
	$remote->safe_psql($name, $sql);
	return sprintf 'host=%s port=%d dbname=%s user=%s', $remote->host, $remote->port, $name, $user // 'visitor';
}

sub edges
{
	my @arguments = @_;
	return [ sort map { "$_->{from_table}.@{$_->{from_columns}} $_->{to_table}" } rows('map', @arguments) ];
}

# What the server logs while some code runs.
sub log_of
{
	my ($code) = @_;
	my $start = -s $remote->logfile;
	$code->();
	return slurp_file($remote->logfile, $start);
}

$remote->safe_psql('postgres', 'CREATE ROLE visitor LOGIN');
my $library = <<'SQL';
CREATE TABLE member (id int PRIMARY KEY, name text);
INSERT INTO member SELECT i, md5(i::text) FROM generate_series(1, 500) i;
CREATE TABLE loan (id int PRIMARY KEY, member_id int);
INSERT INTO loan SELECT 50000 + i, 1 + i % 500 FROM generate_series(1, 3000) i;
CREATE TABLE survey AS SELECT 1 + i % 500 AS member_id FROM generate_series(1, 900) i;
SQL
my $grant = 'GRANT ALL ON ALL TABLES IN SCHEMA public TO visitor;';
my @keys = ('loan.member_id member', 'survey.member_id member');

subtest 'behind a pooler' => sub {
	database('pooled', "$library $grant ALTER DATABASE pooled SET log_statement = 'all'");
	my $pool = start_pooler($remote, 'pooled', 'visitor');
	my $session = q{SELECT pg_backend_pid(), ARRAY(SELECT (name, setting, source) FROM pg_settings ORDER BY name),
		(SELECT count(*) FROM pg_prepared_statements), (SELECT count(*) FROM pg_cursors),
		(SELECT count(*) FROM pg_locks WHERE pid = pg_backend_pid() AND locktype = 'advisory'), pg_my_temp_schema()};
	my $look = sub { IPC::Run::run([ 'psql', '-XAt', $pool, '-c', $session ], '>', \my $seen) or die "psql failed\n"; $seen };
	my $before = $look->();

	my $log = log_of(
		sub {
			is_deeply(edges($pool), \@keys, 'the database is mapped');
			like(succeeds(qw(join survey member_id --with member)), qr/^2,c81e728d/mx, 'and its rows are read');
		});
	is($look->(), $before, 'the pool\'s one connection is the same, with every setting unchanged');

	my @statements = grep { !/^SET[ ]application_name/ix } $log =~ /^\[lshensemble\][ ]LOG:\s+(?:statement|execute.*?):[ ](.*)/gmx;
	cmp_ok(scalar(grep { /^BEGIN[ ]READ[ ]ONLY/x } @statements), '>=', 3, 'each table has a read-only transaction, under our name');
	is_deeply([ grep { !/^(?:BEGIN[ ]READ[ ]ONLY|COMMIT|ROLLBACK|FETCH)/x } @statements ], [], 'and nothing runs outside one');
	succeeds(qw(forget pooled));

	fails([ 'add', start_pooler($remote, 'pooled', 'visitor', 'statement') ], 1, qr/\A[^\n]*error:.*statement[ ]mode/sx,
		'a pool that allows no transaction is refused at once');
};

subtest 'its own defaults and encoding' => sub {
	$remote->safe_psql('postgres', q{CREATE DATABASE western ENCODING 'LATIN1' TEMPLATE template0});
	$remote->safe_psql('western', <<'SQL');
CREATE TABLE shelf AS SELECT 'S' || i AS code FROM generate_series(1, 200) i;
CREATE TABLE U&"b\00FCcher" AS SELECT code AS shelf_code FROM shelf, generate_series(1, 3);
ALTER TABLE U&"b\00FCcher" ENABLE ROW LEVEL SECURITY;
CREATE POLICY gently ON U&"b\00FCcher" USING (current_setting('transaction_isolation') = 'read committed');
GRANT SELECT ON ALL TABLES IN SCHEMA public TO visitor;
ALTER ROLE visitor IN DATABASE western SET quote_all_identifiers = on;
ALTER ROLE visitor IN DATABASE western SET default_transaction_isolation = serializable;
SQL
	is_deeply([ map { $_->{source_rows} } rows('map', $remote->connstr('western') . ' user=visitor') ],
		[600], 'keys of text are read, and without predicate locks');
	succeeds(qw(map western -o western.sql));
	is($remote->psql('western', slurp_file('western.sql')), 0, 'the script names its encoding');
	succeeds(qw(forget western));
};

subtest 'beside a migration' => sub {
	succeeds('add', database('migrated', "$library $grant"));
	my ($input, $output) = ("BEGIN; ALTER TABLE survey ADD note text; SELECT 'locked';\n", q{});
	my $migration = IPC::Run::start([ qw(psql -XAt -v ON_ERROR_STOP=1), $remote->connstr('migrated') ], \$input, '>&', \$output);
	$migration->pump until $output =~ /locked/x;

	my ($status, $map, $messages) = lshensemble(qw(map migrated));
	ok($status == 0 && $map =~ /loan.member_id/x, 'the map does not wait for a locked table');
	like($messages, qr/warning:.*survey[ ]was[ ]skipped.*holds[ ]a[ ]lock/x, 'and says so');
	like((lshensemble(qw(add migrated)))[2], qr/warning:.*survey.*lock/x, 'as does add');
	is($remote->safe_psql('migrated', q{SELECT count(*) FROM pg_stat_activity WHERE usename = 'visitor' AND xact_start IS NOT NULL}),
		0, 'no transaction stays open');

	$input = "ALTER TABLE member ADD note text; COMMIT;\n\\q\n";
	ok($migration->finish, 'the migration goes on to the other tables') or diag $output;
	succeeds(qw(forget migrated));
};

subtest 'rights and types mean what they mean at home' => sub {
	my $connection = database('guarded', <<"SQL");
CREATE TABLE shop (id int PRIMARY KEY);
INSERT INTO shop SELECT generate_series(1, 300);
CREATE TABLE ticket AS SELECT CASE WHEN i > 900 THEN 9000 ELSE 1 + i % 300 END AS shop_id, i <= 900 AS ours FROM generate_series(1, 1000) i;
ALTER TABLE ticket ENABLE ROW LEVEL SECURITY;
CREATE POLICY ours ON ticket USING (ours);
CREATE TYPE letter AS ENUM (${\ join ', ', map { "'grade_$_'" } 'a' .. 'z' });
CREATE DOMAIN mark AS letter;
CREATE TABLE grade (grade mark PRIMARY KEY);
INSERT INTO grade SELECT unnest(enum_range(NULL::letter));
CREATE TABLE essay AS SELECT grade FROM grade, generate_series(1, 5);
$grant
CREATE TABLE wage AS SELECT 1 + i % 300 AS shop_id, 'secret ' || i AS amount FROM generate_series(1, 900) i;
GRANT SELECT (shop_id) ON wage TO visitor;
SQL
	like((lshensemble('add', $connection))[2], qr/warning:[ ]a[ ]policy[ ]hides[ ]rows[ ]of[ ]public.ticket/x, 'a policy is named');
	my @edges = rows(qw(map guarded));
	my %there = map { $_->{from_table} => $_->{add_constraint} } @edges;
	like($there{ticket}, qr/NOT[ ]VALID/x, 'its table\'s key is NOT VALID');
	like((map { $_->{reason} } grep { $_->{from_table} eq 'ticket' } @edges)[0], qr/policy[ ]hides[ ]rows/x, 'with the reason');
	is_deeply([ map { $_->{column} } rows(qw(status wage)) ], ['shop_id'], 'only the granted columns of a table are read');
	like($there{wage}, qr/^ALTER[ ]TABLE[ ]public.wage/mx, 'and they have keys');
	like($there{essay}, qr/\A--[^\n]*enum[^\n]*(?:\n--.*)*\z/x, 'a domain over an enum gets a reason for a constraint');

	succeeds(qw(map guarded -o keys.sql));
	is($remote->psql('guarded', slurp_file('keys.sql')), 0, 'the script runs');

	$remote->safe_psql('guarded', 'CREATE EXTENSION lshensemble; CALL sketch_tables()');
	is($there{essay}, $remote->safe_psql('guarded', q{SELECT add_constraint FROM suggest_foreign_keys() WHERE from_table = 'essay'}),
		'that reason is the one given at home');
	succeeds(qw(forget guarded));
};

subtest 'a large table is read once' => sub {
	my $connection = database('large', <<"SQL");
$library
CREATE TABLE visit AS SELECT 1 + i % 510 AS member_id, repeat('x', 100) AS filler FROM generate_series(1, 30000) i;
$grant
ALTER DATABASE large SET log_statement = 'all';
SQL

	# A session reports its counters when it ends, at the latest.
	my $counted = sub {
		wait_until('the sessions have ended',
			sub { !$remote->safe_psql('postgres', q{SELECT count(*) FROM pg_stat_activity WHERE datname = 'large'}) });
		sleep 1 if $remote->pg_version < 15;
		return $remote->safe_psql('large', q{SELECT seq_tup_read FROM pg_stat_user_tables WHERE relname = 'visit'});
	};
	my $orphans = sub { (grep { $_->{from_table} eq 'visit' } rows('map', $connection))[0]{orphan_rows} };
	$counted->();
	succeeds('add', $connection);
	my $log = log_of(sub { is($orphans->(), 580, 'its orphans are counted') });
	like($log, qr/count[(].*public[.]visit/x, 'where the rows are');
	unlike($log, qr/DECLARE|FETCH/x, 'and no row comes back');

	my $read = $counted->();
	is($orphans->(), 580, 'a second map has the same count');
	succeeds(qw(reject survey.member_id member.id));
	succeeds('map', '-o', "map.$_") for qw(sql html dbml);
	is($counted->(), $read, 'though neither it, nor a decision and three exports, read a row');

	$remote->safe_psql('large', 'UPDATE visit SET member_id = 1 WHERE member_id = 510');
	$counted->();
	is($orphans->(), 522, 'a change is noticed');
};

subtest 'a server that is too old' => sub {
	my $listener = IO::Socket::UNIX->new(Local => (my $folder = PostgreSQL::Test::Utils::tempdir_short()) . '/.s.PGSQL.5432', Listen => 5);
	my $mock = fork // die "fork: $!\n";
	while ($mock == 0)
	{
		# It lets anyone in, and calls itself 10.23.
		my $client = $listener->accept or POSIX::_exit(0);
		sysread $client, my $ignored, 1000;
		syswrite $client, join q{}, map { pack 'a N a*', $_->[0], 4 + length $_->[1], $_->[1] }
		  [ R => pack 'N', 0 ], [ S => "server_version\00010.23\0" ], [ Z => 'I' ];
		sysread $client, $ignored, 1000;
	}
	fails([ 'add', "host=$folder port=5432 dbname=old" ], 1, qr/10[.]23 .* 12[ ](?:and|or)[ ]later/sx, 'the versions that work are named');
	kill 'KILL', $mock;
	waitpid $mock, 0;
};

unlike(fails([ 'add', $_ ], 1, qr/connection[ ]string|option/x, 'a mistyped setting is refused'), qr/cret/x, 'without showing its value')
  for "host=$top pasword=secret", "host=$top password secret", "postgresql:///x?host=$top&pasword=secret";

done_testing;
