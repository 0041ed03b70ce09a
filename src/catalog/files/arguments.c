/*
 * arguments.c
 *		The options of the SQL functions, checked.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "executor/executor.h"
#include "miscadmin.h"
#include "utils/array.h"
#include "utils/builtins.h"

#include "catalog/files/arguments.h"
#include "profile/date.h"
#include "file/encoding.h"
#include "profile/number.h"
#include "signature/signature.h"
#include "type/minhash.h"

static const char *const date_orders[] = {
	[ORDER_DMY] = "DMY", [ORDER_MDY] = "MDY", [ORDER_YMD] = "YMD"};
static const char *const decimal_marks[] = {
	[MARK_POINT] = ".", [MARK_COMMA] = ","};

static void
refuse(const char *option, const char *value, const char *hint)
{
	ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
					errmsg("invalid value for %s: \"%s\"", option, value),
					errhint("%s", hint)));
}

/* False if the option is NULL. */
static bool
is_given(HeapTupleHeader given, const char *option, Datum *value)
{
	bool is_null;

	*value = GetAttributeByName(given, option, &is_null);
	return !is_null;
}

static const char *
text_option(HeapTupleHeader given, const char *option)
{
	Datum value;

	return is_given(given, option, &value) ? TextDatumGetCString(value) : NULL;
}

static int
integer_option(HeapTupleHeader given, const char *option, int least,
			   int greatest)
{
	Datum value;
	int number;

	if (!is_given(given, option, &value))
		return OPTION_GUESS;
	number = DatumGetInt32(value);
	if (number < least || number > greatest)
		refuse(option, psprintf("%d", number),
			   psprintf("Pass a number from %d to %d.", least, greatest));
	return number;
}

static int
character_option(HeapTupleHeader given, const char *option, bool may_be_empty)
{
	const char *text = text_option(given, option);

	if (text == NULL)
		return OPTION_GUESS;
	if (strcmp(text, "\\t") == 0)
		return '\t';
	if (strlen(text) > 1 || IS_HIGHBIT_SET(*text) || *text == '\n' ||
		*text == '\r' || (*text == '\0' && !may_be_empty))
		refuse(option, text,
			   may_be_empty
				   ? "Pass one ASCII character, or '' for none."
				   : "Pass one ASCII character, such as ';' or E'\\t'.");
	return *text;
}

/* The position of the option's value among the choices. */
static int
choice_option(HeapTupleHeader given, const char *option,
			  const char *const *choices, int count, const char *hint)
{
	const char *text = text_option(given, option);

	for (int i = 0; text != NULL && i < count; i++)
	{
		if (pg_strcasecmp(text, choices[i]) == 0)
			return i;
	}
	if (text != NULL)
		refuse(option, text, hint);
	return OPTION_GUESS;
}

static int
encoding_option(HeapTupleHeader given)
{
	const char *name = text_option(given, "encoding");
	int encoding = name != NULL ? file_encoding_by_name(name) : OPTION_GUESS;

	if (name != NULL && (encoding < 0 || encoding == PG_SQL_ASCII))
		refuse(
			"encoding", name,
			"Pass one of PostgreSQL's encodings, such as UTF8, WIN1250 or SJIS, or UTF16LE, UTF16BE, UTF32LE or UTF32BE.");
	return encoding;
}

/* NULL if the option is. */
static const CellWords *
words_option(HeapTupleHeader given, const char *option)
{
	CellWords *list;
	const char **words;
	Datum value;
	Datum *items;
	bool *nulls;
	int count;

	if (!is_given(given, option, &value))
		return NULL;
	deconstruct_array(DatumGetArrayTypeP(value), TEXTOID, -1, false,
					  TYPALIGN_INT, &items, &nulls, &count);
	list = palloc0(sizeof(CellWords));
	list->words = words = palloc(count * sizeof(char *));
	for (int i = 0; i < count; i++)
	{
		char *word = nulls[i] ? NULL : TextDatumGetCString(items[i]);

		if (word != NULL)
			words[list->count++] =
				pg_server_to_any(word, (int) strlen(word), PG_UTF8);
	}
	return list;
}

static CellWords
columns_option(HeapTupleHeader given, const char *option)
{
	const CellWords *names = words_option(given, option);

	return names != NULL ? *names : (CellWords){0};
}

static void
check_together(const FormatOptions *options)
{
	int quote = options->quote != OPTION_GUESS ? options->quote : '"';

	if (options->delimiter != OPTION_GUESS &&
		(options->delimiter == quote || options->delimiter == options->escape))
		refuse("delimiter", psprintf("%c", options->delimiter),
			   "It must differ from quote and escape.");
	if (options->first_line != OPTION_GUESS &&
		options->first_line <= options->header_line)
		refuse("first_line", psprintf("%d", options->first_line),
			   "It must come after header_line.");
	if (options->last_line != OPTION_GUESS &&
		options->last_line < Max(options->first_line, options->header_line))
		refuse("last_line", psprintf("%d", options->last_line),
			   "It must not come before header_line or first_line.");
	for (int i = 0; i < options->cells.date_columns.count; i++)
	{
		const char *name = options->cells.date_columns.words[i];

		CHECK_FOR_INTERRUPTS();
		if (cell_is_listed(name, &options->cells.text_columns))
			refuse("date_columns", file_to_server(name),
				   "It is in text_columns too.");
	}
	minhash_check_sizes(options->cells.size, options->cells.max_size);
}

FormatOptions
csv_unpack_options(HeapTupleHeader given)
{
	Datum value;
	FormatOptions options = {
		.encoding = encoding_option(given),
		.delimiter = character_option(given, "delimiter", false),
		.quote = character_option(given, "quote", true),
		.escape = character_option(given, "escape", true),
		.header_line = integer_option(given, "header_line", 0, PG_INT32_MAX),
		.first_line = integer_option(given, "first_line", 1, PG_INT32_MAX),
		.last_line = integer_option(given, "last_line", 1, PG_INT32_MAX),
		.cells.date_order = choice_option(given, "date_order", date_orders,
										  lengthof(date_orders),
										  "Pass 'DMY', 'MDY' or 'YMD'."),
		.cells.decimal_mark =
			choice_option(given, "decimal_mark", decimal_marks,
						  lengthof(decimal_marks), "Pass '.' or ','."),
		.cells.earliest_year = integer_option(given, "earliest_year", 1, 9900),
		.cells.null_values = words_option(given, "null_values"),
		.cells.text_columns = columns_option(given, "text_columns"),
		.cells.date_columns = columns_option(given, "date_columns")};

	options.cells.normalize =
		is_given(given, "normalize", &value) && DatumGetBool(value);
	options.cells.size = is_given(given, "size", &value)
							 ? DatumGetInt32(value)
							 : SIGNATURE_DEFAULT_SIZE;
	options.cells.max_size =
		is_given(given, "max_size", &value)
			? DatumGetInt32(value)
			: signature_default_max_size(options.cells.size);
	check_together(&options);
	return options;
}
