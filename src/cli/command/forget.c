/*
 * forget.c
 *		lshensemble forget: takes a source out of the catalog.
 */
#include "cli/base/session.h"
#include "cli/command/command.h"
#include "cli/source/files.h"
#include "cli/source/names.h"
#include "cli/store/store.h"

void
command_forget(const Options *options)
{
	Selection selection;
	const char *count;

	if (options->arguments.count == 2)
	{
		command_undecide(options);
		return;
	}
	store_open(options, false);
	session_take_turn();
	selection = names_select(options->arguments.items[0]);
	count = query_text(
		"SELECT count(DISTINCT (schema_name, table_name)) FROM column_catalog WHERE " SELECTED_SQL,
		SELECTED(selection));

	if (selection.path != NULL)
		files_forget(selection.path);
	else if (selection.database != NULL)
		query("CALL lshensemble_store.forget_database($1)",
			  PARAMETERS(selection.database));
	else
		query("DELETE FROM column_catalog WHERE " SELECTED_SQL,
			  SELECTED(selection));
	store_save_notes();
	printf("forgot %s %s%s\n", count,
		   selection.path != NULL ? "file" : "table",
		   text_equal(count, "1") ? "" : "s");
}
