# Reads the SQL examples out of the manual's pages.
package Manual;

use strict;
use warnings;

use Exporter qw(import);

our @EXPORT_OK = qw(sql_of);

# sql_of(PAGE [, HEADING])
#
# Returns a page's ```sql blocks, joined: all, or those of one "##" section.
sub sql_of
{
	my ($page, $heading) = @_;

	open my $file, '<', $page or die "$page: $!\n";
	my $text = do { local $/ = undef; <$file> };
	close $file;
	if (defined $heading)
	{
		($text) = $text =~ /^\#\#[ ]\Q$heading\E\n(.*?)(?:^\#\#[ ]|\z)/msx
		  or die "$page has no section \"$heading\"\n";
	}
	return join q{}, $text =~ /^[ ]*```sql\n(.*?)^[ ]*```$/gmsx;
}

1;
