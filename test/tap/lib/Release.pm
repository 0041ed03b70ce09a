# Servers for the tests that start from a release, which test/harness/run
# installs for any test that uses this module.
package Release;

use strict;
use warnings;

use Exporter       qw(import);
use File::Basename qw(dirname);
use PostgreSQL::Test::Cluster;
use Test::More;
use TestNode qw(start_node);

our @EXPORT_OK = qw(release_bindir start_release install_new_files);

# release_bindir(VERSION) has that release's programs.  Skips the whole test
# where they cannot be had.
sub release_bindir
{
	my ($version) = @_;
	my $bindir = $ENV{ "RELEASE_${version}_BINDIR" =~ tr/./_/r };

	plan skip_all => "release $version is built from git's history, which is not here" if !$bindir;
	return $bindir;
}

# start_release(VERSION, ...): start_node() with that release's files.
sub start_release
{
	my ($version, @options) = @_;
	return start_node("release_$version" =~ tr/./_/r, @options, install_path => dirname(release_bindir($version)));
}

# install_new_files(NODE)
#
# Stops the node, and returns a running copy that has the working tree's files.
sub install_new_files
{
	my ($old) = @_;
	$old->stop;
	$old->backup_fs_cold('release');

	my $new = PostgreSQL::Test::Cluster->new($old->name . '_new_files');
	$new->init_from_backup($old, 'release');
	$new->start;
	return $new;
}

1;
