# A subscriber receives signatures in text or binary form, and keeps its own
# index up to date.
use strict;
use warnings;

use Sample qw($TABLE $INDEX insert_rows answers answers_through_index_are);
use Test::More;
use TestNode qw(start_node);

my $publisher = start_node('publisher', allows_streaming => 'logical');
my $subscriber = start_node('subscriber', conf => 'wal_retrieve_retry_interval = 50ms');
my $connection = $publisher->connstr('postgres') =~ s/'/''/grx;

for my $binary (qw(false true))
{
	# Without a key the subscriber finds rows by comparing signatures.
	$_->safe_psql('postgres', $TABLE . $INDEX . 'CREATE TABLE keyless (sig minhash)')
	  for $publisher, $subscriber;
	$publisher->safe_psql(
		'postgres', insert_rows(1, 200) . q{
		ALTER TABLE keyless REPLICA IDENTITY FULL;
		INSERT INTO keyless SELECT sig FROM columns WHERE id < 20;
		CREATE PUBLICATION signatures FOR TABLE columns, keyless;});
	$subscriber->safe_psql('postgres',
		"CREATE SUBSCRIPTION signatures CONNECTION '$connection' PUBLICATION signatures WITH (binary = $binary)");
	$subscriber->wait_for_subscription_sync($publisher, 'signatures');

	$publisher->safe_psql(
		'postgres', insert_rows(201, 400) . q{
		UPDATE columns SET sig = sig || minhash_of(ARRAY[id]) WHERE id % 5 = 0;
		UPDATE columns SET id = -id WHERE id % 7 = 6;
		DELETE FROM columns WHERE id % 11 = 0;
		DELETE FROM keyless WHERE minhash_cardinality(sig) > 100;});
	$publisher->wait_for_catchup('signatures');

	my $contents = 'SELECT id, md5(sig::bytea) FROM columns ORDER BY id; SELECT * FROM keyless ORDER BY sig';
	is($subscriber->safe_psql('postgres', $contents),
		$publisher->safe_psql('postgres', $contents),
		"binary = $binary: same contents");
	answers_through_index_are($subscriber, 'postgres', answers($publisher, 'postgres'), "binary = $binary");

	$subscriber->safe_psql('postgres', 'DROP SUBSCRIPTION signatures; DROP TABLE columns, keyless');
	$publisher->safe_psql('postgres', 'DROP PUBLICATION signatures; DROP TABLE columns, keyless');
}

done_testing;
