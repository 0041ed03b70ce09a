# Starts the servers of the TAP tests.  A node is a PostgreSQL::Test::Cluster;
# "perldoc" on that module lists what it can do.
package TestNode;

use strict;
use warnings;

use Exporter qw(import);
use PostgreSQL::Test::Cluster;
use PostgreSQL::Test::Utils;

our @EXPORT_OK = qw(start_node start_standby pg_upgrade_ok);

# start_node(NAME, conf => 'more settings', extension => 0, install_path => ...)
#
# Returns a running UTF-8 server whose database "postgres" has the extension.
# Other arguments, such as allows_streaming, go to the node's init().
sub start_node
{
	my ($name, %options) = @_;
	my $conf = delete $options{conf} // q{};
	my $extension = delete $options{extension} // 1;
	my @extra = @{ delete $options{extra} // [] };

	my $node = PostgreSQL::Test::Cluster->new($name, install_path => delete $options{install_path});
	$node->init(%options, extra => [ '--encoding=UTF8', '--no-locale', @extra ]);

	# The harness's own choices suit tests of a few small statements.
	$node->append_conf('postgresql.conf',
		"log_statement = none\nshared_buffers = 32MB\nmax_connections = 30\n$conf");
	$node->start;
	$node->safe_psql('postgres', 'CREATE EXTENSION lshensemble') if $extension;
	return $node;
}

# start_standby(PRIMARY, NAME, conf => 'more settings')
#
# Returns a running streaming standby of a node that allows_streaming.
sub start_standby
{
	my ($primary, $name, %options) = @_;

	$primary->backup($name);
	my $standby = PostgreSQL::Test::Cluster->new($name);
	$standby->init_from_backup($primary, $name, has_streaming => 1);
	$standby->append_conf('postgresql.conf', $options{conf} // q{});
	$standby->start;
	return $standby;
}

# pg_upgrade_ok(OLD, NEW, NAME)
#
# Moves the data of a stopped node into a running, empty one.
sub pg_upgrade_ok
{
	my ($old, $new, $name) = @_;
	$new->stop;

	# pg_upgrade writes into the current directory.
	chdir $new->basedir or die "chdir: $!\n";
	command_ok(
		[
			'pg_upgrade',
			'--old-bindir' => $old->config_data('--bindir'),
			'--new-bindir' => $new->config_data('--bindir'),
			'--old-datadir' => $old->data_dir,
			'--new-datadir' => $new->data_dir,
			'--socketdir' => $new->host,
			$new->pg_version >= 15 ? '--no-sync' : ()
		],
		$name);
	chdir q{/} or die "chdir: $!\n";
	$new->start;
	return;
}

1;
