/*
 * join.c
 *		lshensemble join: a source's rows, with the columns of others beside.
 *
 * It prints the records of join_cells, which come in this order: the names and
 * the types, the rows, the accounts, and the keys that did not match exactly.
 */
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/base/message.h"
#include "cli/base/output.h"
#include "cli/base/path.h"
#include "cli/base/records.h"
#include "cli/command/command.h"
#include "cli/source/files.h"
#include "cli/source/names.h"
#include "cli/source/notes.h"
#include "cli/source/sources.h"
#include "cli/store/passwords.h"

#define ROWS_BETWEEN_REPORTS 100000
#define NAMES_SHOWN 8

#define TEXT_TYPE "25"
#define BIGINT_TYPE "20"

/* The items of the records, after their kind. */
enum
{
	ITEM_TARGET = 1,

	ACCOUNT_EXACT = 2,
	ACCOUNT_LOOSE,
	ACCOUNT_FUZZY,
	ACCOUNT_AMBIGUOUS,
	ACCOUNT_UNMATCHED,
	ACCOUNT_NAMES,

	REPEATS_ROWS = 2,
	REPEATS_COPIES,
	REPEATS_FILTERS,
	REPEATS_NAMES
};

static bool
is_standard(const char *path)
{
	return path == NULL || text_equal(path, "-");
}

static const char *
whole_path(const char *path)
{
	const char *real = realpath(path, NULL);
	const char *folder = realpath(dirname(text_format("%s", path)), NULL);

	if (real != NULL ? access(real, W_OK) < 0
					 : folder == NULL || access(folder, W_OK) < 0)
		fail_system("could not write \"%s\"", path);
	return real != NULL ? real
						: text_format("%s/%s", folder,
									  basename(text_format("%s", path)));
}

static void
check_usage(const Options *options)
{
	const char *list = options->unmatched;

	if (options->target_count == 0)
		fail_usage(
			"join needs --with NAME, where NAME is one that find lists");
	if (options->server != NULL && is_standard(options->arguments.items[0]))
		fail_usage(
			"--server cannot go with standard input, which that server could not read");
	if (options->exact && options->fuzzy)
		fail_usage("--exact cannot go with --fuzzy");
	if (list != NULL &&
		text_equal(is_standard(list) ? "-" : whole_path(list),
				   is_standard(options->output) ? "-"
												: whole_path(options->output)))
		fail_usage("--unmatched needs a file other than the output");
}

/* By its own file's extension, whatever --format says of the rows. */
static PrintFormat
list_format(const Options *options)
{
	if (text_ends(options->unmatched, ".json"))
		return PRINT_JSON;
	return options->raw ? PRINT_RAW_CSV : PRINT_CSV;
}

static const char *
options_as_json(const Options *options, const JoinTarget *target)
{
	return query_text(
		"SELECT jsonb_build_object('on', $1::text, 'columns', $2::text, 'where', $3::text[], "
		"'aggregate', $4::text, 'match', $5::text, 'inner', $6::bool, 'clean', $7::bool)",
		PARAMETERS(target->on, target->columns, text_array(target->where),
				   target->aggregate,
				   options->exact	? "exact"
				   : options->fuzzy ? "fuzzy"
									: NULL,
				   options->inner ? "true" : NULL,
				   options->clean ? "true" : NULL));
}

/* Leaves a transaction open, in which alone standard input is a source. */
static void
start_join(const Options *options)
{
	const char *given = options->arguments.items[0];
	const char *input =
		is_standard(given) ? path_absolute(output_save_input()) : NULL;
	Options without_settings = *options;
	TextList targets = {0};
	TextList settings = {0};
	const char *source;

	sources_open_store(options, input != NULL || names_is_file(given));
	source =
		input != NULL ? path_to_name(input) : names_source(given, options);
	without_settings.settings = (TextList){0};
	for (int i = 0; i < options->target_count; i++)
	{
		text_append(&targets,
					names_source(options->targets[i].name, &without_settings));
		text_append(&settings, options_as_json(options, &options->targets[i]));
	}
	passwords_lend_missing(NULL);
	names_check_output(options->output);
	names_check_output(options->unmatched);

	session_start_work();
	if (input != NULL)
		files_sketch_for_now(input, options);
	notes_repeat(source, targets, true);
	message_progress("reading %s%s", options->targets[0].name,
					 options->target_count > 1 ? " and the others" : "");
	records_begin("SELECT join_cells($1, $2, $3, $4, list_unmatched => $5)",
				  PARAMETERS(source, find_key_columns(options),
							 text_array(targets), text_array(settings),
							 options->unmatched != NULL ? "true" : "false"));
}

static bool
next_is(Record *record, const char *kind)
{
	if (!records_next(record))
		record->count = 0;
	return record->count > 0 && text_equal(record->items[0], kind);
}

/* The record is left at the first that is no row. */
static void
write_rows(const Options *options, PrintFormat format, Record *record)
{
	const char **cells;
	long rows = 0;
	Record names = {0};
	RowPrinter printer = printer_of_records(options->output, format, &names);

	if ((cells = calloc(names.count, sizeof(char *))) == NULL)
		fail_system("could not read a row");
	while (next_is(record, "rows"))
		for (char *line = (char *) record->items[1]; *line != '\0';)
		{
			line = record_split_line(line, cells, names.count - 1);
			printer_add(&printer, cells);
			if (++rows % ROWS_BETWEEN_REPORTS == 0)
				message_progress("%ld rows joined", rows);
		}
	free(cells);
	printer_close(&printer);
}

static long long
number_of(const Record *record, int item)
{
	return strtoll(record->items[item], NULL, 10);
}

static const JoinTarget *
target_of(const Options *options, const Record *record)
{
	return &options->targets[number_of(record, ITEM_TARGET) - 1];
}

static bool
is_argument(const Options *options, const char *name)
{
	for (int i = 1; i < options->arguments.count; i++)
		if (strcasecmp(options->arguments.items[i], name) == 0)
			return true;
	return false;
}

/* The source's side of the key is named where the user may not expect it. */
static void
tell_account(const Options *options, const Record *record)
{
	static const char *const tiers[] = {"exact", "loose", "fuzzy", "ambiguous",
										"unmatched"};
	const char *const *names = record->items + ACCOUNT_NAMES;
	int parts = (record->count - ACCOUNT_NAMES) / 2;
	long long unmatched = number_of(record, ACCOUNT_AMBIGUOUS) +
						  number_of(record, ACCOUNT_UNMATCHED);
	long long all = 0;
	TextStream line;
	FILE *out = text_begin(&line);

	if (options->target_count > 1)
		fprintf(out, " with %s", target_of(options, record)->name);
	for (int i = 0; i < parts; i++)
	{
		fputs(i > 0 ? ", " : " on ", out);
		if (!text_equal(names[i], names[parts + i]) &&
			(options->target_count > 1 || !is_argument(options, names[i])))
			fprintf(out, "%s = ", names[i]);
		fputs(names[parts + i], out);
	}
	for (int item = ACCOUNT_EXACT; item <= ACCOUNT_UNMATCHED; item++)
	{
		all += number_of(record, item);
		if (number_of(record, item) > 0 || item == ACCOUNT_EXACT ||
			item == ACCOUNT_UNMATCHED)
			fprintf(out, "%s %s %s", item == ACCOUNT_EXACT ? ":" : ",",
					record->items[item], tiers[item - ACCOUNT_EXACT]);
	}
	message(unmatched == all && all > 0 ? "warning" : "note",
			"%lld row%s joined%s", all, all == 1 ? "" : "s", text_end(&line));
}

static const char *
shell_word(const char *text)
{
	TextStream word;
	FILE *out;

	if (text[strspn(
			text,
			"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-.=")] ==
		'\0')
		return text;
	out = text_begin(&word);
	for (; *text != '\0'; text++)
		if (*text == '\'')
			fputs("'\\''", out);
		else
			fputc(*text, out);
	return text_format("'%s'", text_end(&word));
}

static void
tell_repeats(const Options *options, const Record *record)
{
	const char *name = target_of(options, record)->name;
	int filters = (int) number_of(record, REPEATS_FILTERS);
	const char *const *columns = record->items + REPEATS_NAMES;
	const char *const *values = columns + filters;
	const char *const *varying = values + filters;
	int count = record->count - REPEATS_NAMES - 2 * filters;
	const char *where = "";
	TextStream names;
	FILE *out = text_begin(&names);

	for (int i = 0; i < count && i < NAMES_SHOWN; i++)
		fprintf(out, "%s%s", i > 0 ? ", " : "", varying[i]);
	if (count > NAMES_SHOWN)
		fprintf(out, " and %d more", count - NAMES_SHOWN);
	message(
		"warning",
		"rows are repeated: %s became %s, as a key has several rows in %s%s%s",
		record->items[REPEATS_ROWS], record->items[REPEATS_COPIES], name,
		count > 0 ? ", which differ in " : "", text_end(&names));
	for (int i = 0; i < filters; i++)
		where = text_format(
			"%s--where %s ", where,
			shell_word(text_format("%s=%s", columns[i], values[i])));
	message("hint", "For one row each, add %s%s--aggregate %s.", where,
			filters == 0   ? ""
			: filters == 1 ? "or another value, or "
						   : "or other values, or ",
			count > 0 ? "with sum, mean, min, max, count or first" : "first");
}

static void
write_unmatched(const Options *options, Record *record)
{
	static const char *const names[] = {"with", "key", "tier", "nearest",
										"row_count"};
	static const char *const types[] = {TEXT_TYPE, TEXT_TYPE, TEXT_TYPE,
										TEXT_TYPE, BIGINT_TYPE};
	int first = options->target_count > 1 ? 0 : 1;
	RowPrinter printer =
		printer_begin(output_open(options->unmatched), list_format(options),
					  COUNT_OF(names) - first, names + first, types + first);

	for (bool has_key = record->count > 0; has_key;
		 has_key = next_is(record, "key"))
	{
		record->items[ITEM_TARGET] = target_of(options, record)->name;
		printer_add(&printer, record->items + ITEM_TARGET + first);
	}
	printer_end(&printer);
	output_close();
}

void
command_join(const Options *options)
{
	PrintFormat format = options_format(options, PRINT_CSV);
	Record record = {0};

	check_usage(options);
	start_join(options);
	write_rows(options, format, &record);
	for (bool is_key = false; record.count > 0 && !is_key;
		 is_key = next_is(&record, "key"))
		if (text_equal(record.items[0], "account"))
			tell_account(options, &record);
		else
			tell_repeats(options, &record);
	if (options->unmatched != NULL)
		write_unmatched(options, &record);
	query_script("ROLLBACK");
}
