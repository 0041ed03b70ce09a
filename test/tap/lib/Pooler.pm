# A pgbouncer before a node, with one connection for all its clients.
package Pooler;

use strict;
use warnings;

use Exporter qw(import);
use Files    qw(put_file);
use IPC::Run ();
use PostgreSQL::Test::Utils;
use Workload qw(wait_until);

our @EXPORT_OK = qw(start_pooler);

my @running;

# start_pooler(NODE, DATABASE, USER, MODE = 'transaction') returns its connection string.  It has only a socket.
sub start_pooler
{
	my ($node, $database, $user, $mode) = @_;
	my $folder = PostgreSQL::Test::Utils::tempdir_short();
	local $ENV{PATH} = "$ENV{PATH}:/usr/sbin";

	put_file("$folder/pool.ini", sprintf <<'INI', $database, $node->host, $node->port, $user, $folder, $mode // 'transaction');
[databases]
%s = host=%s port=%d user=%s
[pgbouncer]
unix_socket_dir = %s
auth_type = any
pool_mode = %s
default_pool_size = 1
INI
	push @running, IPC::Run::start([ 'pgbouncer', '--quiet', "$folder/pool.ini" ]);
	wait_until('pgbouncer listens', sub { -S "$folder/.s.PGSQL.6432" });
	return "host=$folder port=6432 dbname=$database user=$user";
}

END
{
	local $? = $?;
	$_->kill_kill for @running;
}

1;
