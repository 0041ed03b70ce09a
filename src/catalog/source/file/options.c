/*
 * options.c
 *		The options of the routines that read files, checked.
 *
 * They come as named arguments or as the keys of an object, which are made
 * into such arguments first.
 */
#include "postgres.h"

#include "catalog/pg_type.h"

#include "miscadmin.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/json.h"

#include "catalog/source/file/jsonb.h"
#include "catalog/source/file/options.h"
#include "profile/date.h"
#include "file/encoding.h"
#include "profile/number.h"
#include "profile/summary.h"

/* In the order of the arguments. */
static const struct
{
	const char *name;
	Oid type;
} known_options[FILE_OPTION_COUNT] = {{"delimiter", TEXTOID},
									  {"quote", TEXTOID},
									  {"escape", TEXTOID},
									  {"encoding", TEXTOID},
									  {"header_line", INT4OID},
									  {"first_line", INT4OID},
									  {"last_line", INT4OID},
									  {"date_order", TEXTOID},
									  {"decimal_mark", TEXTOID},
									  {"earliest_year", INT4OID},
									  {"null_values", TEXTARRAYOID},
									  {"text_columns", TEXTARRAYOID},
									  {"date_columns", TEXTARRAYOID},
									  {"normalize", BOOLOID},
									  {"size", INT4OID},
									  {"max_size", INT4OID}};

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

/* -1 if there is no such option. */
static int
position_of(const char *option)
{
	for (int i = 0; i < FILE_OPTION_COUNT; i++)
	{
		if (strcmp(known_options[i].name, option) == 0)
			return i;
	}
	return -1;
}

/* False if the option is NULL. */
static bool
is_given(const NullableDatum *given, const char *option, Datum *value)
{
	given += position_of(option);
	*value = given->value;
	return !given->isnull;
}

static const char *
text_option(const NullableDatum *given, const char *option)
{
	Datum value;

	return is_given(given, option, &value) ? TextDatumGetCString(value) : NULL;
}

static int
integer_option(const NullableDatum *given, const char *option, int least,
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
character_option(const NullableDatum *given, const char *option,
				 bool may_be_empty)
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
choice_option(const NullableDatum *given, const char *option,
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
encoding_option(const NullableDatum *given)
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
words_option(const NullableDatum *given, const char *option)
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
columns_option(const NullableDatum *given, const char *option)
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
read_options(const NullableDatum *given)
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
	options.cells.size =
		is_given(given, "size", &value) ? DatumGetInt32(value) : SIZE_BY_ROLE;
	options.cells.max_size =
		Max(integer_option(given, "max_size", SIGNATURE_MIN_SIZE,
						   SIGNATURE_MAX_HASHES),
			0);
	options.cells.for_catalog = true;
	check_together(&options);
	return options;
}

static void
append_value(StringInfo json, const NullableDatum *given, int position)
{
	Datum value = given[position].value;
	const CellWords *list;

	switch (known_options[position].type)
	{
		case TEXTOID:
			escape_json(json, TextDatumGetCString(value));
			break;
		case INT4OID:
			appendStringInfo(json, "%d", DatumGetInt32(value));
			break;
		case BOOLOID:
			appendStringInfoString(json, "true");
			break;
		default:
			list = words_option(given, known_options[position].name);
			appendStringInfoChar(json, '[');
			for (int i = 0; list != NULL && i < list->count; i++)
			{
				appendStringInfoString(json, i > 0 ? ", " : "");
				escape_json(json, file_to_server(list->words[i]));
			}
			appendStringInfoChar(json, ']');
	}
}

FileOptions
file_options_from_arguments(const NullableDatum *given)
{
	FormatOptions format = read_options(given);
	StringInfoData json;

	initStringInfo(&json);
	appendStringInfoChar(&json, '{');
	for (int i = 0; i < FILE_OPTION_COUNT; i++)
	{
		if (given[i].isnull ||
			(i == position_of("normalize") && !format.cells.normalize) ||
			(i == FILE_OPTION_SIZE && format.cells.size == SIZE_BY_ROLE))
			continue;
		appendStringInfo(&json, "%s\"%s\": ", json.len > 1 ? ", " : "",
						 known_options[i].name);
		append_value(&json, given, i);
	}
	appendStringInfoChar(&json, '}');
	return (FileOptions){format, json.data};
}

static void
refuse_json(const char *option, JsonbValue *value, const char *hint)
{
	Jsonb *whole = JsonbValueToJsonb(value);

	refuse(option,
		   value->type == jbvString ? stored_string(value)
									: JsonbToCString(NULL, &whole->root, 0),
		   hint);
}

static Datum
words_from_json(const char *option, JsonbValue *value)
{
	const char *hint = "Pass a JSON array of strings.";
	ArrayBuildState *words =
		initArrayResult(TEXTOID, CurrentMemoryContext, false);
	JsonbValue *item;

	if (value->type != jbvBinary ||
		!JsonContainerIsArray(value->val.binary.data))
		refuse_json(option, value, hint);
	for (int i = 0;
		 (item = getIthJsonbValueFromContainer(value->val.binary.data, i)) !=
		 NULL;
		 i++)
	{
		if (item->type != jbvString)
			refuse_json(option, value, hint);
		accumArrayResult(words, CStringGetTextDatum(stored_string(item)),
						 false, TEXTOID, CurrentMemoryContext);
	}
	return makeArrayResult(words, CurrentMemoryContext);
}

static Datum
argument_from_json(int position, JsonbValue *value)
{
	const char *option = known_options[position].name;
	int number;

	switch (known_options[position].type)
	{
		case TEXTOID:
			if (value->type != jbvString)
				refuse_json(option, value, "Pass a JSON string.");
			return CStringGetTextDatum(stored_string(value));
		case INT4OID:
			if (!stored_integer(value, &number))
				refuse_json(option, value, "Pass a whole number.");
			return Int32GetDatum(number);
		case BOOLOID:
			if (value->type != jbvBool)
				refuse_json(option, value, "Pass true or false.");
			return BoolGetDatum(value->val.boolean);
		default:
			return words_from_json(option, value);
	}
}

static void
refuse_unknown(const char *option)
{
	StringInfoData names;

	initStringInfo(&names);
	for (int i = 0; i < FILE_OPTION_COUNT; i++)
		appendStringInfo(&names, "%s%s", i > 0 ? ", " : "",
						 known_options[i].name);
	ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
					errmsg("unknown option \"%s\"", option),
					errhint("The options are: %s.", names.data)));
}

FileOptions
file_options_from_json(Jsonb *given)
{
	NullableDatum arguments[FILE_OPTION_COUNT];
	JsonbIterator *iterator =
		given != NULL ? JsonbIteratorInit(&given->root) : NULL;
	JsonbIteratorToken token;
	JsonbValue item;

	if (given != NULL && !JB_ROOT_IS_OBJECT(given))
		refuse("options", JsonbToCString(NULL, &given->root, 0),
			   "Pass a JSON object, such as {\"date_order\": \"MDY\"}.");
	for (int i = 0; i < FILE_OPTION_COUNT; i++)
		arguments[i] = (NullableDatum){.isnull = true};
	while ((token = JsonbIteratorNext(&iterator, &item, true)) != WJB_DONE)
	{
		int position;

		if (token != WJB_KEY)
			continue;
		position = position_of(stored_string(&item));
		if (position < 0)
			refuse_unknown(stored_string(&item));
		JsonbIteratorNext(&iterator, &item, true);
		if (item.type != jbvNull)
			arguments[position] =
				(NullableDatum){.value = argument_from_json(position, &item)};
	}
	return file_options_from_arguments(arguments);
}
