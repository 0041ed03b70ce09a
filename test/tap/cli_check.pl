# From a map to a script that can be run twice, a file of decisions, and a check that notices what gets worse.
use strict;
use warnings;

use Command qw(enter_new_folder lshensemble succeeds fails rows);
use Encode  qw(encode);
use Files   qw(put_file);
use PostgreSQL::Test::Utils;
use Test::More;
use TestNode qw(start_node);

my $remote = start_node('cli_check', extension => 0);
my $long = 'n' x 59;
$remote->safe_psql('postgres', slurp_file('test/pgtap/keys/shop.sql') . <<"SQL");
CREATE TABLE shop.staff AS SELECT generate_series(1, 40) AS id;
CREATE TABLE shop."\$\$ memo" (created_by int CONSTRAINT "\$\$ memo_created_by_fkey" CHECK (true), ${long}a_by int, ${long}b_by int);
CREATE TABLE shop.visit AS SELECT 1 + i % 3 AS created_by, repeat('x', 100) AS filler FROM generate_series(1, 20000) i;
COMMENT ON TABLE shop.orders IS 'Never deleted';
COMMENT ON COLUMN shop.orders.customer_id IS 'Who pays';
SQL
my $connection = $remote->connstr('postgres');
enter_new_folder();

sub statuses
{
	my @arguments = @_;
	my %count;
	$count{ $_->{status} }++ for rows('map', @arguments);
	return join q{ }, map { "$count{$_} $_" } sort keys %count;
}

sub check_gives
{
	my ($wanted, $pattern, $name, @arguments) = @_;
	my ($status, $output, $messages) = lshensemble('check', @arguments);
	return ok($status == $wanted && $output =~ $pattern, $name) || diag "status $status\n$output$messages";
}

succeeds('add', $connection);
like((lshensemble(qw(confirm shop.*.*_by staff.id)))[2], qr/covers[ ]4[ ]columns/x, 'a pattern says what it covers');
like((lshensemble(qw(reject *.typo staff.id)))[2], qr/warning:.*covers[ ]0/x, 'also if that is nothing');
succeeds(qw(forget *.typo staff.id));
succeeds(qw(confirm orders.customer_id customer.id));
is(statuses(), '5 confirmed 2 declared 6 suggested', 'the map');
is(statuses('--confirmed'), '5 confirmed 2 declared', '--confirmed leaves the suggestions out');
unlike(succeeds(qw(map --confirmed --format), $_), qr/suggested/x, "also in $_") for qw(sql dbml json);
cmp_ok(scalar rows(qw(map --min-score 0)), '>', 13, '--min-score lets weaker ones in');
fails([qw(map --min-score 80)], 2, qr/min-score.*0[ ]to[ ]1/x, 'it is a share');
like(succeeds(qw(map --format), $_), qr/(?=.*Never[ ]deleted).*Who[ ]pays/sx, "the database's comments are in $_") for qw(dbml dbt html);

succeeds(qw(decisions -o decisions.txt));
is(slurp_file('decisions.txt'), "confirm shop.*.*_by -> shop.staff.id\nconfirm shop.orders.customer_id -> shop.customer.id\n", 'decisions as text');
succeeds(qw(--store other add), $connection);
put_file('wrong.txt', slurp_file('decisions.txt') . "reject orders.cupon_id coupon.id\n");
fails([qw(--store other decisions --from wrong.txt)], 1, qr/line[ ]3:.*cupon_id/x, 'a wrong line is named');
is(succeeds(qw(--store other decisions)), q{}, 'and nothing has changed');
put_file('wide.txt', encode('UTF-16', slurp_file('decisions.txt')));
fails([qw(--store other decisions --from wide.txt)], 1, qr/UTF-16.*UTF-8/sx, 'as is another encoding');
succeeds(\("\xEF\xBB\xBF" . slurp_file('decisions.txt')), qw(--store other decisions --from -));
is(statuses(qw(--store other)), statuses(), 'a right file gives the same map');
succeeds(qw(--store other stop));

check_gives(0, qr/^No[ ]key/x, 'nothing is worse than in the map');
$remote->safe_psql('postgres', 'UPDATE shop.visit SET created_by = 99 WHERE ctid = $$(0,1)$$');
check_gives(3, qr/^more[ ]orphans\s+shop.visit.created_by\s+shop.staff.id\s+1\s+0$/mx, 'one new orphan in a large table', $connection);
succeeds('map');
check_gives(3, qr/^more[ ]orphans/mx, 'another map does not excuse it', 'postgres');
check_gives(0, qr/accepted/x, '--accept does', '--accept');

$remote->safe_psql('postgres', 'CREATE TABLE shop.review AS SELECT product_id FROM shop.order_line; ALTER TABLE shop.orders RENAME customer_id TO buyer');
check_gives(3, qr/^new\s+shop.review.product_id\s+shop.product.id/mx, 'a new edge');
succeeds(qw(check --accept));
$remote->safe_psql('postgres', 'ALTER TABLE shop.orders DROP buyer');
check_gives(3, qr/^gone\s+shop.orders.buyer\s+shop.customer.id/mx, 'a confirmed key that has gone', '--accept');
succeeds(qw(forget orders.buyer customer.id));

succeeds(qw(map -o keys.sql));
like(slurp_file('keys.sql'), qr/^--[ ]==[ ]Confirmed (?!.*Suggestions.*:[ ]confirmed) .* visit_created_by_fkey .* ^--[ ]==[ ]Suggestions/msx,
	'the script has confirmed keys before the suggestions');
for my $run (qw(first second))
{
	$remote->safe_psql('postgres', slurp_file('keys.sql'));
	is($remote->safe_psql('postgres', q{SELECT count(*) FROM pg_constraint WHERE contype = 'f'}), 13, "its $run run leaves each key once");
}
check_gives(0, qr/^No[ ]key/x, 'and the check passes');

subtest 'a database that changes' => sub {
	$remote->safe_psql('postgres', 'CREATE DATABASE club; CREATE ROLE visitor LOGIN');
	my $change = sub { $remote->safe_psql('club', shift) };
	my $orphans = sub {
		my ($table) = @_;
		return (grep { $_->{from_table} eq $table } rows(qw(map club)))[0]{orphan_rows};
	};
	$change->(<<'SQL');
ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO visitor;
CREATE TABLE member (id int PRIMARY KEY);
INSERT INTO member SELECT generate_series(1, 60000);
CREATE TABLE fee (member_id int REFERENCES member);
INSERT INTO fee TABLE member;
CREATE TABLE rule (id int PRIMARY KEY);
INSERT INTO rule VALUES (1), (2);
CREATE TABLE fine (rule_id int REFERENCES rule);
CREATE TABLE loan AS SELECT id AS member_id FROM member, generate_series(1, 2) WHERE id <= 500 UNION ALL SELECT 77777;
CREATE TABLE shelf (code char(5) PRIMARY KEY);
CREATE TABLE book (shelf_code varchar(5) REFERENCES shelf);
INSERT INTO shelf VALUES ('A');
INSERT INTO book VALUES ('A ');
SQL
	succeeds('add', $remote->connstr('club') . ' user=visitor');
	succeeds(qw(confirm loan.member_id member.id));
	succeeds(qw(map club));
	check_gives(0, qr/^No[ ]key/x, 'what a constraint takes for equal is no orphan', 'club');

	$change->('SET session_replication_role = replica; INSERT INTO fee VALUES (88888); INSERT INTO fine VALUES (88888)');
	check_gives(3, qr/^more[ ]orphans\s+public.fee.member_id\s+\S+\s+1\s+0$/mx, 'an orphan behind a constraint\'s back', 'club');
	is($orphans->('fine'), 1, 'is on the map too, if the signatures show it');
	succeeds(qw(check club --accept));
	succeeds(qw(map club));
	check_gives(0, qr/^No[ ]key/x, 'and stays accepted', 'club');

	$change->('ALTER TABLE loan RENAME TO lending');
	check_gives(0, qr/^No[ ]key/x, 'a rename is no new orphan', 'club');
	$change->('ALTER TABLE lending RENAME member_id TO holder; INSERT INTO lending VALUES (88888)');
	succeeds(qw(add club));
	succeeds(qw(map club));
	check_gives(3, qr/^more[ ]orphans\s+public.lending.holder\s+\S+\s+2\s+1$/mx, 'and excuses none', 'club');
	$change->('ALTER TABLE lending RENAME holder TO member_id');
	succeeds(qw(check club --accept));

	for my $table (qw(lending member))
	{
		$change->("ALTER TABLE $table ENABLE ROW LEVEL SECURITY");
		check_gives(1, qr/\A.*\n.*\nnot[ ]counted\s+public.lending.*\n\z/x, "a policy on $table leaves a key uncounted", qw(club --accept));
		$change->("ALTER TABLE $table DISABLE ROW LEVEL SECURITY");
	}
	check_gives(0, qr/^No[ ]key/x, 'and what was seen as it was', 'club');

	$change->('ALTER TABLE fee DROP CONSTRAINT fee_member_id_fkey');
	check_gives(3, qr/^new\s+public.fee.member_id/mx, 'a constraint that is dropped', 'club');

	$change->('ALTER TABLE lending RENAME TO old; CREATE TABLE lending AS TABLE old');
	like((lshensemble(qw(add club)))[2], qr/warning:.*lending.member_id[ ]have[ ]followed.*old.member_id/x, 'a table that is replaced');
	check_gives(3, qr/^new\s+public.lending.member_id/mx, 'is new', 'club');
};

$remote->stop;
fails(['check'], 1, qr/could[ ]be[ ]read/x, 'it does not if the database is out of reach');

done_testing;
