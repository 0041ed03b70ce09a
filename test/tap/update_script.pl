# ALTER EXTENSION UPDATE makes of release 1.0 what CREATE EXTENSION would have
# made, and respects what users have granted and built.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use Release qw(start_release install_new_files);
use Test::More;

my $odd = '"My Ext; 100%"';
my $update = 'ALTER EXTENSION lshensemble UPDATE';

my $old = start_release();
$old->safe_psql('postgres', 'CREATE DATABASE odd');
$old->safe_psql('odd', "CREATE SCHEMA $odd; CREATE EXTENSION lshensemble SCHEMA $odd");
my $node = install_new_files($old);

# A new database with the extension at 1.0, or else empty, after some SQL.
my $databases = 0;

sub database
{
	my ($template, $sql) = @_;
	my $name = 'database' . ++$databases;
	$node->safe_psql('template1', "CREATE DATABASE $name TEMPLATE $template");
	$node->safe_psql($name, $sql);
	return $name;
}

sub output_of
{
	my @command = @_;
	IPC::Run::run(\@command, '>', \my $output) or die "failed: @command\n";
	return $output;
}

# Each object's definition, owner, comment, privileges and membership, by name.
sub definitions
{
	my ($database) = @_;
	my $dump = output_of('pg_dump', '--binary-upgrade', '--schema-only', $node->connstr($database));
	$dump =~ s/^.*(?:binary_upgrade_set_next|binary_upgrade_create_empty|frozenxid|\\(?:un)?restrict).*\n//gmx;

	my (undef, %objects) = split /^--[ ]Name:[ ](.*)\n/mx, $dump;
	s/^(?:--.*)?\n//gmx for values %objects;
	return \%objects;
}

sub differences
{
	my @pair = @_;
	my ($one, $other) = map { definitions($_) } @pair;
	my %names = (%$one, %$other);
	return join "\n", grep { ($one->{$_} // q{}) ne ($other->{$_} // q{}) } sort keys %names;
}

# The validator loads the symbol, and raises if the library lacks it.
cmp_ok(
	$node->safe_psql(
		'postgres', q{SELECT count(fmgr_c_validator(oid)::text) FROM pg_proc WHERE probin = '$libdir/lshensemble'}),
	'>', 50,
	'the library has every C function of 1.0');

my $fresh = database('template0', 'CREATE EXTENSION lshensemble');
is(differences(database('postgres', $update), $fresh), q{}, 'an updated extension equals a new one');
is( differences(
		database('odd', $update),
		database('template0', "CREATE SCHEMA $odd; CREATE EXTENSION lshensemble SCHEMA $odd")),
	q{},
	'also in a schema with an odd name');

# The comparison notices what a script leaves out.
my $scripts = $node->config_data('--sharedir') . '/extension';
my $script = slurp_file((glob "$scripts/lshensemble--1.0--[0-9]*.sql")[0]);
my $outdated = 'ALTER FUNCTION minhash_jaccard COST 7;';
my %omitted = (
	function => qr/^(?:CREATE[ ]OR[ ]REPLACE|COMMENT[ ]ON)[ ]FUNCTION[ ]minhash_jaccard\b.*?;$/msx,
	definition => qr/^CREATE[ ]OR[ ]REPLACE[ ]FUNCTION[ ]minhash_jaccard\b.*?;$/msx);
for my $what (sort keys %omitted)
{
	append_to_file("$scripts/lshensemble--1.0--no_$what.sql", $script =~ s/$omitted{$what}//grx);
	like(differences(database('postgres', "$outdated $update TO no_$what"), $fresh),
		qr/^minhash_jaccard/mx, "a $what that is left out of the script shows");
	unlink "$scripts/lshensemble--1.0--no_$what.sql" or die "unlink: $!\n";
}

# Stand-ins for whatever a version changes or gives up.
my $retired = q{
	CREATE TYPE lshensemble_retired AS (n int);
	CREATE FUNCTION lshensemble_inner() RETURNS lshensemble_retired RETURN ROW(1)::lshensemble_retired;
	CREATE FUNCTION lshensemble_outer() RETURNS int RETURN (lshensemble_inner()).n;
	COMMENT ON FUNCTION lshensemble_outer IS 'internal: given up';
	ALTER EXTENSION lshensemble ADD TYPE lshensemble_retired;
	ALTER EXTENSION lshensemble ADD FUNCTION lshensemble_inner;
	ALTER EXTENSION lshensemble ADD FUNCTION lshensemble_outer;};
is(differences(database('postgres', "$outdated $retired $update"), $fresh),
	q{}, 'old definitions are replaced, and objects that the install script lacks are dropped');

my $dependent = database('postgres', "$retired CREATE VIEW mine AS SELECT lshensemble_outer()");
my (undef, undef, $error) = $node->psql($dependent, $update);
like($error, qr/view[ ]public[.]mine[ ]depends[ ]on/x, "a user's view on such an object stops the update");
is($node->safe_psql($dependent, 'TABLE mine'), 1, 'and still answers');

# The same choices, made before an update and after a new installation.
$node->safe_psql('postgres', 'CREATE ROLE keeper; CREATE ROLE "An Analyst"');
my $choices = q{
	ALTER PROCEDURE sketch_tables OWNER TO keeper;
	REVOKE ALL ON ROUTINE sketch_tables, sketch_csv_directory, join_graph FROM PUBLIC;
	GRANT EXECUTE ON ROUTINE sketch_tables, join_graph TO "An Analyst" WITH GRANT OPTION;};
is( differences(
		database('postgres', "$choices $update"),
		database('template0', "CREATE EXTENSION lshensemble; $choices")),
	q{},
	"owners and privileges carry over, and are dumped as the user's own");

done_testing;
