# Reads the examples out of the manual's pages, and compares the output that a
# page shows with what was printed.
package Manual;

use strict;
use warnings;

use Exporter qw(import);

our @EXPORT_OK = qw(text_of examples_of sql_of commands_of missing_from);

my $BODY = qr/\n((?:.*\n)*?)[ ]*```$/mx;
my $COMMAND = qr/\A\s*(?:[\$]|make|lshensemble)[ ]/x;

sub text_of
{
	my ($page) = @_;

	open my $file, '<', $page or die "$page: $!\n";
	my $text = do { local $/ = undef; <$file> };
	close $file;
	return $text;
}

# examples_of(PAGE [, HEADING])
#
# Returns {sql, shown, line} for each ```sql block of a page, or of one "##"
# section.  "shown" is the ```text block that follows with no words between,
# unless that holds commands for a shell.
sub examples_of
{
	my ($page, $heading) = @_;
	my $text = text_of($page);
	my @examples;

	if (defined $heading)
	{
		($text) = $text =~ /^\#\#[ ]\Q$heading\E\n(.*?)(?:^\#\#[ ]|\z)/msx
		  or die "$page has no section \"$heading\"\n";
	}
	while ($text =~ /^[ ]*```sql$BODY(?:\s*```text$BODY)?/gmx)
	{
		my %example = (sql => $1, shown => $2, line => 1 + substr($text, 0, $-[0]) =~ tr/\n//);

		delete $example{shown} if ($example{shown} // q{}) =~ $COMMAND;
		push @examples, \%example;
	}
	return @examples;
}

# sql_of(PAGE [, HEADING]) returns their SQL, joined.
sub sql_of
{
	my @where = @_;
	return join q{}, map { $_->{sql} } examples_of(@where);
}

# commands_of(PAGE) returns {command, shown} for each "$" line of its ```console
# blocks.  "shown" is the lines below it.
sub commands_of
{
	my ($page) = @_;
	my $lines = join q{}, text_of($page) =~ /^```console$BODY/gmx;

	return map { /\A(.*)\n((?s:.*))/x ? { command => $1, shown => $2 } : () } split /^[\$][ ]/mx, $lines;
}

# Without what a page need not copy: padding, the length of a table's rule, the
# mark of a value's next line, and the place of a message in the script.
sub plain
{
	my ($text) = @_;

	$text =~ s/^psql:\S+[ ]//gmx;
	$text =~ s/^[ ]*-[-+]+-$/---/gmx;
	$text =~ s/[ ]*[+]?(?:$|(?=[|]))//gmx;
	$text =~ s/^[ ]+//gmx;
	$text =~ s/[ ]+/ /gx;
	return $text;
}

# missing_from(PRINTED, SHOWN)
#
# Returns the first paragraph of SHOWN that psql did not print, as whole lines
# and after the paragraph before.  A table has to have all its rows, but a line
# "..." stands for any lines of its paragraph.
sub missing_from
{
	my ($printed, $shown) = @_;

	$printed = plain($printed);
	for my $paragraph (grep { /\S/x } split /^\s*\n/mx, $shown)
	{
		my @lines = split /\n/x, plain($paragraph);
		my $pattern = join q{}, map { $_ eq '...' ? '(?:.+\n)*?' : quotemeta($_) . '\n' } @lines;
		my $is_open_table = grep({ $_ eq '---' } @lines) && $lines[-1] !~ /\A[(]\d+[ ]rows?[)]\z/x;

		$pattern .= '(?=[(]\d+[ ]rows?[)]$|$)' if $is_open_table;
		return $paragraph if $printed !~ /^$pattern/gmx;
	}
	return;
}

1;
