/*
 * decide.c
 *		lshensemble confirm and reject, and forget with two columns.
 */
#include <string.h>

#include "cli/base/message.h"
#include "cli/base/session.h"
#include "cli/command/command.h"
#include "cli/source/names.h"
#include "cli/store/store.h"

typedef struct Side
{
	const char *source;
	const char *column;
} Side;

/* Both names may have dots.  The source is the longest start that is one. */
static Side
side_named(const char *given, const Options *options)
{
	char *start = text_format("%s", given);
	size_t length = strrchr(given, '.') - given;

	for (char *dot; (dot = strrchr(start, '.')) != NULL;)
	{
		*dot = '\0';
		if (names_is_file(start) || names_is_known(start))
		{
			length = strlen(start);
			break;
		}
	}
	return (Side){
		names_source(text_format("%.*s", (int) length, given), options),
		given + length + 1};
}

/* Returns what the function does. */
static const char *
decide(const char *function, const Options *options)
{
	const char **arguments = options->arguments.items;
	const char *result;
	Side from;
	Side to;

	if (strchr(arguments[0], '.') == NULL || strchr(arguments[1], '.') == NULL)
		fail_usage(
			"write each side as SOURCE.COLUMN, such as orders.customer_id "
			"or 'order_lines.(order_id, line)'");
	store_open(options, false);
	from = side_named(arguments[0], options);
	to = side_named(arguments[1], options);
	result = query_text(
		text_format("SELECT %s($1::text, $2, $3::text, $4)", function),
		PARAMETERS(from.source, from.column, to.source, to.column));
	store_save_notes();
	return result;
}

static void
report(const char *outcome, const Options *options)
{
	printf("%s: %s -> %s\n", outcome,
		   text_harmless(options->arguments.items[0], ""),
		   text_harmless(options->arguments.items[1], ""));
}

void
command_confirm(const Options *options)
{
	decide("confirm_join", options);
	report("confirmed", options);
}

void
command_reject(const Options *options)
{
	decide("reject_join", options);
	report("rejected", options);
}

void
command_undecide(const Options *options)
{
	if (!text_equal(decide("forget_join", options), "t"))
		fail("\"lshensemble status\" lists the decisions.",
			 "there is no decision on that join");
	report("undecided", options);
}
