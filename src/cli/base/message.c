/*
 * message.c
 *		Errors, warnings and progress.  Any of them may quote a user's data.
 */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "cli/base/message.h"

#define USUAL_WIDTH 80

#define FORMAT_ARGUMENTS(text, format)                                        \
	do                                                                        \
	{                                                                         \
		va_list arguments;                                                    \
                                                                              \
		va_start(arguments, format);                                          \
		(text) = text_format_list(format, arguments);                         \
		va_end(arguments);                                                    \
	} while (0)

static int progress_width;

int
terminal_width(int descriptor)
{
	struct winsize size;

	if (ioctl(descriptor, TIOCGWINSZ, &size) < 0)
		return 0;
	return size.ws_col > 0 ? size.ws_col : USUAL_WIDTH;
}

void
message_end_progress(void)
{
	if (progress_width > 0)
		fprintf(stderr, "\r%*s\r", progress_width, "");
	progress_width = 0;
}

void
message_progress(const char *format, ...)
{
	int room = terminal_width(STDERR_FILENO);
	char *text;

	if (room == 0)
		return;
	FORMAT_ARGUMENTS(text, format);
	text = text_harmless(text, "");

	/* A line that wraps cannot be wiped. */
	for (char *end = text + strlen(text); text_width(text) >= room;)
	{
		while ((*--end & 0xC0) == 0x80)
			continue;
		*end = '\0';
	}
	message_end_progress();
	fputs(text, stderr);
	progress_width = text_width(text);
}

void
message(const char *label, const char *format, ...)
{
	char *text;

	FORMAT_ARGUMENTS(text, format);
	message_end_progress();
	fflush(stdout);
	fprintf(stderr, "lshensemble: %s: %s\n", label, text_harmless(text, ""));
}

char *
message_one_line(const char *lines)
{
	TextStream line;
	FILE *out = text_begin(&line);

	while (*lines != '\0')
	{
		size_t length = strcspn(lines, "\n");

		fwrite(lines, 1, length, out);
		lines += length + strspn(lines + length, "\n\t ");
		if (*lines != '\0')
			fputs(lines[-1] == '\t' ? ". " : "; ", out);
	}
	return text_end(&line);
}

static _Noreturn void
give_up(const char *text, const char *hint, int status)
{
	message("error", "%s", text);
	if (hint != NULL)
		message("hint", "%s", hint);
	exit(status);
}

void
fail(const char *hint, const char *format, ...)
{
	char *text;

	FORMAT_ARGUMENTS(text, format);
	give_up(text, hint, EXIT_FAILURE);
}

void
fail_usage(const char *format, ...)
{
	char *text;

	FORMAT_ARGUMENTS(text, format);
	give_up(text, "Try \"lshensemble --help\".", EXIT_USAGE);
}

static const char *
hint_for(int error)
{
	switch (error)
	{
		case ENOSPC:
		case EDQUOT:
			return HINT_DISK_FULL;
		case EFBIG:
			return "Raise the limit on a file's size (ulimit -f), or use another disk.";
		case EACCES:
		case EPERM:
		case EROFS:
			return "Change its permissions, or name another place.";
		case ENOENT:
		case ENOTDIR:
			return "Check the path: each folder in it has to exist.";
		default:
			return NULL;
	}
}

void
fail_system(const char *format, ...)
{
	int error = errno;
	char *text;

	FORMAT_ARGUMENTS(text, format);
	fail(hint_for(error), "%s: %s", text, strerror(error));
}
