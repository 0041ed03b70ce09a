# The command on databases that lack the extension, and on one that has it.
use strict;
use warnings;

use Command  qw(enter_new_folder lshensemble succeeds fails rows value program_path);
use Cwd      qw(getcwd);
use Files    qw(put_file);
use IPC::Run ();
use PostgreSQL::Test::Utils;
use Test::More;
use TestNode qw(start_node);

my $password = q{it's a \ se:cret};
my $odd = qq{D\xc3\xa9p\xc3\xb4t "1" <script>'s};
my $odd_sql = q{"} . $odd =~ s/"/""/grx . q{"};
my $remote = start_node('cli_remote', extension => 0, conf => 'log_statement = mod');
$remote->safe_psql('postgres', "CREATE ROLE visitor LOGIN PASSWORD \$\$$password\$\$; CREATE DATABASE shop");
$remote->safe_psql('shop', <<"SQL");
CREATE DOMAIN serial_number AS int;
CREATE TYPE size AS ENUM ('small', 'large');
CREATE TYPE place AS (x int, y int);
CREATE SCHEMA "Sales";
CREATE TABLE customer (id serial_number PRIMARY KEY, email varchar(30), home place, size size);
INSERT INTO customer SELECT i, i || '\@example.org', (1, i)::place, 'small' FROM generate_series(1, 300) i;
CREATE TABLE staff (id int PRIMARY KEY);
INSERT INTO staff SELECT generate_series(1, 40);
CREATE TABLE $odd_sql ("Depot No" int PRIMARY KEY, boss int REFERENCES staff);
INSERT INTO $odd_sql SELECT 40000 + 13 * i, 7 FROM generate_series(1, 50) i;
CREATE TABLE "Sales".orders (customer_id int, "Depot No" int, desk int, size size) PARTITION BY LIST (size);
CREATE TABLE "Sales".all_sizes PARTITION OF "Sales".orders DEFAULT;
INSERT INTO "Sales".orders SELECT 1 + i % 250, 40013 + 13 * (i % 50), 1 + i % 3, 'small' FROM generate_series(1, 900) i;
CREATE VIEW recent AS TABLE "Sales".orders;
GRANT USAGE ON SCHEMA "Sales" TO visitor;
GRANT ALL ON ALL TABLES IN SCHEMA public, "Sales" TO visitor;
CREATE TABLE private AS SELECT 'x' AS x;
SQL
$remote->safe_psql('postgres', 'CREATE DATABASE twin TEMPLATE shop');
unlink $remote->data_dir . '/pg_hba.conf';
$remote->append_conf('pg_hba.conf', "local all visitor md5\nlocal all all trust");

# A restart would run the server without the wrapper of "make sanitize".
$remote->stop;
$remote->start;
truncate $remote->logfile, 0;

my $demo = getcwd() . '/docs/demo/run';
my $top = enter_new_folder();
my $address = sprintf 'host=%s port=%d user=visitor', $remote->host, $remote->port;
my $shop = "$address dbname=shop password='" . $password =~ s/(['\\])/\\$1/grx . q{'};
my @keys = ("$odd.boss staff.id declared", "orders.Depot No $odd.Depot No suggested", 'orders.customer_id customer.id suggested');

sub edges
{
	my @arguments = @_;
	return [ sort map { "$_->{from_table}.@{$_->{from_columns}} $_->{to_table}.@{$_->{to_columns}} $_->{status}" } rows('map', @arguments) ];
}

for my $case (
	[ 'a wrong password', [ 'map', "$address dbname=shop password=cret" ], qr/authentication[ ]failed .* pgpass/sx ],
	[ 'an unreachable server', [ 'map', "host=$top dbname=shop password=cret" ], qr/\Q$top\E .* server[ ]is[ ]running/sx ],
	[ 'a malformed URI', [ 'add', 'postgresql://visitor:cret%zz@/x' ], qr/not[ ]a[ ]connection[ ]string/x ],
	[ 'an @ in a password', [ 'add', "postgresql://visitor:se\@cret\@/x?host=$top" ], qr/%40/x ])
{
	my ($name, $arguments, $pattern) = @{$case};
	unlike(fails($arguments, 1, $pattern, "$name is explained"), qr/cret/x, 'without the password');
}
unlike((lshensemble(@{$_}))[2], qr/cret/x, 'as is a mistake in the command line')
  for [$shop], [ 'map', "--sever=$shop" ], [ 'find', $shop ], [ 'status', "--store=$shop" ], [ 'add', "--from=$shop" ];
fails([ 'add', "host=$top", 'dbname=shop' ], 2, qr/in[ ]quotes/x, 'the parts of a connection string are not tried one by one');
ok(!-e '.lshensemble', 'none has made a store');

my ($status, $output, $messages) = lshensemble('map', $shop);
like($output, qr/^Sales.orders.customer_id\s+public.customer.id\s+suggested\s+[01][.]\d\d$/mx, 'map reads a database');
like($messages, qr/warning:[ ]public.private:[ ]skipped:.*no[ ]column[ ]that[ ]you[ ]may[ ]read/x, 'and skips what it may not');
is_deeply(edges(), \@keys, 'with its declared keys, and without its views and partitions');
is(value(q{SELECT key_kind FROM column_catalog WHERE table_name = 'staff'}), 'primary', 'primary keys are known');
is(value(q{SELECT count(signature) FROM column_catalog WHERE column_name = 'home'}), 0, 'a composite is not sketched');
is(value(q{SELECT count(*) FROM customer WHERE size = 'small' AND home IS NOT NULL}), 300, 'but is read, as is an enum');

fails([ 'sql', 'DELETE FROM staff' ], 1, qr/cannot[ ]delete/x, 'the store cannot write there');
put_file('mail.csv', join q{}, "address\n", map { "$_\@example.org\n" } 1 .. 9);
like(succeeds(qw(find mail.csv address)), qr/^public.customer\s+email\s+100%/mx, 'a file finds a table');
like(succeeds(qw(join mail.csv address --with customer)), qr/^7\@example.org,7,"[(]1,7[)]",small$/mx, 'and joins to it');
unlike(fails([ qw(join mail.csv --with), $shop ], 2, qr/connection[ ]string/x, '--with takes a name'), qr/cret/x, 'and shows no password');
like(succeeds(qw(find Sales.orders customer_id)), qr/^public.customer\s/mx, 'a table is named as it is shown');

put_file('lake/staff/rooms.csv', "room,floor\nA,ground\n");
succeeds(qw(add lake));
like(succeeds(qw(confirm Sales.orders.desk staff.id)), qr/^confirmed/x, "a folder's name does not hide a table's");
succeeds(qw(forget lake));
succeeds('reject', 'orders.Depot No', "$odd.Depot No");
my @decided = (@keys[ 0, 2 ], 'orders.desk staff.id confirmed');
is_deeply(edges(), \@decided, 'decisions change the map');
mkdir 'shop' or die "mkdir: $!\n";
is_deeply(edges('shop'), \@decided, "a database's name comes before a folder's");
fails([qw(confirm orders.dsek staff.id)], 1, qr/"dsek" .* "customer_id",[ ]"Depot[ ]No",[ ]"desk"/sx, 'a wrong column');

my %formats = (mmd => 'erDiagram', dbml => 'Ref', yml => 'relationships', dot => 'digraph', json => '"relations"', svg => '<svg', html => '<html');
for my $extension (sort keys %formats)
{
	succeeds('map', '-o', "map.$extension");
	like(slurp_file("map.$extension"), qr/(?=.*customer_id).*\Q$formats{$extension}\E/sx, "a map in .$extension");
}
{
	local $ENV{PATH} = '/nonexistent';
	fails([qw(map -o map.svg)], 1, qr/dot .* Install[ ]Graphviz/sx, 'Graphviz is asked for');
	like(slurp_file('map.svg'), qr/<svg/x, 'and the old picture stays');
}

succeeds('stop');
($status, $output, $messages) = lshensemble('add');
ok($status == 1 && $messages =~ /no[ ]password .* PGPASSWORD/sx, 'the password ended with the server') or diag $messages;
{
	local $ENV{PGPASSWORD} = $password;
	is_deeply(edges(), \@decided, 'a variable gives it again');
}

my @processes = map { "/proc/$_" } slurp_file('.lshensemble/server.lock') =~ /^(\d+)/x, slurp_file('.lshensemble/data/postmaster.pid') =~ /^(\d+)/x;
IPC::Run::run([ qw(grep -r -l -a -D skip se.cret .lshensemble), map { ("$_/cmdline", "$_/environ") } @processes ], '>&', \$output);
is($output, q{}, "it is in no file of the store, and in no process's arguments or environment");
unlike(slurp_file($remote->logfile), qr/LOG:\s+(statement|execute)(?!.*DELETE)/x, 'nothing was written there');

$remote->safe_psql('shop', 'ALTER TABLE staff ADD name text; ALTER TABLE customer DROP size, ALTER email TYPE text; DROP TABLE private');
$remote->safe_psql('shop', 'TRUNCATE "Sales".orders; INSERT INTO "Sales".orders SELECT 1 + i % 250, 40013 + 13 * (i % 50), 1 + i % 3 FROM generate_series(1, 900) i');
succeeds(qw(add shop --exclude ^staff$ --sample 100));
is_deeply([ map { $_->{name} } rows(qw(status shop)) ], [ 'Sales.orders', "public.$odd", 'public.customer' ], '--exclude leaves a table out');
ok(value(q{SELECT bool_and(is_sample) FROM column_catalog WHERE column_name = 'desk'}), '--sample reads less');
succeeds(qw(add shop --schema Sales));
succeeds('add');
is(scalar rows(qw(status shop)), 1, '--schema picks one, and is remembered');
fails([qw(add shop --schema sales)], 1, qr/"sales" .* Sales,[ ]public/sx, 'a wrong schema lists the right ones');
succeeds(qw(add shop --exclude=));
is_deeply([ map { $_->{column} } rows(qw(status staff)) ], [qw(id name)], 'changed tables are followed');
is_deeply(edges(), \@decided, 'and the decisions are still in force');

put_file('services', sprintf "[other]\nhost=%s\nport=%d\nuser=visitor\n", $remote->host, $remote->port);
put_file('passwords', '*:*:twin:visitor:' . $password =~ s/([:\\])/\\$1/grx);
chmod 0600, 'passwords';
{
	local @ENV{qw(PGSERVICEFILE PGPASSFILE PGDATABASE)} = ("$top/services", "$top/passwords", 'twin');
	is_deeply(edges('service=other'), \@keys, 'a second database, by a service and a password file, is mapped alone');
}
fails([qw(find orders desk)], 1, qr/"Sales".orders .* twin_Sales/sx, 'a name that both have is refused');
succeeds(qw(confirm twin_Sales.orders.desk twin.staff.id));
unlike(succeeds(qw(map twin --format dbml)), qr/twin/x, 'its map has its own names');
for my $database (qw(twin shop))
{
	succeeds('map', $database, '-o', 'keys.sql');
	$remote->safe_psql($database, slurp_file('keys.sql'));
}
my $declared = q{SELECT count(*) FROM pg_constraint WHERE contype = 'f' AND conrelid = '"Sales".orders'::regclass};
is_deeply([ map { $remote->safe_psql($_, $declared) } qw(twin shop) ], [ 3, 2 ], 'the SQL of each applies there');

succeeds(qw(forget shop));
is_deeply([ map { $_->{name} } rows('status') ], [ 'twin', "$top/mail.csv" ], 'a database is forgotten');
{
	local @ENV{qw(PGSERVICEFILE PGPASSWORD)} = ("$top/services", $password);
	succeeds(qw(--store other add --from .lshensemble));
	like(succeeds(qw(--store other status)), qr/^Sales.orders.desk\s+public.staff.id\s+confirmed/mx, 'decisions are carried over');
}

{
	local $ENV{DB} = $shop;
	ok(IPC::Run::run([ $demo, program_path('lshensemble') ], '>&', \$output), 'make demo takes DB');
	ok($output =~ /orders.desk\s+public.staff.id\s+declared/x && $output !~ /cret/x, 'and prints its keys') or diag $output;
}

my @server = ('--server', $remote->connstr('twin'));
fails([ @server, 'map' ], 1, qr/not[ ]have[ ]the[ ]extension .* CREATE[ ]EXTENSION/sx, '--server needs the extension');
$remote->safe_psql('twin', 'CREATE SCHEMA tools; CREATE EXTENSION lshensemble SCHEMA tools; GRANT USAGE ON SCHEMA tools TO visitor');
succeeds(@server, 'add');
is_deeply(edges(@server), edges(qw(--store other)), 'there the keys are the same as through a connection');
like(succeeds(@server, qw(join mail.csv address --with customer)), qr/^7\@example.org,7,/mx, 'it reads a file that it can see');

$remote->safe_psql('twin', 'CREATE SCHEMA AUTHORIZATION visitor; ALTER ROLE visitor SET search_path = visitor');
@server = ('--server', $shop =~ s/=shop/=twin/rx);
put_file("lists/$_.csv", slurp_file('mail.csv') . "$_\n") for qw(a b);
put_file('lists/broken.csv', "%PDF-1.4\n");
like((lshensemble(@server, qw(add lists)))[2], qr/skipped[ ].*broken.csv .* 2[ ]sent/sx, 'others are sent as bytes');
unlink 'lists/a.csv', 'lists/broken.csv';
unlike((lshensemble(@server, qw(add lists)))[2], qr/sent/x, 'once');
is_deeply([ map { $_->{table_name} } rows(@server, qw(find mail.csv address)) ], ["$top/lists/b.csv"], 'and are searched, until they are gone');
fails([ @server, qw(join mail.csv address --with b.csv) ], 1, qr/bytes .* --server/sx, 'but cannot be joined');
like(succeeds(\'SELECT current_user', @server, 'sql'), qr/visitor/x, 'psql gets the password');

done_testing;
