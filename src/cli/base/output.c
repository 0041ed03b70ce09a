/*
 * output.c
 *		Writes a file under another name, and renames it once it is whole.
 *
 * What is meant for a terminal is gathered first and made harmless, so that no
 * writer has to know where its text goes.
 */
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/base/message.h"
#include "cli/base/output.h"

static const char *name;
static const char *target;
static char *volatile draft;
static const char *volatile scratch;
static FILE *destination;
static TextStream gathered;
static char buffer[1 << 16]; /* for a draft, of which one is open at a time */

static _Noreturn void
fail_to_write(void)
{
	if (name == NULL)
		fail_system("could not write to standard output");
	fail_system("could not write \"%s\"", name);
}

void
output_abandon(void)
{
	if (draft != NULL)
		unlink(draft);
	if (scratch != NULL)
		unlink(scratch);
}

const char *
output_save_input(void)
{
	const char *folder = getenv("TMPDIR");
	char *path =
		text_format("%s/standard-input-XXXXXX",
					folder != NULL && *folder != '\0' ? folder : P_tmpdir);
	int descriptor = mkostemp(path, O_CLOEXEC);
	FILE *copy = descriptor >= 0 ? fdopen(descriptor, "w") : NULL;
	char bytes[BUFSIZ];
	size_t count;

	if (copy == NULL)
		fail_system("could not create \"%s\"", path);
	scratch = path;
	while ((count = fread(bytes, 1, sizeof(bytes), stdin)) > 0 &&
		   fwrite(bytes, 1, count, copy) == count)
		continue;
	if (ferror(stdin))
		fail_system("could not read standard input");
	if (ferror(copy) || fclose(copy) != 0)
		fail_system("could not write \"%s\"", path);
	return path;
}

static FILE *
open_draft(const char *path, mode_t mode)
{
	char *pattern = text_format("%s/.lshensemble-XXXXXX",
								dirname(text_format("%s", path)));
	int descriptor = mkostemp(pattern, O_CLOEXEC);

	if (descriptor < 0)
		fail_to_write();
	target = path;
	draft = pattern;

	/* Not every file system has modes. */
	(void) fchmod(descriptor, mode);
	return fdopen(descriptor, "w");
}

static FILE *
open_file(const char *path)
{
	mode_t mask = umask(0);
	struct stat status;
	char *real;

	umask(mask);
	if (stat(path, &status) < 0)
		return open_draft(path, 0666 & ~mask);

	/* A device or a pipe cannot be replaced, and a link should not be. */
	if (!S_ISREG(status.st_mode) || text_starts(path, "/dev/fd/") ||
		text_starts(path, "/dev/std"))
		return fopen(path, "ae");
	if (access(path, W_OK) < 0)
		fail_to_write();
	real = realpath(path, NULL);
	return open_draft(real != NULL ? real : path, status.st_mode & 0777);
}

FILE *
output_open(const char *path)
{
	name = text_equal(path, "-") ? NULL : path;
	destination = name != NULL ? open_file(name) : stdout;
	if (destination == NULL)
		fail_to_write();
	if (draft != NULL)
		setvbuf(destination, buffer, _IOFBF, sizeof(buffer));
	return output_width() > 0 ? text_begin(&gathered) : destination;
}

int
output_width(void)
{
	return terminal_width(fileno(destination));
}

void
output_check(void)
{
	if (ferror(destination))
		fail_to_write();
}

void
output_settle(void)
{
	fflush(destination);
	output_check();
	if (draft != NULL && fsync(fileno(destination)) < 0)
		fail_to_write();
}

void
output_close(void)
{
	message_end_progress();
	if (gathered.file != NULL)
		fputs(text_harmless(text_end(&gathered), "\n\t"), destination);
	gathered.file = NULL;
	output_settle();
	if (draft != NULL && rename(draft, target) < 0)
		fail_to_write();
	draft = NULL;
	if (destination != stdout && fclose(destination) != 0)
		fail_to_write();
}
