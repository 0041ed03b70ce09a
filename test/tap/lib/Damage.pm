# Makes copies of a table whose index has damaged pages.
package Damage;

use strict;
use warnings;

use Exporter   qw(import);
use File::Copy qw(copy);
use PostgreSQL::Test::Utils;
use TestNode qw(start_node);

our @EXPORT_OK = qw(start_damage_node index_bytes plant_copies $PAGE_SIZE $PAYLOAD_AT $STAMP_AT);

# As in src/index/format.h
our $PAGE_SIZE = 8192;
our $PAYLOAD_AT = 24;
our $STAMP_AT = 8176;

# Returns a server without checksums, which would catch the damage first.  It
# has a function ints(first, last [, size]) that gives a signature.
sub start_damage_node
{
	my $node = start_node('damage', conf => "autovacuum = off\njit = off\nstatement_timeout = 60s");

	if ($node->safe_psql('postgres', 'SHOW data_checksums') eq 'on')
	{
		$node->stop;
		system_or_bail('pg_checksums', '--disable', '--no-sync', $node->data_dir);
		$node->start;
	}
	$node->safe_psql(
		'postgres', q{
		CREATE FUNCTION ints(first int, last int, size int = 2048) RETURNS minhash LANGUAGE sql IMMUTABLE
		AS 'SELECT minhash_of(ARRAY(SELECT generate_series(first, last)), size)'});
	return $node;
}

sub files_of
{
	my ($node, @relations) = @_;
	my $paths = $node->safe_psql('postgres', join q{}, map { "SELECT pg_relation_filepath('$_');" } @relations);
	return map { $node->data_dir . "/$_" } split /\n/x, $paths;
}

# index_bytes(NODE, TABLE)
#
# Returns the file of the index TABLE_sig_idx.
sub index_bytes
{
	my ($node, $table) = @_;

	$node->safe_psql('postgres', 'CHECKPOINT');
	return slurp_file(files_of($node, "${table}_sig_idx"));
}

# plant_copies(NODE, TABLE, BYTES...)
#
# Makes tables TABLE_0, TABLE_1 and so on, with the rows of TABLE and each with
# the given file as its index.  Their toasted values stay in TABLE's own TOAST
# table, so none of those rows may be deleted.
sub plant_copies
{
	my ($node, $table, @images) = @_;
	my @copies = map { "${table}_$_" } 0 .. $#images;

	$node->safe_psql('postgres', join q{}, map { "CREATE TABLE $_ (LIKE $table INCLUDING ALL);\n" } @copies);
	$node->safe_psql(
		'postgres', qq{
		SELECT format('ALTER INDEX %s RENAME TO %s_sig_idx', indexrelid::regclass, indrelid::regclass) FROM pg_index
		WHERE indrelid::regclass::text ~ '^${table}_[0-9]+\$' AND indnatts > 1 \\gexec
		UPDATE pg_class SET relfrozenxid = (SELECT relfrozenxid FROM pg_class WHERE relname = '$table')
		WHERE relname ~ '^${table}_[0-9]+\$'});
	my ($rows, @files) = files_of($node, $table, map { ($_, "${_}_sig_idx") } @copies);

	$node->stop;
	for my $image (@images)
	{
		my ($heap, $index) = splice @files, 0, 2;

		copy($rows, $heap) or die "$heap: $!\n";
		open my $file, '>:raw', $index or die "$index: $!\n";
		print {$file} $image;
		close $file or die "$index: $!\n";
	}
	$node->start;
	return;
}

1;
