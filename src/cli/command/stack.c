/*
 * stack.c
 *		lshensemble stack: several sources' rows under one heading.
 *
 * It prints the records of stack_cells: the names and the types, and then each
 * source's rows and its account.
 */
#include <string.h>
#include <unistd.h>

#include "cli/base/message.h"
#include "cli/base/path.h"
#include "cli/base/records.h"
#include "cli/command/command.h"
#include "cli/source/names.h"
#include "cli/source/notes.h"
#include "cli/source/sources.h"
#include "cli/store/passwords.h"

/* The items of an account.  The last three are there for each column. */
enum
{
	ACCOUNT_SOURCE = 1,
	ACCOUNT_ROWS,
	ACCOUNT_COLUMNS
};

enum
{
	COLUMN_OWN,
	COLUMN_STACKED,
	COLUMN_GROUNDS,
	COLUMN_ITEMS
};

static void
start_stack(const Options *options)
{
	const char *given = options->arguments.items[0];
	TextList targets = {0};
	const char *source;

	sources_open_store(options, names_is_file(given));
	source = names_source(given, options);
	for (int i = 1; i < options->arguments.count; i++)
		text_append(&targets,
					names_source(options->arguments.items[i], options));
	passwords_lend_missing(NULL);
	names_check_output(options->output);
	session_start_work();
	notes_repeat(source, targets, false);
	records_begin("SELECT stack_cells($1, $2)",
				  PARAMETERS(source, text_array(targets)));
}

/* A file below the current folder is named from there. */
static const char *
short_name(const char *name, const char *folder)
{
	return folder != NULL && text_starts(name, folder) ? name + strlen(folder)
													   : name;
}

/* Returns how many columns have these grounds. */
static int
list_columns(FILE *out, const Record *account, const char *grounds)
{
	int count = 0;

	for (int i = ACCOUNT_COLUMNS; i < account->count; i += COLUMN_ITEMS)
	{
		const char *const *column = account->items + i;

		if (!text_equal(column[COLUMN_GROUNDS], grounds))
			continue;
		if (count++ == 0)
			fprintf(out, "; %s%s: ", text_equal(grounds, "new") ? "" : "by ",
					grounds);
		else
			fputs(", ", out);
		fputs(column[COLUMN_OWN], out);
		if (!text_equal(column[COLUMN_OWN], column[COLUMN_STACKED]))
			fprintf(out, " as %s", column[COLUMN_STACKED]);
	}
	return count;
}

static bool
fills_column(const Record *account, const char *name)
{
	for (int i = ACCOUNT_COLUMNS; i < account->count; i += COLUMN_ITEMS)
		if (text_equal(account->items[i + COLUMN_STACKED], name))
			return true;
	return false;
}

/* The source's columns are the first `width` of `names`. */
static char *
describe_alignment(const Record *account, const char *const *names, int width)
{
	static const char *const grounds[] = {"name",	  "similar name", "values",
										  "position", "elimination",  "new"};
	int columns = (account->count - ACCOUNT_COLUMNS) / COLUMN_ITEMS;
	int by_name = 0;
	int missing = 0;
	TextStream line;
	FILE *out = text_begin(&line);
	char *text;

	for (int i = 0; i < COUNT_OF(grounds); i++)
	{
		int count = list_columns(out, account, grounds[i]);

		by_name += i == 0 ? count : 0;
	}
	for (int i = 0; i < width; i++)
		if (!fills_column(account, names[i]))
			fprintf(out, "%s%s",
					missing++ > 0 ? ", " : "; missing: ", names[i]);
	text = text_end(&line);
	return by_name == columns && columns == width && missing == 0
			   ? text_format("; every column by name")
			   : text;
}

void
command_stack(const Options *options)
{
	PrintFormat format = options_format(options, PRINT_CSV);
	const char *here = getcwd(NULL, 0);
	const char *folder =
		here != NULL ? text_format("%s/", path_to_name(here)) : NULL;
	TextList notes = {0};
	Record names = {0};
	Record record = {0};
	RowPrinter printer;
	int width = 0;

	start_stack(options);
	printer = printer_of_records(options->output, format, &names);
	while (records_next(&record))
	{
		if (text_equal(record.items[0], "row"))
		{
			record.items[record.count - 1] =
				short_name(record.items[record.count - 1], folder);
			printer_add(&printer, record.items + 1);
			continue;
		}
		if (notes.count == 0)
			width = (record.count - ACCOUNT_COLUMNS) / COLUMN_ITEMS;
		text_append(
			&notes,
			text_format("%s: %s row%s%s",
						short_name(record.items[ACCOUNT_SOURCE], folder),
						record.items[ACCOUNT_ROWS],
						text_equal(record.items[ACCOUNT_ROWS], "1") ? "" : "s",
						notes.count > 0 ? describe_alignment(
											  &record, names.items + 1, width)
										: ""));
		message_progress("%d sources stacked", notes.count);
	}
	printer_close(&printer);
	for (int i = 0; i < notes.count; i++)
		message("note", "%s", notes.items[i]);
	query_script("ROLLBACK");
}
