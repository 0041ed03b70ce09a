/*
 * kind.c
 *		A file, a sheet or a member of an archive, as a source.
 */
#include "postgres.h"

#include "catalog/pg_class.h"
#include "catalog/pg_type.h"
#include "utils/builtins.h"

#include "catalog/source/entry.h"
#include "catalog/source/file/kind.h"
#include "catalog/source/file/reread.h"
#include "catalog/source/file/scan.h"
#include "catalog/source/file/stored.h"
#include "catalog/store/document.h"
#include "compat.h"
#include "profile/role.h"

/* What the catalog has of a file. */
typedef struct SketchedFile
{
	List *names;
	List *key_kinds;
	Jsonb *details; /* of its first column */
} SketchedFile;

static Staleness
staleness(Catalog *catalog, SourceId id, const char *sketched)
{
	return file_staleness(id.path, sketched);
}

/* The sketched state stands for its options too.  A changed file has none. */
static const char *
present_state(Catalog *catalog, SourceId id, const char *sketched)
{
	return file_staleness(id.path, sketched) == STALE_NO ? sketched : NULL;
}

static bool
is_exact(const char *state)
{
	return true;
}

static const char *
obstacle(SourceId id, const char *sketched)
{
	return file_obstacle(id.path, sketched, NULL);
}

static void
take_column(TupleTableSlot *row, void *state)
{
	SketchedFile *file = state;
	char *key = row_text(row, 1);

	if (file->names == NIL && !row->tts_isnull[2])
		file->details = DatumGetJsonbPCopy(row->tts_values[2]);
	file->names = lappend(file->names, row_text(row, 0));
	file->key_kinds =
		lappend_int(file->key_kinds,
					key != NULL ? key_kind_named(key, strlen(key)) : KEY_NONE);
}

static SketchedFile
load_file_rows(const SourceShape *shape)
{
	SketchedFile file = {0};
	CatalogQuery query = {
		.sql = psprintf(
			"SELECT column_name, key_kind, details FROM %s WHERE relation IS NULL AND table_name = $1 "
			"AND column_name IS NOT NULL ORDER BY column_number",
			shape->catalog->name),
		.flags = QUERY_LOOKUP,
		.handler = take_column,
		.state = &file};

	query_add_text(&query, shape->id.path);
	query_run(&query);
	return file;
}

static ValueKind
kind_of_type(Oid type)
{
	switch (type)
	{
		case INT8OID:
			return KIND_INTEGER;
		case NUMERICOID:
			return KIND_NUMBER;
		case BOOLOID:
			return KIND_BOOLEAN;
		case UUIDOID:
			return KIND_UUID;
		case TEXTOID:
			return KIND_TEXT;
		default:
			return KIND_DATETIME;
	}
}

static void
add_column(SourceShape *shape, const char *name, Oid type)
{
	int number = ++shape->column_count;

	shape->columns[number - 1] =
		(ShapeColumn){.name = name,
					  .number = number,
					  .identifier = file_column_identifier(name, number),
					  .home_name = name,
					  .cast = "",
					  .type = type,
					  .kind = kind_of_type(type),
					  .declared_type = type,
					  .modifier = -1,
					  .server_version = COMPAT_SERVER_VERSION};
}

static void
describe(SourceShape *shape)
{
	SketchedFile file = load_file_rows(shape);
	int count = list_length(file.names);
	const StoredColumn *typed = details_read_columns(file.details, count);

	shape->name = shape->label = shape->id.path;
	shape->short_name = path_short_name(shape->id.path);
	shape->home_sql = quote_identifier(shape->short_name);
	shape->is_whole = true;
	shape->columns = palloc(count * sizeof(ShapeColumn));
	for (int i = 0; i < count; i++)
		add_column(shape, list_nth(file.names, i),
				   typed != NULL ? typed[i].type : TEXTOID);
}

/* A file that has changed is read as it is now. */
static void
prepare(SourceShape *shape)
{
	StoredFile *file = stored_file_find(shape->catalog, shape->id.path);

	if (!file->changed)
		return;
	stored_file_refresh(file);
	shape->columns = palloc(file->column_count * sizeof(ShapeColumn));
	shape->column_count = 0;
	for (int i = 0; i < file->column_count; i++)
		add_column(shape, file->columns[i].name, file->columns[i].type);
}

/* A key is left out unless the file has all its columns. */
static void
add_key(SourceShape *shape, KeyKind kind, const List *names)
{
	ShapeKey *key = palloc0(sizeof(ShapeKey));
	const ListCell *cell;

	key->kind = kind;
	foreach(cell, names)
		for (int i = 0; lfirst(cell) != NULL && i < shape->column_count &&
						key->count < INDEX_MAX_KEYS;
			 i++)
			if (strcmp(shape->columns[i].name, lfirst(cell)) == 0)
				key->attributes[key->count++] = (AttrNumber) (i + 1);
	if (names != NIL && key->count == list_length(names))
		shape->keys = lappend(shape->keys, key);
}

/* Few formats declare keys.  The details have those of several columns. */
static void
describe_keys(SourceShape *shape)
{
	SketchedFile file = load_file_rows(shape);
	ListCell *cell;

	for (int i = 0; i < list_length(file.names); i++)
		if (list_nth_int(file.key_kinds, i) >= KEY_UNIQUE)
			add_key(shape, list_nth_int(file.key_kinds, i),
					list_make1(list_nth(file.names, i)));
	foreach(cell,
			stored_items(stored_member(
				stored_object(stored_member(file.details, "file")), "keys")))
	{
		Jsonb *key = stored_object(lfirst(cell));

		add_key(shape,
				stored_truth(stored_member(key, "primary")) ? KEY_PRIMARY
															: KEY_UNIQUE,
				stored_strings(stored_member(key, "columns")));
	}
	shape->keys_hold = true;
	shape->type_name = "FILE";
	shape->persistence = RELPERSISTENCE_PERMANENT;
	shape->no_constraint = psprintf(
		"%s is a file. Make a table of it with load_file().", shape->label);
}

static char *
from_sql(Side *side)
{
	const SourceShape *shape = side->shape;
	const char *alias = quote_identifier(side->alias);
	const char *call =
		psprintf("%s.read_file(%s, %s)", shape->catalog->extension,
				 quote_literal_cstr(shape->id.path),
				 quote_literal_cstr(shape->catalog->name));
	StringInfo columns = makeStringInfo();

	for (int i = 0; i < shape->column_count; i++)
	{
		const ShapeColumn *column = &shape->columns[i];

		if (bms_is_member(i, side->used))
			appendStringInfo(columns, "%s%s %s", columns->len > 0 ? ", " : "",
							 quote_identifier(column->identifier),
							 format_type_be(column->type));
	}
	return psprintf("%s AS %s (%s)", call, alias, columns->data);
}

const SourceKind file_source = {.staleness = staleness,
								.state = present_state,
								.is_exact = is_exact,
								.obstacle = obstacle,
								.describe = describe,
								.describe_keys = describe_keys,
								.prepare = prepare,
								.from_sql = from_sql,
								.cell_type = file_cell_type,
								.scan = file_scan};
