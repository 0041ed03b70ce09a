/*
 * additions.c
 *		The columns that a target would add to the source, and their worth.
 */
#include "postgres.h"

#include "catalog/search/additions.h"
#include "compat.h"

/* A full column is worth 1, and these are worth so much of that. */
#define WORTH_OF_CONSTANT 0.1
#define WORTH_OF_ALIAS 0.5	 /* another name or number for each row */
#define WORTH_OF_UNKNOWN 0.5 /* its type has no signature */

/* One column echoes another that has this share of its values. */
#define ECHO_SHARE 0.8

/* Under different names, fewer values are the same by chance. */
#define MIN_ECHO_VALUES 4

/* With fewer, only the rows can tell. */
#define MIN_SURE_VALUES 8

/* They have to fit in one select list. */
#define MAX_ECHOES 512

static bool
is_chosen(const SourceKey *key, const ColumnChoice *choice,
		  const Entry *column)
{
	for (int i = 0; i < key->part_count; i++)
		if (choice->columns[i] == column->id)
			return true;
	return false;
}

List *
added_columns(const SourceKey *key, const ColumnChoice *choice,
			  const Source *target, const Bitmapset *known)
{
	List *columns = NIL;
	ListCell *cell;

	foreach(cell, target->columns)
	{
		const SketchedColumn *column = lfirst(cell);
		Entry *entry = column->entry;

		if (entry->part_count == 1 &&
			(column->status == ENTRY_USABLE ||
			 (column->status == ENTRY_EMPTY && entry->skipped != NULL)) &&
			!is_chosen(key, choice, entry) &&
			!bms_is_member(entry->column_number, known))
			columns = lappend(columns, entry);
	}
	return columns;
}

static double
worth_of(const Entry *column)
{
	const ColumnFacts *facts = &column->facts;
	double filled = (double) column->value_count / Max(facts->rows, 1);

	if (column->signature == 0)
		return WORTH_OF_UNKNOWN;
	if (facts->distinct <= 1 && facts->rows > 1)
		return WORTH_OF_CONSTANT * filled;
	if (facts->is_unique &&
		(facts->kind == KIND_TEXT || facts->kind == KIND_UUID ||
		 facts->key != KEY_NONE || facts->named_as_key))
		return WORTH_OF_ALIAS * filled;
	return filled;
}

double
added_worth(List *columns)
{
	double worth = 0;
	ListCell *cell;

	foreach(cell, columns)
		worth += worth_of(lfirst(cell));
	return worth / (worth + 1);
}

static bool
is_named_so(const Entry *a, const Entry *b)
{
	return pg_strcasecmp(a->column_name, b->column_name) == 0 ||
		   (a->facts.stem[0] != '\0' &&
			strcmp(a->facts.stem, b->facts.stem) == 0);
}

/*
 * 0 unless one may repeat the other; more for a likelier pair.  `own` is the
 * source's sketch, which is opened here when it is first needed.
 */
static double
likeness(const Entry *source, Sketch *own, const Entry *target,
		 const Sketch *sketch, double containment)
{
	const ColumnFacts *from = &source->facts;
	const ColumnFacts *to = &target->facts;
	bool is_named = is_named_so(source, target);
	Overlap overlap;

	if (!is_named && (from->kind != to->kind ||
					  Min(from->distinct, to->distinct) < MIN_ECHO_VALUES))
		return 0;
	if (columns_lie_apart(from, to))
		return 0;
	if (own->hashes.bytes == NULL)
		*own = sketch_open(source->signature);
	overlap = sketch_overlap(own, sketch);
	if (overlap.shared == 0 ||
		(overlap_score(SEARCH_CONTAINS, overlap) < ECHO_SHARE * containment &&
		 overlap_score(SEARCH_CONTAINED, overlap) < ECHO_SHARE))
		return 0;
	return is_named + overlap_score(SEARCH_SIMILAR, overlap);
}

/*
 * The same few values may well lie in other rows, as two years' winners do.
 * Values that seldom repeat do not.
 */
static bool
is_surely_same(const Entry *source, const Entry *target)
{
	const ColumnFacts *to = &target->facts;

	return to->distinct >= MIN_SURE_VALUES &&
		   2 * to->distinct >= (double) target->value_count &&
		   (is_named_so(source, target) || !column_is_serial(to));
}

static Echo *
find_echo(const Source *source, Sketch *sketches, const Entry *target,
		  double containment)
{
	Sketch sketch = sketch_open(target->signature);
	Echo *echo = NULL;
	double best = 0;
	ListCell *cell;

	foreach(cell, source->columns)
	{
		const SketchedColumn *column = lfirst(cell);
		Sketch *own = &sketches[foreach_current_index(cell)];
		double fit;

		CHECK_FOR_INTERRUPTS();
		if (column->status != ENTRY_USABLE || column->entry->part_count > 1 ||
			(fit = likeness(column->entry, own, target, &sketch,
							containment)) <= best)
			continue;
		best = fit;
		echo = palloc(sizeof(Echo));
		*echo = (Echo){column->entry, target,
					   is_surely_same(column->entry, target)};
	}
	return echo;
}

List *
added_echoes(const SourceKey *key, List *columns, double containment)
{
	Sketch *sketches =
		palloc0(list_length(key->source->columns) * sizeof(Sketch));
	List *echoes = NIL;
	ListCell *cell;

	foreach(cell, columns)
	{
		const Entry *column = lfirst(cell);
		Echo *echo =
			column->signature != 0 && list_length(echoes) < MAX_ECHOES
				? find_echo(key->source, sketches, column, containment)
				: NULL;

		if (echo != NULL)
			echoes = lappend(echoes, echo);
	}
	return echoes;
}
