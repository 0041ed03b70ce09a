/*
 * likely.c
 *		The columns that may be a source's key, for a caller who names none.
 */
#include "postgres.h"

#include "catalog/search/likely.h"
#include "catalog/source/list.h"
#include "catalog/source/summarize.h"

#define MAX_LIKELY 6

/*
 * A key of several columns is sought among the first few that could be in one.
 */
#define MAX_SCANNED 10
#define MAX_PARTS 4

/* Published files have a few blank and repeated rows. */
#define NEARLY_ALL 0.95

/* A column adds to a key if it raises the count by more than its error. */
#define LEAST_RISE 1.04

/* Each is likelier than the next. */
typedef enum Likelihood
{
	LIKELY_PRIMARY,
	LIKELY_DECLARED,
	LIKELY_UNIQUE_CODE,
	LIKELY_LIST,
	LIKELY_UNIQUE_OTHER,
	LIKELY_REPEATING,
	LIKELY_NOT
} Likelihood;

typedef struct PrefixScan
{
	Catalog *catalog;
	const Entry *columns[MAX_SCANNED];
	int count;
	ColumnProfile prefixes[MAX_SCANNED];
	int64 rows;
} PrefixScan;

static bool
is_filled(const Entry *column)
{
	return (double) column->value_count >= NEARLY_ALL * column->facts.rows;
}

/*
 * A file's whole numbers are measures by default, also those that number its
 * rows.
 */
static Likelihood
likelihood_of(const Entry *column)
{
	const ColumnFacts *facts = &column->facts;
	bool is_unique = facts->is_unique && is_filled(column);

	if (column_is_declared_key(facts))
		return facts->key == KEY_PRIMARY ? LIKELY_PRIMARY : LIKELY_DECLARED;
	if (facts->role == ROLE_MEASURE || facts->role == ROLE_FLAG)
		return is_unique && facts->kind == KIND_INTEGER &&
					   column->column_number == 1
				   ? LIKELY_UNIQUE_OTHER
				   : LIKELY_NOT;
	if (!is_unique)
		return facts->distinct > 1 ? LIKELY_REPEATING : LIKELY_NOT;
	return facts->role == ROLE_KEY &&
				   (facts->kind != KIND_INTEGER || facts->named_as_key ||
					facts->key != KEY_NONE)
			   ? LIKELY_UNIQUE_CODE
			   : LIKELY_UNIQUE_OTHER;
}

/*
 * A date tells a series' rows apart, but joins better with the series' name.
 */
static bool
may_be_part(const Entry *column)
{
	ColumnRole role = column->facts.role;

	return column->part_count == 1 && is_filled(column) &&
		   (column_is_dated(&column->facts) ||
			((role == ROLE_CODE || role == ROLE_LABEL) &&
			 !column->facts.is_unique));
}

static void
scan_prefixes(void *state)
{
	PrefixScan *scan = state;
	SummaryPlan plan = summary_plan(SIZE_BY_ROLE, 0, scan->count);
	ScanItem items[MAX_SCANNED];
	Side *side = side_open(scan->catalog, scan->columns[0]->source, "source");

	plan.by_role = plan.loose = false;
	for (int i = 0; i < scan->count; i++)
	{
		const char *value = side_values_sql(side, scan->columns[i]);

		items[i] = (ScanItem){
			i == 0 ? value
				   : psprintf("%s, %s", items[i - 1].values_sql, value),
			&scan->prefixes[i]};
		side_sample_as(side, scan->columns[i]);
	}
	scan->rows = scan_items(side, items, scan->count, &plan);
}

/*
 * From the left, the columns that each tell more rows apart, until they tell
 * all.
 */
static List *
unique_list(Catalog *catalog, const Source *source)
{
	PrefixScan *scan = palloc0(sizeof(PrefixScan));
	List *names = NIL;
	double before = 0;
	ListCell *cell;

	scan->catalog = catalog;
	foreach(cell, source->columns)
	{
		const SketchedColumn *column = lfirst(cell);

		if (column->status == ENTRY_USABLE && may_be_part(column->entry) &&
			scan->count < MAX_SCANNED)
			scan->columns[scan->count++] = column->entry;
	}
	if (scan->count < 2 || entry_obstacle(scan->columns[0]) != NULL ||
		query_attempt(scan_prefixes, scan, ATTEMPT_READ) != NULL)
		return NIL;

	for (int i = 0; i < scan->count && list_length(names) < MAX_PARTS &&
					scan->prefixes[i].summary != NULL;
		 i++)
	{
		const Summary *summary = scan->prefixes[i].summary;
		const Signature *signature = builder_finish(summary->exact);
		double distinct =
			(double) signature_cardinality(signature->count, signature->theta);

		if (distinct > LEAST_RISE * before)
			names = lappend(names,
							unconstify(char *, scan->columns[i]->column_name));
		before = distinct;
		if (distinct >= NEARLY_ALL * (double) summary->counts.values)
			return list_length(names) > 1 ? names : NIL;
	}
	return NIL;
}

static int
compare_columns(const ListCell *a, const ListCell *b)
{
	const Entry *first = lfirst(a);
	const Entry *second = lfirst(b);
	Likelihood likelihood = likelihood_of(first);

	if (likelihood != likelihood_of(second))
		return (int) likelihood - (int) likelihood_of(second);
	if (likelihood == LIKELY_REPEATING &&
		first->facts.distinct != second->facts.distinct)
		return first->facts.distinct > second->facts.distinct ? -1 : 1;
	return (first->id > second->id) - (first->id < second->id);
}

/* One row for each country still meets a series of them by its year. */
static List *
with_its_date(const Entry *key, const Source *source)
{
	ListCell *cell;

	if (key->part_count > 1 || column_is_dated(&key->facts))
		return NIL;
	foreach(cell, source->columns)
	{
		const SketchedColumn *column = lfirst(cell);

		if (column->status == ENTRY_USABLE &&
			column_is_dated(&column->entry->facts) &&
			may_be_part(column->entry))
			return list_make2(unconstify(char *, key->column_name),
							  unconstify(char *, column->entry->column_name));
	}
	return NIL;
}

List *
likely_keys(Catalog *catalog, const Source *source)
{
	List *columns = NIL;
	List *keys = NIL;
	List *list = NIL;
	int before_list = 0;
	ListCell *cell;

	foreach(cell, source->columns)
	{
		const SketchedColumn *column = lfirst(cell);

		if (column->status == ENTRY_USABLE &&
			likelihood_of(column->entry) != LIKELY_NOT)
			columns = lappend(columns, column->entry);
	}
	list_sort(columns, compare_columns);
	foreach(cell, columns)
	{
		const Entry *column = lfirst(cell);

		keys =
			lappend(keys, list_make1(unconstify(char *, column->column_name)));
		before_list += likelihood_of(column) < LIKELY_LIST;
	}
	if (columns != NIL && likelihood_of(linitial(columns)) > LIKELY_DECLARED)
		list = unique_list(catalog, source);
	if (list != NIL)
		keys = list_insert_nth(keys, before_list, list);
	else if (columns != NIL &&
			 (list = with_its_date(linitial(columns), source)) != NIL)
		keys = list_insert_nth(keys, 1, list);
	return list_truncate(keys, MAX_LIKELY);
}
