# Runs the installed lshensemble command, and stops the stores that it made.
package Command;

use strict;
use warnings;

use Cwd      qw(abs_path);
use Exporter qw(import);
use IPC::Run ();
use JSON::PP ();
use PostgreSQL::Test::Utils;
use Test::More;

our @EXPORT_OK = qw(enter_new_folder lshensemble succeeds fails rows value in_background program_path);

my @folders;

# The command is short-lived, and frees little.  Under "make sanitize" that is no error.
$ENV{ASAN_OPTIONS} = 'detect_leaks=0';    ## no critic (RequireLocalizedPunctuationVars)

# Returns the real path of a new, empty current folder.
sub enter_new_folder
{
	push @folders, abs_path(PostgreSQL::Test::Utils::tempdir());
	chdir $folders[-1] or die "chdir: $!\n";
	return $folders[-1];
}

# program_path(NAME) is undefined unless it is on PATH.
sub program_path
{
	my ($name) = @_;
	my ($path) = grep { -x } map { "$_/$name" } split /:/x, $ENV{PATH};
	return $path;
}

my $program = program_path('lshensemble');

# The text has to fit in it.  It is filled first, as the command may end without reading.
sub pipe_of
{
	my ($text) = @_;

	pipe my $reader, my $writer or die "pipe: $!\n";
	print {$writer} $text or die "pipe: $!\n";
	close $writer or die "pipe: $!\n";
	return $reader;
}

# lshensemble([\INPUT,] ARGUMENT...) returns its status, output and messages.
sub lshensemble
{
	my @arguments = @_;
	my $input = pipe_of(ref $arguments[0] ? ${ shift @arguments } : q{});
	my $run = IPC::Run::harness([ $program, @arguments ], '<', $input, '>', \my $output, '2>', \my $messages);

	$run->run;
	note "lshensemble @arguments\n$output$messages";
	return ($run->full_result(0) & 127 ? -1 : $run->full_result(0) >> 8, $output, $messages);
}

# succeeds(ARGUMENT...) returns its output, or dies.
sub succeeds
{
	my @arguments = @_;
	my ($status, $output, $messages) = lshensemble(@arguments);

	die "lshensemble @arguments: status $status\n$messages\n" if $status != 0;
	return $output;
}

# fails([ARGUMENT...], STATUS, PATTERN, NAME) tests that it prints only such a message.
sub fails
{
	my ($arguments, $wanted, $pattern, $name) = @_;
	my ($status, $output, $messages) = lshensemble(@{$arguments});

	local $Test::Builder::Level = $Test::Builder::Level + 1;    ## no critic (ProhibitPackageVars)
	ok($status == $wanted && $output eq q{} && $messages =~ $pattern, $name) or diag "status $status\n$output$messages";
	return $messages;
}

# rows(ARGUMENT...) returns its rows as hashes of bytes.
sub rows
{
	my @arguments = @_;
	return @{ JSON::PP->new->decode(succeeds(@arguments, '--format=json')) };
}

# value(SQL, ARGUMENT...) returns the one value of a query on the store.
sub value
{
	my ($sql, @arguments) = @_;
	return (rows('sql', "SELECT ($sql) AS value", @arguments))[0]{value};
}

# in_background(ARGUMENT...) returns an IPC::Run harness.
sub in_background
{
	my @arguments = @_;

	# A shell's background job ignores it, and so would the command.
	local $SIG{INT} = 'DEFAULT';
	return IPC::Run::start([ $program, @arguments ], '<', \undef, '>&', \my $ignored);
}

END
{
	local $? = $?;
	chdir q{/} or die "chdir: $!\n";
	system 'find', $_, qw(-name use.lock -execdir), $program, qw(--store . stop ;) for @folders;
}

1;
