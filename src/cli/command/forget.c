/*
 * forget.c
 *		lshensemble forget: takes a source out of the catalog.
 */
#include "cli/base/message.h"
#include "cli/base/session.h"
#include "cli/command/command.h"
#include "cli/source/names.h"
#include "cli/source/parquet.h"
#include "cli/source/sources.h"
#include "cli/store/store.h"

void
command_forget(const Options *options)
{
	const PGresult *outcome;
	const char *name;
	const char *count;

	if (options->arguments.count == 2)
	{
		command_undecide(options);
		return;
	}
	sources_open_store(options, false);
	session_take_turn();
	name = names_added(options->arguments.items[0]);

	store_begin_change();
	outcome = query(
		"SELECT sources, kind, nullif(decisions_kept, 0) FROM forget_source($1)",
		PARAMETERS(name));
	count = result_text(outcome, 0, 0);
	store_commit_change(text_format("forgot %s %s%s", count,
									result_text(outcome, 0, 1),
									text_equal(count, "1") ? "" : "s"));
	if (result_text(outcome, 0, 2) != NULL)
		message("note", "decisions kept for when it is added again: %s",
				result_text(outcome, 0, 2));
	if (session_is_store)
		parquet_tidy();
}
