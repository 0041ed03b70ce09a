# lshensemble_verify reports each kind of damage, and names its block.  The
# offsets are those of src/index/format.h and src/forest/layout.h.
use strict;
use warnings;

use Damage qw(start_damage_node index_bytes plant_copies $PAGE_SIZE $PAYLOAD_AT $STAMP_AT);
use Test::More;

my $node = start_damage_node();

# No two rows share a value, so each chunk of a leaf is one entry.
$node->safe_psql(
	'postgres', q{
	CREATE TABLE cols (id int, sig minhash);
	INSERT INTO cols SELECT i, ints(10 * i, 10 * i + i % 8) FROM generate_series(1, 600) i;
	CREATE INDEX ON cols USING lshensemble (sig) WITH (partitions = 4);
	INSERT INTO cols VALUES (601, ints(1, 3)), (602, ints(1, 1500))});
my $model = index_bytes($node, 'cols');

# The file that is being damaged, and its fields by block and place in the payload.
my $file = $model;

sub get
{
	my ($block, $at, $type) = @_;
	return unpack $type, substr $file, $block * $PAGE_SIZE + $PAYLOAD_AT + $at;
}

sub put
{
	my ($block, $at, $type, @values) = @_;
	my $bytes = pack $type, @values;
	substr $file, $block * $PAGE_SIZE + $PAYLOAD_AT + $at, length $bytes, $bytes;
	return;
}

sub add
{
	my ($block, $at, $type, $more) = @_;
	return put($block, $at, $type, get($block, $at, $type) + $more);
}

sub append_copy_of
{
	my ($block) = @_;
	$file .= substr $file, $block * $PAGE_SIZE, $PAGE_SIZE;
	return;
}

my ($lower, $stamp) = (12 - $PAYLOAD_AT, $STAMP_AT - $PAYLOAD_AT);
my ($segment, $list) = (24, 24 + 48);    # the owners, in the metapage
my $rows = 72;                           # in a directory

my $header = get(0, $segment + 16, 'L');
my ($directory_fences, $leaf_fences) = get($header, 0, 'L x4 L');
my $directory = get($directory_fences, 12, 'L');
my @leaves = map { get($leaf_fences, 16 * $_ + 12, 'L') } 0 .. (get($leaf_fences, $lower, 'S') - $PAYLOAD_AT) / 16 - 1;
my ($pending, $last_pending) = get(0, $list + 16, 'L L');
my $new = length($model) / $PAGE_SIZE;

# Returns the place of a leaf's first row number that takes two bytes.
sub long_row_at
{
	my ($leaf) = @_;
	my $at = 8 + 8 * get($leaf, 0, 'L');

	$at += 2 + get($leaf, $at, 'C') while get($leaf, $at, 'C') < 8;
	return $at + 1 + get($leaf, $at, 'C') % 8;
}

# Moves an entry to row 256 or 257, which are in the first directory.
sub move_entry
{
	my $at = long_row_at($leaves[0]);
	return put($leaves[0], $at, 'v', get($leaves[0], $at, 'v') == 256 ? 257 : 256);
}

# Puts a level of fences above the leaves', with a key that is not their last.
sub add_wrong_root
{
	append_copy_of($leaf_fences);
	put($new, $lower, 'S', $PAYLOAD_AT + 16);
	put($new, $stamp + 10, 'S', 2);
	put($new, 12, 'L', $leaf_fences);
	return put($header, 8, 'L L', $new, 2);
}

sub drop_last_leaf
{
	add($leaf_fences, $lower, 'S', -16);
	return add(0, $segment + 12, 'L', -1);
}

# Each is the damage, how it is done, the block to be named, and words of the detail.
my @cases = (
	[ 'the magic number', sub { add(0, 0, 'L', 1) }, 0, 'not a metapage' ],
	[ 'the depth', sub { put(0, 8, 'L', 9) }, 0, 'metapage is malformed' ],
	[ 'the number of owners', sub { add(0, 12, 'L', 1) }, 0, 'metapage is malformed' ],
	[ 'an id used twice', sub { put(0, $list, 'Q', 1) }, 0, 'metapage is malformed' ],
	[ 'two open lists', sub { put(0, $segment + 8, 'L', 1) }, 0, 'too many pending lists' ],
	[ 'an empty list', sub { put(0, $list + 12, 'L', 0) }, 0, 'has no pages' ],
	[ 'a head past the end', sub { put(0, $segment + 16, 'L', $new) }, 0, "leads to block $new" ],

	[ 'a page of another owner', sub { add($leaves[0], $stamp, 'Q', 1) }, $leaves[0], 'not of the owner' ],
	[ 'a page of another kind', sub { put($leaf_fences, 12, 'L', $directory) }, $directory, 'or the kind' ],
	[ 'a page of zeros', sub { put($directory, -24, 'x8192') }, $directory, 'not of the owner' ],
	[ 'a page that nothing leads to', sub { append_copy_of($directory) }, $new, 'More pages bear' ],
	[ 'an unknown owner', sub { append_copy_of($header); put($new, $stamp, 'Q', 99) }, $new, 'never existed' ],
	[ 'a foreign page', sub { append_copy_of($header); put($new, $stamp + 14, 'S', 0) }, $new, 'no valid stamp' ],

	[ 'the number of rows', sub { add(0, $segment + 24, 'L', 1) }, $header, 'at odds with the metapage' ],
	[ 'the number of pages', sub { add(0, $segment + 12, 'L', 1) }, $header, 'do not reach all' ],
	[ 'a gap between partitions', sub { add($header, 24 + 56, 'L', 1) }, $header, 'header is malformed' ],
	[ 'a least cardinality', sub { add($header, 24 + 16, 'Q', 1) }, $header, 'bounds are not those' ],
	[ 'a greatest theta', sub { add($header, 24 + 40, 'Q', -1) }, $header, 'bounds are not those' ],
	[ 'the most hashes kept', sub { add($header, 24 + 52, 'L', -1) }, $header, 'bounds are not those' ],

	[ 'half a fence', sub { add($leaf_fences, $lower, 'S', -8) }, $leaf_fences, 'fences is malformed' ],
	[ 'the order of fences', sub { put($leaf_fences, 16, 'Q', 0) }, $leaf_fences, 'fences are out of order' ],
	[ 'a fence to the metapage', sub { put($leaf_fences, 12, 'L', 0) }, $leaf_fences, 'leads to block 0' ],
	[ 'the key of a leaf', sub { add($leaf_fences, 0, 'Q', -1) }, $leaves[0], 'where its fence says' ],
	[ 'the key of a directory', sub { add($directory_fences, 8, 'L', -1) }, $directory, 'where its fence says' ],
	[ 'the key of other fences', \&add_wrong_root, $leaf_fences, 'where its fence says' ],

	[ 'the first row of a directory', sub { add($directory, 0, 'L', 1) }, $directory, 'the rows expected' ],
	[ 'a TID', sub { put($directory, $rows + 4, 'S', 0) }, $directory, 'row is malformed' ],
	[ 'the order of rows', sub { put($directory, $rows + 12, 'L', 5) }, $directory, 'rows are out of order' ],

	[ 'the size of a leaf', sub { add($leaves[0], 4, 'L', 1) }, $leaves[0], 'leaf is malformed' ],
	[   'a chunk cut short', sub { add($leaves[0], 4, 'L', -1); add($leaves[0], $lower, 'S', -1) },
		$leaves[0], 'leaf is malformed'
	],
	[ 'a mark', sub { add($leaves[0], 16, 'Q', 1) }, $leaves[0], 'marks do not lead' ],
	[   'the order of entries', sub { put($leaves[1], 9 + 8 * get($leaves[1], 0, 'L'), 'x6') },
		$leaves[1], 'entries are out of order'
	],
	[ 'an entry of no row', sub { put($leaves[0], long_row_at($leaves[0]), 'v', 600) }, $leaves[0], 'out of range' ],
	[ 'an entry of another row', \&move_entry, $directory, 'not as many as its hashes' ],
	[ 'a lost leaf', \&drop_last_leaf, $leaf_fences, q{not as many as the rows' hashes} ],

	[ 'a list in a circle', sub { put($pending, 4, 'L', $pending) }, $pending, 'pages are out of order' ],
	[ 'the length of a pending row', sub { put($pending, 28, 'L', 9999) }, $pending, 'pending row is malformed' ],
	[ 'a gap between fragments', sub { add($last_pending, 24, 'L', -1) }, $last_pending, 'lacks a fragment' ],
	[ 'the order of pending hashes', sub { put($pending, 38, 'x6') }, $pending, 'hashes are out of order' ],

	[ 'a changed hash', sub { add($pending, 32, 'v', 1) }, $pending, 'another signature for row' ],
	[   'a row twice', sub { put($directory, $rows + 16, 'a6', get($directory, $rows, 'a6')) },
		$directory, 'of table "THIS" 2 times'
	]);
$_ = [ @{$_}[ 0, 1 ], qq{XX002: index "THIS_sig_idx" is damaged in block $_->[2]\n}, $_->[3], 'REINDEX' ] for @cases;

# These give the parts of the whole error.
push @cases,
  [ 'a live row marked dead', sub { put($directory, 8, 'C', 1) }, 'XX002: index "THIS_sig_idx" lacks row (0,8)', 'REINDEX' ],
  [ 'a page header', sub { put($directory, $lower, 'S', 9000) }, 'XX001', qq{block $directory of index "THIS_sig_idx"} ],
  [ 'the format of an index with INCLUDE', sub { put(0, 4, 'L', 2) }, 'XX002', 'damaged in block 0' ],
  [ 'a later format', sub { put(0, 4, 'L', 3) }, '0A000', 'unknown format version 3', 'Install the release', 'REINDEX' ];

my @images;
for my $case (@cases)
{
	$file = $model;
	$case->[1]->();
	push @images, $file;
}
plant_copies($node, 'cols', @images, $model);

sub error_of
{
	my ($sql) = @_;
	return ($node->psql('postgres', $sql, extra_params => ['--set=VERBOSITY=verbose']))[2];
}

is(error_of("SELECT lshensemble_verify('cols_${\ scalar @cases}_sig_idx')"), q{}, 'an undamaged copy passes');
for my $i (0 .. $#cases)
{
	my ($damage, undef, @parts) = @{ $cases[$i] };
	my $pattern = join '.*', map { quotemeta s/THIS/cols_$i/grx } @parts;

	like(error_of("SELECT lshensemble_verify('cols_${i}_sig_idx')"), qr/$pattern/sx, $damage);
}

# Nothing reads or changes an index of a later format, and the hint's way out works.
my $later = "cols_$#cases";
my $search = "SET enable_seqscan = off; SELECT id FROM $later WHERE sig @> minhash_query(ints(10, 11), 1) ORDER BY id";
like(error_of($_), qr/0A000.*unknown[ ]format/x, 'a later format: ' . (split)[0])
  for "SELECT id FROM $later ORDER BY sig <->> ints(1, 2)", "INSERT INTO $later VALUES (0, NULL)", "VACUUM $later";
is($node->safe_psql('postgres', "SELECT count(*) FROM $later"), 602, 'the table can still be read');
is($node->safe_psql('postgres', "REINDEX INDEX ${later}_sig_idx; $search"), "1\n602", 'REINDEX mends it');

done_testing;
