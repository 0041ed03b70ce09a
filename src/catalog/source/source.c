/*
 * source.c
 *		A table, a file or a table in another database, behind one interface.
 */
#include "postgres.h"

#include "catalog/pg_class.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "catalog/source/file/kind.h"
#include "catalog/source/remote/kind.h"
#include "catalog/source/source.h"
#include "catalog/source/table/kind.h"

typedef struct LocalCount
{
	CountHandler handler;
	void *state;
} LocalCount;

static const SourceKind *
kind_of(SourceId id)
{
	if (!OidIsValid(id.relation))
		return &file_source;
	return get_rel_relkind(id.relation) == RELKIND_FOREIGN_TABLE
			   ? &remote_source
			   : &table_source;
}

Staleness
entry_staleness(Catalog *catalog, const Entry *entry)
{
	return kind_of(entry->source)
		->staleness(catalog, entry->source, entry->source_state);
}

void
row_set_staleness(TupleTableSlot *row, int column, Staleness staleness)
{
	row->tts_values[column] = BoolGetDatum(staleness == STALE_MAYBE);
	row->tts_isnull[column] = staleness == STALE_UNKNOWN;
}

bool
entry_is_current(Catalog *catalog, const Entry *entry)
{
	return entry->id != 0 && !entry->facts.is_sample &&
		   entry->source_state != NULL &&
		   kind_of(entry->source)->is_exact(entry->source_state) &&
		   entry_staleness(catalog, entry) == STALE_NO;
}

const char *
entry_state(Catalog *catalog, const Entry *entry)
{
	return kind_of(entry->source)
		->state(catalog, entry->source, entry->source_state);
}

const char *
entry_obstacle(const Entry *entry)
{
	const SourceKind *kind = kind_of(entry->source);

	return kind->obstacle != NULL
			   ? kind->obstacle(entry->source, entry->source_state)
			   : NULL;
}

bool
entry_answers(Catalog *catalog, const Entry *entry)
{
	const SourceKind *kind = kind_of(entry->source);

	return kind->answers == NULL || kind->answers(catalog, entry->source);
}

SourceShape *
source_describe(Catalog *catalog, SourceId id)
{
	SourceShape *shape = palloc(sizeof(SourceShape));

	if (id.path != NULL)
		id.path = pstrdup(id.path);
	*shape = (SourceShape){.catalog = catalog, .id = id, .kind = kind_of(id)};
	shape->kind->describe(shape);
	if (shape->schema != NULL)
	{
		shape->schema = schema_as_shown(catalog, shape->schema);
		shape->label = quote_qualified_identifier(shape->schema, shape->name);
	}
	return shape;
}

void
shape_load_keys(SourceShape *shape)
{
	if (!shape->has_keys)
		shape->kind->describe_keys(shape);
	shape->has_keys = true;
}

const ShapeColumn *
shape_find(const SourceShape *shape, const char *name, int number)
{
	if (number >= 1 && number <= shape->column_count &&
		strcmp(shape->columns[number - 1].name, name) == 0)
		return &shape->columns[number - 1];
	for (int i = 0; i < shape->column_count; i++)
		if (strcmp(shape->columns[i].name, name) == 0)
			return &shape->columns[i];
	return NULL;
}

const ShapeColumn *
shape_part(const SourceShape *shape, const Entry *entry, int part)
{
	const ShapeColumn *column =
		shape_find(shape, entry->part_names[part], entry->attributes[part]);

	if (column == NULL)
		ereport(ERROR, (errcode(ERRCODE_UNDEFINED_COLUMN),
						errmsg("%s no longer has a column \"%s\"",
							   shape->label, entry->part_names[part]),
						errhint("Sketch it again.")));
	return column;
}

List *
shape_keys_within(SourceShape *shape, const Entry *entry)
{
	List *keys = NIL;
	ListCell *cell;

	shape_load_keys(shape);
	foreach(cell, shape->keys)
	{
		ShapeKey *key = lfirst(cell);
		int held = 0;

		for (int i = 0; i < key->count; i++)
			for (int j = 0; j < entry->part_count; j++)
				if (key->attributes[i] == entry->attributes[j])
				{
					held++;
					break;
				}
		if (held == key->count)
			keys = lappend(keys, key);
	}
	return keys;
}

const char *
column_type_name(const ShapeColumn *column)
{
	return column->type_name != NULL
			   ? column->type_name
			   : format_type_with_typemod(column->declared_type,
										  column->modifier);
}

Side *
side_of(SourceShape *shape, const char *alias)
{
	Side *side = palloc(sizeof(Side));

	*side = (Side){.shape = shape, .alias = alias};
	return side;
}

Side *
side_open(Catalog *catalog, SourceId id, const char *alias)
{
	SourceShape *shape = source_describe(catalog, id);

	if (shape->kind->prepare != NULL)
		shape->kind->prepare(shape);
	return side_of(shape, alias);
}

void
side_sample_as(Side *side, const Entry *entry)
{
	if (entry->facts.is_sample && side->sample_rows == 0)
		side->sample_rows = (int64) entry->facts.rows;
}

char *
side_column_sql(Side *side, const ShapeColumn *column)
{
	side->used =
		bms_add_member(side->used, (int) (column - side->shape->columns));
	return psprintf("%s.%s", quote_identifier(side->alias),
					quote_identifier(column->identifier));
}

char *
side_value_sql(Side *side, const ShapeColumn *column)
{
	return psprintf("%s%s", side_column_sql(side, column), column->cast);
}

char *
side_values_sql(Side *side, const Entry *entry)
{
	StringInfo values = makeStringInfo();

	for (int i = 0; i < entry->part_count; i++)
		appendStringInfo(
			values, "%s%s", i > 0 ? ", " : "",
			side_value_sql(side, shape_part(side->shape, entry, i)));
	return values->data;
}

char *
side_from_sql(Side *side)
{
	return side->shape->kind->from_sql(side);
}

CellType
shape_cell_type(const SourceShape *shape, int place, bool clean)
{
	return shape->kind->cell_type(shape, place, clean);
}

RowScan *
shape_scan(const SourceShape *shape, const ScanNeeds *needs)
{
	return shape->kind->scan(shape, needs);
}

bool
shapes_count_together(const SourceShape *a, const SourceShape *b)
{
	return a->counts_at_home && b->counts_at_home && a->home == b->home;
}

static void
take_counts(TupleTableSlot *row, void *state)
{
	const LocalCount *local = state;
	int64 counts[MAX_COUNTS] = {0};

	Assert(row->tts_nvalid <= MAX_COUNTS);
	for (int i = 0; i < row->tts_nvalid; i++)
		counts[i] = DatumGetInt64(row->tts_values[i]);
	local->handler(counts, local->state);
}

void
side_count(const Side *side, CatalogQuery *query, CountHandler handler,
		   void *state)
{
	LocalCount local = {handler, state};

	if (side->at_home)
	{
		side->shape->kind->count(side->shape, query->sql, handler, state);
		return;
	}
	query->handler = take_counts;
	query->state = &local;
	query_run(query);
	query->state = NULL;
}
