/*
 * decide.c
 *		lshensemble confirm and reject, and forget with two columns.
 */
#include <string.h>

#include "cli/base/message.h"
#include "cli/base/session.h"
#include "cli/command/command.h"
#include "cli/source/names.h"
#include "cli/source/sources.h"
#include "cli/store/store.h"

typedef struct NamedColumn
{
	const char *source;
	const char *column;
} NamedColumn;

/* Both names may have dots.  The source is the longest start that is one. */
static NamedColumn
side_named(const char *given, const Options *options)
{
	char *start = text_format("%s", given);
	size_t length = strrchr(given, '.') - given;

	for (char *dot; (dot = strrchr(start, '.')) != NULL;)
	{
		*dot = '\0';
		if (names_is_file(start) || names_is_known(start))
		{
			const char *star = strchr(given + strlen(start), '*');

			/* In sales.*.id, the schema is not the source. */
			if (star == NULL || star > given + length)
				length = strlen(start);
			break;
		}
	}
	return (NamedColumn){
		names_source(text_format("%.*s", (int) length, given), options),
		given + length + 1};
}

/* The change is not yet committed.  Returns what the function does. */
static const char *
decide(const char *function, const Options *options)
{
	NamedColumn from = side_named(options->arguments.items[0], options);
	NamedColumn to = side_named(options->arguments.items[1], options);

	store_begin_change();
	return query_text(
		text_format("SELECT %s($1::text, $2, $3::text, $4)", function),
		PARAMETERS(from.source, from.column, to.source, to.column));
}

static void
begin(const Options *options)
{
	const char **arguments = options->arguments.items;

	if (strchr(arguments[0], '.') == NULL || strchr(arguments[1], '.') == NULL)
		fail_usage(
			"write each side as SOURCE.COLUMN, such as orders.customer_id "
			"or 'order_lines.(order_id, line)'");
	sources_open_store(options, false);
}

/* Whatever can fail comes before the commit, so that the status is true. */
static void
finish(const char *outcome, const Options *options)
{
	store_commit_change(
		text_format("%s: %s -> %s", outcome,
					text_harmless(options->arguments.items[0], ""),
					text_harmless(options->arguments.items[1], "")));
}

void
command_confirm(const Options *options)
{
	begin(options);
	decide("confirm_join", options);
	finish("confirmed", options);
}

void
command_reject(const Options *options)
{
	begin(options);
	decide("reject_join", options);
	finish("rejected", options);
}

/*
 * A decision that waits for its source can be named only as status lists it.
 */
static const char *
waiting_decision(const Options *options)
{
	const PGresult *waiting = query(
		"SELECT min(decision_id) FILTER (WHERE NOT applies), count(*) FROM join_decisions(), "
		"concat_ws('.', from_schema, from_table, lshensemble_key_name(from_columns)) a, "
		"concat_ws('.', to_schema, to_table, lshensemble_key_name(to_columns)) b "
		"WHERE right('/' || a, length($1) + 1) IN ('/' || $1, '.' || $1) AND right('/' || b, length($2) + 1) IN ('/' || $2, '.' || $2)",
		PARAMETERS(options->arguments.items[0], options->arguments.items[1]));

	return text_equal(result_text(waiting, 0, 1), "1")
			   ? result_text(waiting, 0, 0)
			   : NULL;
}

void
command_undecide(const Options *options)
{
	const char *waiting;

	begin(options);
	waiting = waiting_decision(options);
	if (waiting != NULL)
	{
		store_begin_change();
		query("DELETE FROM column_catalog_decisions WHERE decision_id = $1",
			  PARAMETERS(waiting));
	}
	else if (!text_equal(decide("forget_join", options), "t"))
		fail("\"lshensemble status\" lists the decisions.",
			 "there is no decision on that join");
	finish("undecided", options);
}
