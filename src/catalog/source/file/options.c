/*
 * options.c
 *		The options of the routines that read files, checked.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/builtins.h"

#include "catalog/store/document.h"
#include "catalog/source/file/options.h"
#include "profile/date.h"
#include "file/encoding.h"
#include "profile/number.h"
#include "profile/summary.h"

PG_FUNCTION_INFO_V1(lshensemble_file_options);

/* jbvBinary stands for an array of strings. */
static const struct
{
	const char *name;
	enum jbvType type;
} known_options[] = {
	{"delimiter", jbvString},	 {"quote", jbvString},
	{"escape", jbvString},		 {"encoding", jbvString},
	{"header_line", jbvNumeric}, {"first_line", jbvNumeric},
	{"last_line", jbvNumeric},	 {"date_order", jbvString},
	{"decimal_mark", jbvString}, {"earliest_year", jbvNumeric},
	{"null_values", jbvBinary},	 {"text_columns", jbvBinary},
	{"date_columns", jbvBinary}, {"normalize", jbvBool},
	{"size", jbvNumeric},		 {"max_size", jbvNumeric}};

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

static const char *
text_option(Jsonb *given, const char *option)
{
	return stored_string(stored_member(given, option));
}

static int
integer_option(Jsonb *given, const char *option, int least, int greatest)
{
	int number;

	if (!stored_integer(stored_member(given, option), &number))
		return OPTION_GUESS;
	if (number < least || number > greatest)
		refuse(option, psprintf("%d", number),
			   psprintf("Pass a number from %d to %d.", least, greatest));
	return number;
}

static int
character_option(Jsonb *given, const char *option, bool may_be_empty)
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
choice_option(Jsonb *given, const char *option, const char *const *choices,
			  int count, const char *hint)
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
encoding_option(Jsonb *given)
{
	const char *name = text_option(given, "encoding");
	int encoding = name != NULL ? file_encoding_by_name(name) : OPTION_GUESS;

	if (name != NULL && (encoding < 0 || encoding == PG_SQL_ASCII))
		refuse(
			"encoding", name,
			"Pass one of PostgreSQL's encodings, such as UTF8, WIN1250 or SJIS, or UTF16LE, UTF16BE, UTF32LE, UTF32BE, CP437, CP850, CP852, MACINTOSH or MACCYRILLIC.");
	return encoding;
}

/* NULL if the option is. */
static const CellWords *
words_option(Jsonb *given, const char *option)
{
	const JsonbValue *array = stored_member(given, option);
	List *items = stored_items(array);
	CellWords *list;
	const char **words;
	ListCell *cell;

	if (array == NULL)
		return NULL;
	list = palloc0(sizeof(CellWords));
	list->words = words = palloc(list_length(items) * sizeof(char *));
	foreach(cell, items)
	{
		char *word = stored_string(lfirst(cell));

		if (word != NULL)
			words[list->count++] =
				pg_server_to_any(word, (int) strlen(word), PG_UTF8);
	}
	return list;
}

static CellWords
columns_option(Jsonb *given, const char *option)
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
	summary_plan(options->cells.size, options->cells.max_size, 1);
}

static FormatOptions
read_options(Jsonb *given)
{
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

	options.cells.normalize = stored_truth(stored_member(given, "normalize"));
	if (!stored_integer(stored_member(given, "size"), &options.cells.size))
		options.cells.size = SIZE_BY_ROLE;
	options.cells.max_size =
		Max(integer_option(given, "max_size", SIGNATURE_MIN_SIZE,
						   SIGNATURE_MAX_HASHES),
			0);
	options.cells.for_catalog = true;
	check_together(&options);
	return options;
}

/* NULL if the value is of the type. */
static const char *
type_hint(enum jbvType type, const JsonbValue *value)
{
	bool fits = value->type == type;
	ListCell *cell;
	int number;

	if (type == jbvString)
		return fits ? NULL : "Pass a JSON string.";
	if (type == jbvBool)
		return fits ? NULL : "Pass true or false.";
	if (type == jbvNumeric)
		return stored_integer(value, &number) ? NULL : "Pass a whole number.";

	fits = fits && JsonContainerIsArray(value->val.binary.data);
	foreach(cell, stored_items(value))
	{
		const JsonbValue *item = lfirst(cell);

		fits &= item->type == jbvString || item->type == jbvNull;
	}
	return fits ? NULL : "Pass a JSON array of strings.";
}

static void
check_member(const char *option, JsonbValue *value)
{
	StringInfo names = makeStringInfo();

	for (size_t i = 0; i < lengthof(known_options); i++)
	{
		const char *hint = type_hint(known_options[i].type, value);

		appendStringInfo(names, "%s%s", i > 0 ? ", " : "",
						 known_options[i].name);
		if (strcmp(known_options[i].name, option) != 0)
			continue;
		if (hint != NULL && value->type != jbvNull)
			refuse(
				option,
				value->type == jbvString
					? stored_string(value)
					: JsonbToCString(NULL, &JsonbValueToJsonb(value)->root, 0),
				hint);
		return;
	}
	ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
					errmsg("unknown option \"%s\"", option),
					errhint("The options are: %s.", names->data)));
}

static bool
is_default(const char *option, const JsonbValue *value)
{
	int size;

	return value->type == jbvNull ||
		   (value->type == jbvBool && !value->val.boolean) ||
		   (strcmp(option, "size") == 0 && stored_integer(value, &size) &&
			size == SIZE_BY_ROLE);
}

FileOptions
file_options_from_json(Jsonb *given)
{
	JsonbIterator *iterator =
		given != NULL ? JsonbIteratorInit(&given->root) : NULL;
	Document *chosen = document_begin();
	JsonbIteratorToken token;
	JsonbValue item;

	if (given != NULL && !JB_ROOT_IS_OBJECT(given))
		refuse("options", JsonbToCString(NULL, &given->root, 0),
			   "Pass a JSON object, such as {\"date_order\": \"MDY\"}.");
	while ((token = JsonbIteratorNext(&iterator, &item, true)) != WJB_DONE)
	{
		const char *option;

		if (token != WJB_KEY)
			continue;
		option = stored_string(&item);
		JsonbIteratorNext(&iterator, &item, true);
		check_member(option, &item);
		if (!is_default(option, &item))
			document_add(chosen, option, &item);
	}
	given = document_end(chosen);
	return (FileOptions){read_options(given), given};
}

Datum
lshensemble_file_options(PG_FUNCTION_ARGS)
{
	PG_RETURN_JSONB_P(file_options_from_json(PG_GETARG_JSONB_P(0)).json);
}
