# pg_upgrade carries over an index in use, with dead and pending rows, and it
# needs no REINDEX.  The old server is that of UPGRADE_FROM, a pg_config, or
# else of the same version as the new.
use strict;
use warnings;

use File::Basename qw(dirname);
use Sample qw($TABLE $INDEX $CATALOG $JOINS insert_rows answers answers_through_index_are);
use Test::More;
use TestNode qw(start_node pg_upgrade_ok);

# Checksums have to match, and their default differs between versions.
my @options = (extra => ['--data-checksums'], conf => 'autovacuum = off');
my $old = start_node('old', @options, install_path => $ENV{OLD_BINDIR} ? dirname($ENV{OLD_BINDIR}) : undef);
my $new = start_node('new', @options, extension => 0);

$old->safe_psql('postgres',
		$CATALOG
	  . $TABLE
	  . insert_rows(1, 300)
	  . $INDEX
	  . 'DELETE FROM columns WHERE id % 10 = 0; VACUUM columns;'
	  . insert_rows(301, 330));

my $layout = q{SELECT * FROM lshensemble_info('columns_sig')};
my $old_layout = $old->safe_psql('postgres', $layout);
my $answers = answers($old, 'postgres');
is($old->safe_psql('postgres', "SELECT sum(rows) FROM ($layout) i WHERE segment IS NULL"),
	30, 'rows are pending before the upgrade');

my $versions = join ' to ', map { $_->safe_psql('postgres', 'SHOW server_version') } $old, $new;
$old->stop;
pg_upgrade_ok($old, $new, "pg_upgrade from $versions");

is($new->safe_psql('postgres', $layout), $old_layout, 'the index was not rebuilt');
answers_through_index_are($new, 'postgres', $answers, 'upgraded');
is($new->safe_psql('postgres', $JOINS), 'orders|customer_code|customer|code', 'the catalog answers');

$new->safe_psql('postgres', insert_rows(331, 500) . q{
	DELETE FROM columns WHERE id % 10 = 1;
	VACUUM columns;
	SELECT lshensemble_compact('columns_sig');});
answers_through_index_are($new, 'postgres', answers($new, 'postgres'), 'written to');

done_testing;
