# An index that release 1.0 or 1.1 made is searched, written to and verified
# with no REINDEX, even before ALTER EXTENSION.
use strict;
use warnings;

use PostgreSQL::Test::Utils;
use Release qw(start_release install_new_files);
use Test::More;
use Workload qw(is_sound);

my $file = q{SELECT pg_relation_filenode('old_sig')};

for my $version (qw(1.0 1.1))
{
	my $old = start_release($version, conf => 'autovacuum = off');

	# Several segments, dead rows, and a pending list with a row in fragments.
	$old->safe_psql(
		'postgres', slurp_file('test/tap/lib/workload.sql') . q{
		SELECT make_table('old', 700);
		SELECT put_rows('old', 701, 100);
		DELETE FROM old WHERE id % 20 = 3;
		VACUUM old;
		ALTER INDEX old_sig SET (pending_limit = 128);
		SELECT put_rows('old', 840, 20);});
	my $before = $old->safe_psql('postgres', $file);
	my $node = install_new_files($old);

	is_sound($node, 'old', "$version: the index answers as it is");
	is_sound(
		$node, 'old',
		"$version: and after the update, writes and VACUUM",
		q{ALTER EXTENSION lshensemble UPDATE; SELECT put_rows('old', 500, 600, 7); VACUUM old});
	is_sound($node, 'old', "$version: and as one segment", q{SELECT lshensemble_compact('old_sig')});
	is($node->safe_psql('postgres', $file), $before, "$version: in the file that it had");
	$node->stop;
}

done_testing;
