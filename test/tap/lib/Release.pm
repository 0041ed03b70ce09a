# Servers for the tests that start from release 1.0, which test/harness/run
# installs for any test that uses this module.
package Release;

use strict;
use warnings;

use Exporter       qw(import);
use File::Basename qw(dirname);
use PostgreSQL::Test::Cluster;
use Test::More;
use TestNode qw(start_node);

our @EXPORT_OK = qw(start_release install_new_files);

# start_release(...): start_node() with 1.0's files.  Skips the whole test where
# they cannot be had.
sub start_release
{
	my @options = @_;
	plan skip_all => "release 1.0 is built from git's history, which is not here" if !$ENV{RELEASE_BINDIR};
	return start_node('release', @options, install_path => dirname($ENV{RELEASE_BINDIR}));
}

# install_new_files(NODE)
#
# Stops the node, and returns a running copy that has the working tree's files.
sub install_new_files
{
	my ($old) = @_;
	$old->stop;
	$old->backup_fs_cold('release');

	my $new = PostgreSQL::Test::Cluster->new('new_files');
	$new->init_from_backup($old, 'release');
	$new->start;
	return $new;
}

1;
