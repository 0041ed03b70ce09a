# A standby is the database that it follows.  A physical copy that takes writes is another.
use strict;
use warnings;

use Command qw(enter_new_folder lshensemble succeeds rows);
use PostgreSQL::Test::Cluster;
use Test::More;
use TestNode qw(start_node start_standby);

my $original = start_node('original', extension => 0, allows_streaming => 1, conf => 'autovacuum = off');
$original->safe_psql('postgres', <<'SQL');
CREATE TABLE member AS SELECT generate_series(1, 500) AS id;
CREATE TABLE visit AS SELECT i AS number, 1 + i % 500 AS member_id, repeat('x', 100) AS filler FROM generate_series(1, 20000) i;
SQL
my $standby = start_standby($original, 'standby');

# A copy of a stopped server has its statistics too.  Then both write as much, and give a new table the same number.
$original->stop;
$original->backup_fs_cold('cold');
$original->start;
my $copy = PostgreSQL::Test::Cluster->new('copy');
$copy->init_from_backup($original, 'cold');
$copy->start;
$original->safe_psql('postgres', "UPDATE visit SET member_id = 1 WHERE number = $_") for 1 .. 5;
$original->safe_psql('postgres', 'CREATE TABLE fine AS SELECT id AS payer FROM member');
$copy->safe_psql('postgres', 'UPDATE visit SET member_id = 999 WHERE number <= 5; CREATE TABLE trial AS SELECT -id AS score FROM member');
$_->restart for $original, $copy;

sub orphans
{
	my @arguments = @_;
	return join ', ', sort map { "$_->{from_table} $_->{status} $_->{orphan_rows}" } rows('map', @arguments);
}

my ($first, $follower, $other) = map { $_->connstr('postgres') } $original, $standby, $copy;
my $respelt = $first =~ s/(host=\S+)/$1\//rx;
my $sound = 'fine confirmed 0, visit confirmed 0';
enter_new_folder();
succeeds('add', $first);
succeeds('confirm', $_, 'member.id') for qw(visit.member_id fine.payer);
my $decisions = succeeds('decisions');

$original->wait_for_catchup($standby, 'replay', $original->lsn('flush'));
is(orphans($follower), $sound, 'a standby has the same decisions');
is(orphans($respelt), $sound, 'as has another address of the server');
$original->restart;
is(orphans($first), $sound, 'and one that it had before, after a restart');

like((lshensemble('add', $other))[2], qr/warning:.*copy[ ]of[ ]postgres,.*postgres_2/x, 'a copy gets a name of its own');
is(orphans('postgres_2'), 'visit suggested 5', 'and its own counts');
is(orphans('postgres'), $sound, 'which are not the original\'s');
is(succeeds('decisions'), $decisions, 'no decision moves to its tables');

succeeds(qw(--store later add --from .lshensemble));
is_deeply([ map { orphans($_, qw(--store later)) } qw(postgres postgres_2) ], [ $sound, 'visit suggested 5' ], 'add --from keeps them apart');
succeeds(qw(--store later stop));

succeeds('forget', $_) for qw(postgres postgres_2);
is(orphans($other), 'visit confirmed 5', 'it takes the place of a database that is forgotten');

# As a backup that is restored does.
succeeds(qw(--store restored add), $first);
succeeds(qw(--store restored confirm), $_, 'member.id') for qw(visit.member_id fine.payer);
is(orphans(qw(--store restored)), $sound, 'before a copy takes its address');
$_->stop for $standby, $original;
$copy->append_conf('postgresql.conf', 'port = ' . $original->port);
$copy->restart;
is(orphans($first, qw(--store restored)), 'visit confirmed 5', 'and afterwards, though the counters are equal');
is(succeeds(qw(--store restored decisions)), $decisions, 'a table of the same number is not taken for a renamed one');

done_testing;
