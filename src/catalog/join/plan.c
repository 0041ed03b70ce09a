/*
 * plan.c
 *		From a caller's names and options to a JoinPlan.
 */
#include "postgres.h"

#include "catalog/heap.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"

#include "catalog/join/choose.h"
#include "catalog/join/map.h"
#include "catalog/join/options.h"
#include "catalog/join/plan.h"
#include "catalog/join/totals.h"
#include "signature/hash.h"

/* The columns that the source has now, which the catalog may not know yet. */
static JoinColumns
columns_of(const Source *source, const SourceShape *shape, bool is_clean)
{
	JoinColumns columns = {palloc0(shape->column_count * sizeof(JoinColumn)),
						   shape->column_count, source->name};
	ListCell *cell;

	for (int i = 0; i < columns.count; i++)
		columns.items[i] = (JoinColumn){
			.name = shape->columns[i].name,
			.shape = shape,
			.place = i,
			.cell = shape_cell_type(shape, i, is_clean),
			.written_type = shape_cell_type(shape, i, false).type};
	foreach(cell, source->columns)
	{
		const SketchedColumn *sketched = lfirst(cell);
		const Entry *entry = sketched->entry;
		const ShapeColumn *column =
			sketched->status == ENTRY_USABLE && entry->part_count == 1
				? shape_find(shape, entry->column_name, entry->column_number)
				: NULL;

		if (column != NULL)
			columns.items[column - shape->columns].entry = entry;
	}
	return columns;
}

static SourceShape *
open_shape(Catalog *catalog, const Source *source)
{
	source_require_columns(source);
	return side_open(catalog, source->id, "source")->shape;
}

JoinPlan *
join_begin(Catalog *catalog, const Source *source, bool is_clean)
{
	JoinPlan *join = palloc(sizeof(JoinPlan));

	*join = (JoinPlan){.catalog = catalog,
					   .source = source,
					   .shape = open_shape(catalog, source),
					   .is_clean = is_clean,
					   .planned_steps = 1};
	join->columns = columns_of(source, join->shape, is_clean);
	return join;
}

JoinStep *
step_create(const JoinPlan *join, const Source *target, Jsonb *options)
{
	JoinStep *step = palloc(sizeof(JoinStep));

	*step = (JoinStep){.target = target,
					   .shape = open_shape(join->catalog, target),
					   .is_clean = options_are_clean(options)};
	step->offered = columns_of(target, step->shape, step->is_clean);
	options_read(options, join, step);
	return step;
}

void
step_set_key(JoinStep *step, const Entry *const *columns, int count)
{
	for (step->part_count = 0; step->part_count < count; step->part_count++)
		step->key[step->part_count] = (KeyPair){
			-1,
			(int) (shape_part(step->shape, columns[step->part_count], 0) -
				   step->shape->columns),
			false};
}

static bool
take_name(HashMap *taken, const char *name)
{
	void **place = map_place(taken, signature_hash(name, strlen(name)));

	if (*place != NULL)
		return false;
	*place = taken;
	return true;
}

/*
 * A name that is taken gets a number: name_2.  Those that are free go first,
 * so that no column loses its own name to such a one.
 */
static void
make_unique(const char **names, int count, bool for_sql)
{
	HashMap *taken = map_begin();
	Bitmapset *clashing = NULL;

	for (int i = 0; i < count; i++)
		if ((for_sql && SystemAttributeByName(names[i]) != NULL) ||
			!take_name(taken, names[i]))
			clashing = bms_add_member(clashing, i);
	for (int i = -1; (i = bms_next_member(clashing, i)) >= 0;)
	{
		const char *own = names[i];
		int length = (int) strlen(own);
		int number = 2;

		do
		{
			const char *suffix = psprintf("_%d", number++);

			CHECK_FOR_INTERRUPTS();
			if (for_sql)
				length = pg_mbcliplen(own, length,
									  NAMEDATALEN - 1 - (int) strlen(suffix));
			names[i] = psprintf("%.*s%s", length, own, suffix);
		} while (!take_name(taken, names[i]));
	}
}

const char **
join_identifiers(const JoinPlan *join)
{
	const char **names = palloc(join->columns.count * sizeof(char *));

	for (int i = 0; i < join->columns.count; i++)
	{
		const JoinColumn *column = &join->columns.items[i];

		names[i] = column->place >= 0 ? shape_column_of(column)->identifier
									  : column->name;
	}
	make_unique(names, join->columns.count, true);
	return names;
}

/* A count with no columns named is that of the rows, which is place -1. */
static List *
added_places(const JoinStep *step)
{
	List *places = NIL;

	if (step->wanted != NIL)
		return step->wanted;
	if (step->aggregation == AGGREGATE_COUNT)
		return list_make1_int(-1);
	for (int i = 0; i < step->offered.count; i++)
		places = lappend_int(places, i);
	for (int i = 0; i < step->part_count; i++)
		places = list_delete_int(places, step->key[i].to);

	/* The year that was asked for is not to be summed. */
	for (int i = 0; (step->aggregation == AGGREGATE_SUM ||
					 step->aggregation == AGGREGATE_MEAN) &&
					i < list_length(step->filters);
		 i++)
		places = list_delete_int(
			places, ((RowFilter *) list_nth(step->filters, i))->place);
	return places;
}

static void
add_columns(JoinPlan *join, JoinStep *step)
{
	JoinColumns *columns = &join->columns;
	List *places = added_places(step);
	const char **names;
	ListCell *cell;

	step->first_column = columns->count;
	step->column_count = list_length(places);
	columns->items =
		repalloc(columns->items,
				 (columns->count + step->column_count) * sizeof(JoinColumn));
	foreach(cell, places)
	{
		JoinColumn *column = &columns->items[columns->count++];

		*column = lfirst_int(cell) >= 0 ? step->offered.items[lfirst_int(cell)]
										: (JoinColumn){.name = "count",
													   .shape = step->shape,
													   .place = -1};
		if (step_has_totals(step))
			column->cell = total_type(step, column);
		column->written_type = column->cell.type;
	}

	names = palloc(columns->count * sizeof(char *));
	for (int i = 0; i < columns->count; i++)
		names[i] = columns->items[i].name;
	make_unique(names, columns->count, false);
	for (int i = 0; i < columns->count; i++)
		columns->items[i].name = names[i];
}

void
join_lay_out_again(JoinPlan *join)
{
	JoinStep *step = llast(join->steps);

	join->columns.count = step->first_column;
	add_columns(join, step);
}

static List *
source_places(const JoinPlan *join, const List *names)
{
	List *places = NIL;
	const ListCell *cell;

	if (list_length(names) > INDEX_MAX_KEYS)
		ereport(ERROR,
				(errcode(ERRCODE_TOO_MANY_COLUMNS),
				 errmsg("a key can have at most %d columns", INDEX_MAX_KEYS)));
	foreach(cell, names)
	{
		int place = column_named(&join->columns, lfirst(cell));

		if (list_member_int(places, place))
			ereport(ERROR, (errcode(ERRCODE_DUPLICATE_COLUMN),
							errmsg("column \"%s\" is named twice",
								   (char *) lfirst(cell))));
		places = lappend_int(places, place);
	}
	return places;
}

bool
join_add(JoinPlan *join, JoinStep *step, const List *names)
{
	List *given = source_places(join, names);

	if (step->pairs_are_given)
		given = NIL;
	else if (given != NIL && step->part_count > 0 &&
			 step->part_count != list_length(given))
	{
		/* Among several targets, each may have a key of its own. */
		if (join->planned_steps == 1)
			ereport(
				ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				 errmsg(
					 "the option \"on\" has to name as many columns as the source's key has"),
				 errdetail("It names %d, and the key has %d.",
						   step->part_count, list_length(given))));
		given = NIL;
	}
	if (!choose_key(join, step, given))
		return false;
	if (join->is_run)
		choose_forms(join, step);
	add_columns(join, step);
	join->steps = lappend(join->steps, step);
	return true;
}

List *
step_source_names(const JoinPlan *join, const JoinStep *step)
{
	List *names = NIL;

	for (int i = 0; i < step->part_count; i++)
		names = lappend(names,
						pstrdup(join->columns.items[step->key[i].from].name));
	return names;
}

List *
step_target_names(const JoinStep *step)
{
	List *names = NIL;

	for (int i = 0; i < step->part_count; i++)
		names =
			lappend(names, pstrdup(step->offered.items[step->key[i].to].name));
	return names;
}
