# Sets up a coordinator and its nodes by the recipe in docs/nodes.md.
package Nodes;

use strict;
use warnings;

use Exporter qw(import);
use Manual   qw(sql_of);
use TestNode qw(start_node);

our @EXPORT_OK = qw(start_cluster);

# start_cluster(COUNT, more arguments of start_node): the coordinator, then the nodes.
sub start_cluster
{
	my ($count, @options) = @_;
	my ($coordinator, @nodes) =
	  map { start_node($_, extension => 0, @options) } 'coordinator', map { "node$_" } 1 .. $count;
	my $addresses = join ',', map { $_->host . ':' . $_->port } @nodes;

	$_->safe_psql('postgres', sql_of('docs/nodes.md', 'On each node')) for @nodes;
	$coordinator->safe_psql('postgres',
		"\\set nodes {$addresses}\n" . sql_of('docs/nodes.md', 'On the coordinator'));
	return ($coordinator, @nodes);
}

1;
