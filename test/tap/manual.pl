# Runs the SQL examples of the README and the manual, each page in a database
# of its own.  The extension is there unless the page creates it.
use strict;
use warnings;

use Cwd    qw(getcwd);
use Manual qw(sql_of);
use PostgreSQL::Test::Utils;
use Test::More;
use TestNode qw(start_node);

my $node = start_node('manual', extension => 0);
my $top = getcwd;

# nodes.pl runs docs/nodes.md, which takes several servers.
my @pages = ('README.md', grep { $_ ne 'docs/nodes.md' } glob 'docs/*.md');
like(sql_of('README.md'), qr/USING[ ]lshensemble/x, 'the README shows the index');

for my $page (@pages)
{
	my $sql = sql_of("$top/$page") or next;
	my $database = $page =~ s/\W/_/grx;

	$node->safe_psql('postgres', qq{CREATE DATABASE "$database"});
	$node->safe_psql($database, 'CREATE EXTENSION lshensemble')
	  if $sql !~ /CREATE[ ]EXTENSION[ ](?:IF[ ]NOT[ ]EXISTS[ ])?lshensemble/ix;

	chdir PostgreSQL::Test::Utils::tempdir() or die "chdir: $!\n";
	my ($status, $output, $errors) = $node->psql($database, $sql);
	chdir $top or die "chdir: $!\n";
	note $output;
	is($status, 0, "the examples of $page run") or diag $errors;
}

done_testing;
