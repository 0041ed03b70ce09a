# Runs the examples of the README and the manual, and checks the output that they
# show.  Each page has a copy of docs/demo, and for its SQL a database, in which
# the extension is there unless the page creates it.  Then checks the links, and
# that the reference lacks no name.
use strict;
use warnings;

use Command        qw(enter_new_folder succeeds);
use Cwd            qw(getcwd);
use File::Basename qw(dirname);
use IPC::Run;
use Manual qw(text_of examples_of sql_of commands_of missing_from);
use PostgreSQL::Test::Utils;
use Test::More;
use TestNode qw(start_node);

my $NEXT = 'the next example';

my $node = start_node('manual', extension => 0);
my $top = getcwd;

sub enter_demo
{
	enter_new_folder();
	system_or_bail('cp', '-R', "$top/docs/demo/.", q{.});
	return;
}

# Returns whether they ran, and what psql printed for each, messages included.
sub run_examples
{
	my ($database, @examples) = @_;
	my $printed;

	enter_demo();
	append_to_file('page.sql', join "\\echo $NEXT\n", map { $_->{sql} } @examples);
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

# Scores move a little with each fit of the weights.
sub without_scores
{
	my ($text) = @_;
	return $text =~ s/(?<=[ ])[01][.]\d\d(?=[ ])/score/grx;
}

$node->safe_psql('postgres', text_of('docs/demo/shop.sql'));
for my $page (@pages)
{
	my @commands = commands_of($page) or next;

	local @ENV{qw(PGHOST PGPORT)} = ($node->host, $node->port);
	enter_demo();
	for my $example (@commands)
	{
		my $ran = IPC::Run::run([ 'sh', '-c', $example->{command} ], '<', \q{}, '>&', \my $printed);

		ok($ran && !defined missing_from(without_scores($printed), without_scores($example->{shown})), "$page: $example->{command}")
		  or diag $printed;
	}
	chdir $top or die "chdir: $!\n";
}

# The anchors of a page's headings, as GitHub makes them.
sub anchors_of
{
	my ($page) = @_;
	return map { lc =~ s/[^\w -]//grx =~ tr/ /-/r } text_of($page) =~ /^\#+[ ](.+)$/gmx;
}

for my $page ('README.md', 'CHANGELOG.md', glob 'docs/*.md')
{
	my @broken;

	for my $link (text_of($page) =~ /\][(]((?:[\w.\/-]+[.](?:md|png))?(?:\#[\w-]+)?)[)]/gx)
	{
		my ($path, $anchor) = split /\#/x, $link;

		$path = $path eq q{} ? $page : dirname($page) . "/$path";
		push @broken, $link if !-e $path || (defined $anchor && !grep { $_ eq $anchor } anchors_of($path));
	}
	is("@broken", q{}, "the links of $page lead somewhere");
}

sub names_all
{
	my ($page, @names) = @_;
	my $text = text_of($page);

	return ok(@names > 0, "$page has names to list") && is(join(q{ }, grep { $text !~ /(?<![\w-])\Q$_\E(?![\w-])/x } @names), q{}, 'and lacks none');
}

# A type's functions of input and output are not for calling.
names_all(
	'docs/reference.md', split /\n/x,
	$node->safe_psql(
		'README_md', q{
		SELECT DISTINCT proname FROM pg_proc p JOIN pg_depend ON (classid, objid, deptype) = (p.tableoid, p.oid, 'e')
		WHERE refobjid = (SELECT oid FROM pg_extension WHERE extname = 'lshensemble')
		  AND obj_description(p.oid, 'pg_proc') NOT LIKE 'internal%'
		  AND NOT EXISTS (SELECT FROM pg_type WHERE p.oid IN (typinput, typoutput, typreceive, typsend))}));
names_all('docs/command.md', succeeds('--help') =~ /(--[a-z-]+)/gx);

done_testing;
