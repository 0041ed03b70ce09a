# ALTER EXTENSION UPDATE makes of each release what CREATE EXTENSION would have
# made, and respects what users have granted and built.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use Release qw(start_release install_new_files);
use Test::More;

my $odd = '"My Ext; 100%"';
my $update = 'ALTER EXTENSION lshensemble UPDATE';

my $node;

# A new database with the extension at the release, or else empty, after some SQL.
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
	$dump =~ s/^.*(?:binary_upgrade_set_next|binary_upgrade_create_empty|frozenxid|^WHERE[ ]oid[ ]=|\\(?:un)?restrict).*\n//gmx;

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

# The same choices, made before an update and after a new installation.
my $choices = q{
	ALTER PROCEDURE sketch_tables OWNER TO keeper;
	REVOKE ALL ON ROUTINE sketch_tables, sketch_csv_directory, join_graph FROM PUBLIC;
	GRANT EXECUTE ON ROUTINE sketch_tables, join_graph TO "An Analyst" WITH GRANT OPTION;
	ALTER DEFAULT PRIVILEGES GRANT SELECT ON SEQUENCES TO keeper;};

for my $release (qw(1.0 1.1))
{
	my $old = start_release($release);
	$old->safe_psql('postgres', 'CREATE DATABASE odd; CREATE ROLE keeper; CREATE ROLE "An Analyst"');
	$old->safe_psql('odd', "CREATE SCHEMA $odd; CREATE EXTENSION lshensemble SCHEMA $odd");
	$node = install_new_files($old);

	my $fresh = database('template0', 'CREATE EXTENSION lshensemble');
	is(differences(database('postgres', $update), $fresh), q{}, "updated from $release, the extension equals a new one");
	is( differences(
			database('odd', $update),
			database('template0', "CREATE SCHEMA $odd; CREATE EXTENSION lshensemble SCHEMA $odd")),
		q{},
		'also in a schema with an odd name');
	like(differences(database('postgres', "$update; ALTER FUNCTION minhash_jaccard COST 7"), $fresh),
		qr/\Aminhash_jaccard.*\z/x, 'the comparison notices a definition that differs');
	is( differences(
			database('postgres', "$choices $update"),
			database('template0', "CREATE EXTENSION lshensemble; $choices")),
		q{},
		"owners and privileges carry over, and are dumped as the user's own");

	my $dependent = database('postgres', q{CREATE VIEW mine AS SELECT lshensemble_stem_similarity('a', 'a')});
	like(($node->psql($dependent, $update))[2], qr/view[ ]\S*mine[ ]depends[ ]on/x, "a user's view on a retired object stops the update");
	$node->stop;
}

my @scripts = glob $node->config_data('--sharedir') . '/extension/lshensemble--*--*.sql';
is(scalar @scripts, 2, 'there is a script from each release');
unlike(slurp_file($_), qr/\b(?:INSERT[ ]INTO|UPDATE|DELETE[ ]FROM)\s+pg_/ix, 'which writes to no system catalog') for @scripts;

done_testing;
