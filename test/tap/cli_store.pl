# The command's store: private, and unharmed by kills, rivals, moves and a full disk.
use strict;
use warnings;

use Command    qw(enter_new_folder lshensemble succeeds fails rows value in_background program_path);
use File::Path qw(make_path);
use Files      qw(put_file);
use IPC::Run   ();
use PostgreSQL::Test::Utils;
use Test::More;
use Workload qw(wait_until);

my $top = enter_new_folder();
my $home = join q{/}, $top, q{it's "deep"}, ('d' x 200) x 6;
my $blocked = q{SELECT count(*) FROM pg_stat_activity WHERE wait_event_type = 'Lock'};
my $sleeping = q{SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep'};
my $new_files = 'SELECT count(DISTINCT table_name) FROM column_catalog WHERE row_count = ';

sub put_files
{
	my ($rows) = @_;
	put_file("data/$_.csv", join q{}, "code,$_\n", map { "K-$_,x\n" } 1 .. $rows) for qw(a b c d);
	return;
}

sub first_number
{
	my ($file) = @_;
	return slurp_file(".lshensemble/$file") =~ /^(\d+)/x ? $1 : die "$file has no process ID\n";
}

sub is_running
{
	return -e '.lshensemble/data/postmaster.pid';
}

make_path($home);
chdir $home or die "chdir: $!\n";
put_files(10);

fails([qw(--store data add data)], 1, qr/not[ ]a[ ]store/x, 'a folder of other files is not taken for a store');

my $first = in_background(qw(add data));
wait_until('initdb runs', sub { -e '.lshensemble/data.new/PG_VERSION' || -e '.lshensemble/data' });
$first->signal('KILL');
my @rivals = map { in_background(qw(add data)) } 1 .. 3;
is(scalar(grep { $_->finish } @rivals), 3, 'after a kill during initdb, three commands at once succeed');
is(value('SELECT count(*) FROM column_catalog'), 8, 'and each file is there once, under a long path');
is((stat '.lshensemble')[2] & oct 777, oct 700, 'the store is private');
is(value(q{current_setting('listen_addresses')}), q{}, 'and has only a socket');

{
	local @ENV{qw(PGHOST PGPORT PGUSER PGDATABASE PGSERVICE PGDATA)} = ($top, 1, 'x', 'x', 'missing', $top);
	local @ENV{qw(PGOPTIONS PGCLIENTENCODING PGTARGETSESSIONATTRS)} = ('-c search_path=x', 'LATIN1', 'standby');
	succeeds('stop');
	ok(!is_running(), 'stop stops it');
	is(value('SELECT count(*) FROM column_catalog'), 8, "the next command starts it, whatever libpq's variables say");
	like(succeeds(\'SELECT count(*) FROM column_catalog', 'sql'), qr/\b8$/mx, 'psql is not led astray either');
}
is((lshensemble(\'SELECT 1 / 0', 'sql'))[0], 3, "sql has psql's status");

symlink program_path('lshensemble'), "$top/link" or die "symlink: $!\n";
succeeds('stop');
ok(IPC::Run::run([ "$top/link", 'status' ], '>', \my $output), 'the program works through a link');

succeeds('stop');
rmdir '.lshensemble/converted' or die "rmdir: $!\n";
symlink '../data', '.lshensemble/converted' or die "symlink: $!\n";
chmod 0700, 'data';
fails([qw(add data)], 1, qr/converted"[ ]is[ ]a[ ]symbolic[ ]link/x, 'a link within the store is refused');
is((stat 'data')[2] & oct 777, oct 700, 'and not followed');
unlink '.lshensemble/converted';

succeeds(qw(confirm a.csv.code b.csv.code));

# A locked row stops add at the third file.
my %endings = (
	'Ctrl-C' => sub { $_[0]->signal('INT') },
	'a kill of the command' => sub { $_[0]->signal('KILL') },
	'a kill of the server' => sub { kill 'KILL', first_number('data/postmaster.pid') },
	'a kill of its keeper' => sub { kill 'KILL', first_number('server.lock') });
my $size = 10;
for my $ending (sort keys %endings)
{
	my $holder = in_background('sql', q{SELECT FROM column_catalog WHERE column_name = 'c' FOR UPDATE; SELECT pg_sleep(600)});
	wait_until('the row is locked', sub { value($sleeping) });
	put_files(++$size);
	my $add = in_background(qw(add data));
	wait_until('add is under way', sub { value($blocked) });
	is(value($new_files . $size), 2, 'what is done can be read during add') if $size == 11;

	$endings{$ending}->($add);
	ok(!$add->finish, "$ending ends add");
	wait_until('its query has ended', sub { !value($blocked) });
	$holder->signal('INT');
	$holder->finish;
	succeeds(qw(add data));
	is(value($new_files . $size), 4, 'and the next run finishes the work');
}
is(value('SELECT count(*) FROM column_catalog_decisions'), 1, 'the decision is still there');

succeeds('stop');
succeeds(qw(status --idle 1));
wait_until('the store stops by itself', sub { !is_running() });
is(value(q{SELECT pg_sleep(3) || 'awake'}, qw(--idle 1)), 'awake', 'an idle store stops, and a busy one does not');

succeeds('stop');
succeeds('status');
rename $home, "$top/moved" or die "rename: $!\n";
chdir "$top/moved" or die "chdir: $!\n";
like(succeeds(qw(join a.csv code --with d.csv)), qr/^K-1,x,x$/mx, 'a running store can move with its files');
like((lshensemble('add'))[2], qr/0[ ]sketched,[ ]0[ ]skipped,[ ]4[ ]unchanged/x, 'which are not read again');

succeeds('stop');
put_file('.lshensemble/data/PG_VERSION', "13\n");
fails(['status'], 1, qr/for[ ]PostgreSQL[ ]13 .* add[ ]--from[ ]OLD/sx, 'a store of another version is refused');
rename '.lshensemble', 'OLD' or die "rename: $!\n";
make_path('.lshensemble/data.new/base');
put_file('.lshensemble/use.lock', q{});
succeeds(qw(add --from OLD));
like(succeeds('status'), qr{^data/a.csv.code\s+data/b.csv.code\s+confirmed$}mx, 'its decisions go into a new one');

# The disk is a tmpfs that only this script sees.
my $full_disk = <<'SH';
mount -t tmpfs -o size=120m tmpfs disk && cp -a .lshensemble disk/store || exit
run() { lshensemble --store disk/store "$@"; echo "status $?"; }
run status >/dev/null
cat /dev/zero >disk/filler 2>/dev/null
run add more
rm disk/filler
run add more
run status
run stop
SH
SKIP:
{
	my @private_mounts = qw(unshare --map-current-user --keep-caps --mount);

	make_path('disk');
	skip 'this user cannot mount a small disk', 2
	  if !program_path('unshare') || !IPC::Run::run([ @private_mounts, qw(mount -t tmpfs tmpfs disk) ], '>&', \$output);
	put_file("more/$_.csv", join q{}, "code\n", map { "K-$_\n" } 1 .. 20_000) for 1 .. 9;
	succeeds('stop');
	IPC::Run::run([ @private_mounts, 'sh', '-c', $full_disk ], '>&', \$output);
	like($output, qr/Free[ ]some[ ]space.*\nstatus[ ]1$/mx, 'a full disk is named');
	like($output, qr/^status[ ]1$ .* ^more\s+files\s+9\s .* confirmed\nstatus[ ]0$/msx, 'and nothing is lost');
}

done_testing;
