/*
 * message.h
 *		Errors, warnings and progress, on standard error.
 */
#ifndef LSHENSEMBLE_CLI_MESSAGE_H
#define LSHENSEMBLE_CLI_MESSAGE_H

#include "cli/base/text.h"

#define EXIT_USAGE 2

#define HINT_DISK_FULL                                                        \
	"Free some space and run the command again. What was finished is kept."

/* The label is "error", "warning", "note", "detail" or "hint". */
extern void message(const char *label, const char *format, ...) PRINTF_LIKE(2);

/* Shown on a terminal only, until the next one or a message. */
extern void message_progress(const char *format, ...) PRINTF_LIKE(1);
extern void message_end_progress(void);

/* Several lines, such as libpq's messages have, as one. */
extern char *message_one_line(const char *lines);

_Noreturn extern void fail(const char *hint, const char *format, ...)
	PRINTF_LIKE(2);
_Noreturn extern void fail_usage(const char *format, ...) PRINTF_LIKE(1);

/* Adds what errno says, and the way out of it. */
_Noreturn extern void fail_system(const char *format, ...) PRINTF_LIKE(1);

/* The columns of the terminal, or 0 if the descriptor is not one. */
extern int terminal_width(int descriptor);

#endif /* LSHENSEMBLE_CLI_MESSAGE_H */
