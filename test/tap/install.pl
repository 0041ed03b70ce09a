# Only a superuser installs the extension, any role uses it, and dropping it
# leaves nothing behind.
use strict;
use warnings;

use Sample qw($TABLE $INDEX insert_rows answers answers_through_index_are);
use Test::More;
use TestNode qw(start_node);

my $node = start_node('install', extension => 0);
$node->safe_psql('postgres', 'CREATE ROLE analyst LOGIN; CREATE DATABASE sales OWNER analyst');

my $objects = 'SELECT count(*) FROM pg_depend';
my $before = $node->safe_psql('sales', $objects);

{
	local $ENV{PGUSER} = 'analyst';
	my (undef, undef, $error) = $node->psql('sales', 'CREATE EXTENSION lshensemble');
	like($error, qr/Must[ ]be[ ]superuser/x, "a database's owner cannot install it");
}

$node->safe_psql('sales', 'CREATE EXTENSION lshensemble');

{
	local $ENV{PGUSER} = 'analyst';
	$node->safe_psql('sales', $TABLE . $INDEX . insert_rows(1, 200));
	answers_through_index_are($node, 'sales', answers($node, 'sales'), 'an ordinary role');
}

$node->safe_psql('sales', 'DROP TABLE columns; DROP EXTENSION lshensemble');
is($node->safe_psql('sales', $objects), $before, 'DROP EXTENSION leaves nothing');

done_testing;
