# A value has the same hash in a database of any encoding.
use strict;
use warnings;

use Test::More;
use TestNode qw(start_node);

my $node = start_node('encodings');

# Runs SQL whose literals and results are UTF-8.
sub ask
{
	my ($database, $sql) = @_;
	return $node->safe_psql($database, "SET client_encoding = UTF8; $sql");
}

my $setup = q{CREATE EXTENSION citext; CREATE TYPE city AS ENUM ('Montréal')};
my $hashes = q{
	SELECT DISTINCT minhash_hashes(sig)
	FROM (VALUES ((SELECT minhash_agg('Montréal'::text))),
	             (minhash_of('{Montréal}'::varchar[])),
	             (minhash_of('{Montréal}'::char(20)[])),
	             (minhash_of('{Montréal}'::name[])),
	             (minhash_of('{Montréal}'::city[])),
	             (minhash_of(ARRAY[ROW('Montréal')]))) v (sig)};
my $folded = q{
	SELECT minhash_normalize(' MONTRÉAL '), lshensemble_canonical_text('É'::citext),
	       minhash_hashes(minhash_agg('MONTRÉAL'::citext))};

ask('postgres', $setup);
my $utf8 = ask('postgres', $folded);
like($utf8, qr/^montréal[|]é[|]/xms, 'UTF8: case is folded');

for my $encoding (qw(LATIN1 EUC_JP SQL_ASCII))
{
	my $database = lc $encoding;
	ask('postgres', "CREATE DATABASE $database ENCODING '$encoding' TEMPLATE template0");
	ask($database, "CREATE EXTENSION lshensemble; $setup");
	is(ask($database, $hashes), '{74213822278159}', "$encoding: the hash of its UTF-8");
	is(ask($database, $folded), $utf8, "$encoding: case is folded alike");
}

is(ask('sql_ascii', q{SELECT minhash_cardinality(minhash_agg(E'\xE9'::text))}),
	1, 'SQL_ASCII: bytes that are not UTF-8 are hashed as they are');
my (undef, undef, $error) = $node->psql('sql_ascii', q{SELECT minhash_normalize(E'\xE9')});
like($error, qr/not[ ]valid[ ]UTF-8.*HINT/xms, 'but cannot be normalized');

done_testing();
