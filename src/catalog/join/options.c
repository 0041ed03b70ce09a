/*
 * options.c
 *		A join's options, and the names of columns as a caller gives them.
 *
 * A list of columns is an array, or one string as a command line has it.  A
 * name may itself hold a comma or an equals sign, so such a string is split
 * where that gives the names of columns.
 */
#include "postgres.h"

#include "catalog/pg_collation.h"
#include "utils/builtins.h"
#include "utils/formatting.h"

#include "catalog/join/options.h"
#include "catalog/store/document.h"
#include "compat.h"

#define NAMES_SHOWN 30

#define NO_COLUMN (-1)
#define SEVERAL_COLUMNS (-2)

static const char *const option_names[] = {
	"on", "columns", "where", "aggregate", "inner", "match", "clean"};

/* Under the C collation, only ASCII has case. */
static char *
without_case(const char *name)
{
	return str_tolower(name, strlen(name), DEFAULT_COLLATION_OID);
}

static int
find_column(const JoinColumns *columns, const char *name)
{
	const char *lower;
	int found = NO_COLUMN;

	CHECK_FOR_INTERRUPTS();
	for (int i = 0; i < columns->count; i++)
		if (strcmp(columns->items[i].name, name) == 0)
			return i;
	lower = without_case(name);
	for (int i = 0; i < columns->count; i++)
	{
		char *own = without_case(columns->items[i].name);

		if (strcmp(own, lower) == 0)
			found = found == NO_COLUMN ? i : SEVERAL_COLUMNS;
		pfree(own);
	}
	return found;
}

int
column_named(const JoinColumns *columns, const char *name)
{
	StringInfo names;
	int place;

	if (name == NULL)
		ereport(ERROR, (errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
						errmsg("the name of a column cannot be null")));
	if ((place = find_column(columns, name)) >= 0)
		return place;
	names = makeStringInfo();
	for (int i = 0; i < Min(columns->count, NAMES_SHOWN); i++)
		appendStringInfo(names, "%s\"%s\"", i > 0 ? ", " : "",
						 columns->items[i].name);
	if (columns->count > NAMES_SHOWN)
		appendStringInfo(names, " and %d more", columns->count - NAMES_SHOWN);
	if (place == SEVERAL_COLUMNS)
		ereport(ERROR, (errcode(ERRCODE_AMBIGUOUS_COLUMN),
						errmsg("%s has several columns like \"%s\"",
							   columns->owner, name),
						errdetail("Its columns are %s.", names->data),
						errhint("Write the name in its own letter case.")));
	ereport(ERROR,
			(errcode(ERRCODE_UNDEFINED_COLUMN),
			 errmsg("there is no column \"%s\" in %s", name, columns->owner),
			 errdetail("Its columns are %s.", names->data)));
	pg_unreachable();
}

compat_noreturn static void
refuse_value(const char *option, const char *expected)
{
	ereport(ERROR, (errcode(ERRCODE_INVALID_PARAMETER_VALUE),
					errmsg("the option \"%s\" takes %s", option, expected)));
}

/* JSON's null is as good as no member. */
static JsonbValue *
option_value(Jsonb *options, const char *name)
{
	JsonbValue *value = stored_member(options, name);

	return value != NULL && value->type != jbvNull ? value : NULL;
}

static bool
is_array(const JsonbValue *value)
{
	return value->type == jbvBinary &&
		   JsonContainerIsArray(value->val.binary.data);
}

static List *
member_names(Jsonb *object)
{
	JsonbIterator *iterator = JsonbIteratorInit(&object->root);
	List *names = NIL;
	JsonbIteratorToken token;
	JsonbValue value;

	while ((token = JsonbIteratorNext(&iterator, &value, true)) != WJB_DONE)
		if (token == WJB_KEY)
			names = lappend(names, stored_string(&value));
	return names;
}

static int
place_among(const char *word, const char *const *words, int count)
{
	for (int i = 0; word != NULL && i < count; i++)
		if (strcmp(word, words[i]) == 0)
			return i;
	return -1;
}

static void
check_names(Jsonb *options)
{
	ListCell *cell;

	if (options != NULL && !JB_ROOT_IS_OBJECT(options))
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				 errmsg("the options of a join have to be a JSON object")));
	foreach(cell, options != NULL ? member_names(options) : NIL)
		if (place_among(lfirst(cell), option_names, lengthof(option_names)) <
			0)
			ereport(
				ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				 errmsg("a join has no option \"%s\"", (char *) lfirst(cell)),
				 errhint(
					 "The options are on, columns, where, aggregate, inner, match and clean.")));
}

static bool
truth_option(Jsonb *options, const char *name)
{
	const JsonbValue *value = option_value(options, name);

	if (value != NULL && value->type != jbvBool)
		refuse_value(name, "true or false");
	return stored_truth(value);
}

static int
word_option(Jsonb *options, const char *name, const char *const *words,
			int count, int usual)
{
	const JsonbValue *value = option_value(options, name);
	const char *word = stored_string(value);
	int place = place_among(word, words, count);
	StringInfo expected = makeStringInfo();

	if (value == NULL || place >= 0)
		return value == NULL ? usual : place;
	for (int i = 0; i < count; i++)
		appendStringInfo(expected, "%s%s",
						 i == 0			 ? ""
						 : i < count - 1 ? ", "
										 : " or ",
						 words[i]);
	if (word != NULL)
		appendStringInfo(expected, ", and not \"%s\"", word);
	refuse_value(name, expected->data);
}

/*
 * The first equals sign that follows the name of a column, or else the first.
 */
static const char *
equals_sign(const JoinColumns *columns, const char *text)
{
	for (const char *sign = text; (sign = strchr(sign, '=')) != NULL; sign++)
		if (find_column(columns, pnstrdup(text, sign - text)) != NO_COLUMN)
			return sign;
	return strchr(text, '=');
}

/* With `from`, a list may also have items of the form FROM=TO. */
static bool
is_item(const JoinColumns *to, const JoinColumns *from, const char *text)
{
	const char *sign = from != NULL ? equals_sign(from, text) : NULL;

	return find_column(to, text) != NO_COLUMN ||
		   (sign != NULL && find_column(to, sign + 1) != NO_COLUMN &&
			find_column(from, pnstrdup(text, sign - text)) != NO_COLUMN);
}

static size_t
longest_name(const JoinColumns *columns)
{
	size_t longest = 0;

	for (int i = 0; columns != NULL && i < columns->count; i++)
		longest = Max(longest, strlen(columns->items[i].name));
	return longest;
}

/* Each item is the longest that names a column, or else ends at a comma. */
static List *
split_list(const JoinColumns *to, const JoinColumns *from, const char *text)
{
	size_t longest = longest_name(to) + 1 + longest_name(from);
	List *items = NIL;

	do
	{
		size_t length;

		if (*text == ' ' &&
			!is_item(to, from, pnstrdup(text, strcspn(text, ","))))
			text += strspn(text, " ");
		length = strcspn(text, ",");
		for (size_t end = length; text[end] != '\0' && end < longest;)
		{
			end += 1 + strcspn(text + end + 1, ",");
			if (is_item(to, from, pnstrdup(text, end)))
				length = end;
		}
		items = lappend(items, pnstrdup(text, length));
		text += length;
	} while (*text++ == ',');
	return items;
}

static List *
list_option(Jsonb *options, const char *name, const JoinColumns *to,
			const JoinColumns *from)
{
	const JsonbValue *value = option_value(options, name);
	List *items;

	if (value == NULL)
		return NIL;
	if (value->type == jbvString)
		return split_list(to, from, stored_string(value));
	items = stored_strings(value);
	if (items == NIL || list_member_ptr(items, NULL))
		refuse_value(name, "the names of one or more columns");
	return items;
}

compat_noreturn static void
refuse_twice(const char *name)
{
	ereport(ERROR, (errcode(ERRCODE_DUPLICATE_COLUMN),
					errmsg("column \"%s\" is named twice", name)));
}

static void
read_key(Jsonb *options, const JoinPlan *join, JoinStep *step)
{
	ListCell *cell;

	foreach(cell, list_option(options, "on", &step->offered, &join->columns))
	{
		const char *item = lfirst(cell);
		const char *sign = equals_sign(&join->columns, item);
		KeyPair pair = {.from = -1};

		if (step->part_count == INDEX_MAX_KEYS)
			refuse_value("on",
						 "at most " CppAsString2(INDEX_MAX_KEYS) " columns");
		if (sign != NULL && find_column(&step->offered, item) == NO_COLUMN)
		{
			pair.from =
				column_named(&join->columns, pnstrdup(item, sign - item));
			item = sign + 1;
			step->pairs_are_given = true;
		}
		pair.to = column_named(&step->offered, item);
		for (int i = 0; i < step->part_count; i++)
			if (step->key[i].to == pair.to)
				refuse_twice(item);
		step->key[step->part_count++] = pair;
	}
}

static void
read_columns(Jsonb *options, JoinStep *step)
{
	ListCell *cell;

	foreach(cell, list_option(options, "columns", &step->offered, NULL))
	{
		int place = column_named(&step->offered, lfirst(cell));

		if (list_member_int(step->wanted, place))
			refuse_twice(lfirst(cell));
		step->wanted = lappend_int(step->wanted, place);
	}
}

static void
add_filter(JoinStep *step, const char *column, const char *value)
{
	int place = column_named(&step->offered, column);
	RowFilter *filter = NULL;
	ListCell *cell;

	foreach(cell, step->filters)
		if (((RowFilter *) lfirst(cell))->place == place)
			filter = lfirst(cell);
	if (filter == NULL)
	{
		filter = palloc0(sizeof(RowFilter));
		filter->place = place;
		step->filters = lappend(step->filters, filter);
	}
	filter->values = lappend(filter->values, pstrdup(value));
}

static const char *
scalar_text(const JsonbValue *value)
{
	switch (value->type)
	{
		case jbvNull:
			return "";
		case jbvString:
			return stored_string(value);
		case jbvBool:
			return value->val.boolean ? "true" : "false";
		case jbvNumeric:
			return numeric_normalize(value->val.numeric);
		default:
			refuse_value("where",
						 "a value for each column, or an array of values");
	}
}

static void
read_filter_object(Jsonb *where, JoinStep *step)
{
	ListCell *name;
	ListCell *item;

	foreach(name, member_names(where))
	{
		JsonbValue *value = stored_member(where, lfirst(name));
		List *items = is_array(value) ? stored_items(value) : NIL;

		foreach(item, items != NIL ? items : list_make1(value))
			add_filter(step, lfirst(name), scalar_text(lfirst(item)));
	}
}

static void
read_filters(Jsonb *options, JoinStep *step)
{
	JsonbValue *where = option_value(options, "where");
	ListCell *cell;

	if (where == NULL)
		return;
	if (stored_object(where) != NULL)
	{
		read_filter_object(stored_object(where), step);
		return;
	}
	foreach(cell, is_array(where) ? stored_items(where) : list_make1(where))
	{
		const char *text = stored_string(lfirst(cell));
		const char *sign =
			text != NULL ? equals_sign(&step->offered, text) : NULL;

		if (sign == NULL)
			refuse_value(
				"where",
				"an object such as {\"year\": 2020}, or texts such as \"year=2020\"");
		add_filter(step, pnstrdup(text, sign - text), sign + 1);
	}
}

bool
options_are_clean(Jsonb *options)
{
	return truth_option(options, "clean");
}

void
options_read(Jsonb *options, const JoinPlan *join, JoinStep *step)
{
	static const char *const tiers[] = TIER_NAMES;
	static const char *const aggregations[] = AGGREGATION_NAMES;

	check_names(options);
	step->is_inner = truth_option(options, "inner");
	step->last_tier =
		word_option(options, "match", tiers, TIER_FUZZY + 1, TIER_LOOSE);
	step->aggregation = word_option(options, "aggregate", aggregations,
									lengthof(aggregations), AGGREGATE_NONE);
	read_key(options, join, step);
	read_columns(options, step);
	read_filters(options, step);
}
