# Runs the SQL examples of the README and the manual, each page in a database
# of its own, and checks the output that they show.  The extension is there
# unless the page creates it.
use strict;
use warnings;

use Cwd qw(getcwd);
use IPC::Run;
use Manual qw(examples_of sql_of missing_from);
use PostgreSQL::Test::Utils;
use Test::More;
use TestNode qw(start_node);

my $NEXT = 'the next example';

my $node = start_node('manual', extension => 0);
my $top = getcwd;

# Returns whether they ran, and what psql printed for each, messages included.
sub run_examples
{
	my ($database, @examples) = @_;
	my $directory = PostgreSQL::Test::Utils::tempdir();
	my $printed;

	append_to_file("$directory/page.sql", join "\\echo $NEXT\n", map { $_->{sql} } @examples);
	chdir $directory or die "chdir: $!\n";
	my $ran = IPC::Run::run([ qw(psql --no-psqlrc --set=ON_ERROR_STOP=1 --file=page.sql), $node->connstr($database) ],
		'>&', \$printed);
	chdir $top or die "chdir: $!\n";
	note $printed;
	return $ran, split /^\Q$NEXT\E\n/mx, $printed, -1;
}

# nodes.pl runs docs/nodes.md, which takes several servers.
my @pages = ('README.md', grep { $_ ne 'docs/nodes.md' } glob 'docs/*.md');
my $compared = 0;
like(sql_of('README.md'), qr/USING[ ]lshensemble/x, 'the README shows the index');

for my $page (@pages)
{
	my @examples = examples_of($page) or next;
	my $database = $page =~ s/\W/_/grx;

	$node->safe_psql('postgres', qq{CREATE DATABASE "$database"});
	$node->safe_psql($database, 'CREATE EXTENSION lshensemble')
	  if sql_of($page) !~ /CREATE[ ]EXTENSION[ ](?:IF[ ]NOT[ ]EXISTS[ ])?lshensemble/ix;

	my ($ran, @printed) = run_examples($database, @examples);
	if (!ok($ran, "the examples of $page run"))
	{
		diag $printed[-1];
		next;
	}
	for my $number (grep { defined $examples[$_]{shown} } 0 .. $#examples)
	{
		my $missing = missing_from($printed[$number], $examples[$number]{shown});

		$compared++;
		ok(!defined $missing, "$page:$examples[$number]{line} shows what its example prints")
		  or diag "The page shows:\n$missing\nbut psql printed:\n$printed[$number]\n",
		  'If that block is no output, put a sentence before it.';
	}
}
cmp_ok($compared, '>', 0, 'the pages show output');

done_testing;
