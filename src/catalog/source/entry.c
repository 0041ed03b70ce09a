/*
 * entry.c
 *		A row of the catalog as the caller may know it, under its present
 *		names.
 *
 * A column's words and role are stored.  They are worked out here only if it
 * has been renamed since.
 */
#include "postgres.h"

#include <math.h>

#include "catalog/namespace.h"
#include "catalog/pg_type.h"
#include "common/hashfn.h"
#include "common/string.h"
#include "mb/pg_wchar.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/datum.h"
#include "utils/lsyscache.h"
#include "utils/timestamp.h"

#include "catalog/source/entry.h"
#include "catalog/store/ref.h"
#include "compat.h"
#include "profile/role.h"

typedef struct Row
{
	const Datum *values;
	const bool *nulls;
} Row;

const char *
entry_select(const Catalog *catalog)
{
	StringInfoData sql;

	initStringInfo(&sql);
	for (int i = 0; i < CAT_READ_FIELDS; i++)
	{
		appendStringInfoString(&sql, i == 0 ? "SELECT " : ", ");
		appendStringInfoString(&sql, catalog_field_name(i));
	}
	appendStringInfoString(&sql, " FROM ");
	appendStringInfoString(&sql, catalog->name);
	return sql.data;
}

static inline const char *
text_of(Row row, CatalogField field)
{
	return row.nulls[field] ? NULL : TextDatumGetCString(row.values[field]);
}

static inline bool
is_true(Row row, CatalogField field)
{
	return !row.nulls[field] && DatumGetBool(row.values[field]);
}

static inline int64
count_of(Row row, CatalogField field)
{
	return row.nulls[field] ? 0 : Max(DatumGetInt64(row.values[field]), 0);
}

/* The value of an enumeration that a field names. */
#define NAMED_IN(row, field, lookup)                                          \
	((row).nulls[field]                                                       \
		 ? 0                                                                  \
		 : lookup(VARDATA_ANY(DatumGetTextPP((row).values[field])),           \
				  VARSIZE_ANY_EXHDR(DatumGetTextPP((row).values[field]))))

static double
number_of(Row row, CatalogField field)
{
	return DatumGetFloat8(
		DirectFunctionCall1(numeric_float8_no_overflow, row.values[field]));
}

/* A type that is not built in has its schema, which may be "registry". */
static bool
names_oid_type(const char *type)
{
	return strcmp(type, "oid") == 0 ||
		   (strncmp(type, "reg", 3) == 0 && strchr(type, '.') == NULL);
}

static void
read_facts(Row row, Entry *entry)
{
	ColumnFacts *facts = &entry->facts;
	const char *type = entry->type_name;

	facts->kind = NAMED_IN(row, CAT_VALUE_KIND, value_kind_named);
	facts->role = NAMED_IN(row, CAT_ROLE, column_role_named);
	facts->key = NAMED_IN(row, CAT_KEY_KIND, key_kind_named);
	facts->is_untyped = row.nulls[CAT_RELATION] && type == NULL;
	entry->has_declared_type = !row.nulls[CAT_RELATION];
	facts->is_oid =
		facts->kind == KIND_INTEGER && type != NULL && names_oid_type(type);
	facts->is_unique = is_true(row, CAT_IS_UNIQUE);
	facts->is_sample = is_true(row, CAT_IS_SAMPLE);
	facts->rows = (double) count_of(row, CAT_ROW_COUNT);
	facts->distinct = (double) count_of(row, CAT_DISTINCT_VALUES);
	facts->has_nulls = entry->value_count < count_of(row, CAT_ROW_COUNT);
	if (row.nulls[CAT_MIN_VALUE] || row.nulls[CAT_MAX_VALUE])
		return;
	facts->least = number_of(row, CAT_MIN_VALUE);
	facts->greatest = number_of(row, CAT_MAX_VALUE);
	facts->has_range = facts->least <= facts->greatest &&
					   fabs(facts->least) + fabs(facts->greatest) < MAX_BOUND;
}

/* The stored ones serve the indexes, and may be another release's. */
static void
derive_words(Entry *entry)
{
	ColumnFacts *facts = &entry->facts;
	NameReading name;

	if (entry->source.path != NULL)
		name_read_path(entry->table_name, &name);
	else
		name_read_table(entry->table_name, &name);
	facts->table_stem = pstrdup(name.stem);
	name_read(entry->column_name, &name);
	facts->stem = pstrdup(name.stem);
	facts->named_as_key = name.marks_key;
	if (facts->role == ROLE_NONE)
		facts->role = profile_role(facts, &name, false);
}

/* Gives the entry its present names, unless it is gone. */
static EntryStatus
look_up_columns(Catalog *catalog, Entry *entry)
{
	const TableView *view = table_view(catalog, entry->source.relation);
	const char **names = palloc(entry->part_count * sizeof(char *));
	bool is_readable = view->is_visible;

	if (NameStr(view->name)[0] == '\0')
		return ENTRY_GONE;
	for (int i = 0; i < entry->part_count; i++)
	{
		AttrNumber attribute = entry->attributes[i];

		if (attribute <= 0 || (names[i] = ref_column_name(
								   entry->source.relation, attribute)) == NULL)
			return ENTRY_GONE;
		is_readable = is_readable &&
					  (view->is_readable ||
					   may_read_column(entry->source.relation, attribute));
	}
	entry->part_names = names;
	entry->schema_name =
		schema_as_shown(catalog, pstrdup(NameStr(view->schema)));
	entry->table_name = pstrdup(NameStr(view->name));
	entry->column_name = column_list_name(names, entry->part_count);

	/* A restore renumbers the columns after a dropped one. */
	entry->column_number = entry->part_count == 1 ? entry->attributes[0] : 0;
	return is_readable ? ENTRY_USABLE : ENTRY_HIDDEN;
}

static EntryStatus
read_table_names(Catalog *catalog, Row row, Entry *entry)
{
	int count = 0;
	EntryStatus status;
	const char *viewpoint;

	entry->source.relation =
		ref_table(DatumGetInt64(row.values[CAT_RELATION]));

	if (!row.nulls[CAT_ATTRIBUTES])
		entry->attributes =
			ref_array_columns(row.values[CAT_ATTRIBUTES], &count);
	if (count < 1 || count > INDEX_MAX_KEYS)
		return ENTRY_GONE;
	entry->part_count = count;
	status = look_up_columns(catalog, entry);
	viewpoint = table_view(catalog, entry->source.relation)->viewpoint;
	if (status == ENTRY_USABLE && viewpoint != NULL &&
		(row.nulls[CAT_SKETCHED_FOR] ||
		 strcmp(viewpoint, text_of(row, CAT_SKETCHED_FOR)) != 0))
		return ENTRY_HIDDEN;
	return status;
}

static void
read_file_names(Row row, Entry *entry)
{
	struct
	{
		const char *name;
		AttrNumber place;
	} *part = palloc(sizeof(*part));

	if (!row.nulls[CAT_COLUMN_NUMBER])
		entry->column_number = DatumGetInt32(row.values[CAT_COLUMN_NUMBER]);
	entry->source.path = entry->table_name;
	part->name = entry->column_name;
	part->place = (AttrNumber) entry->column_number;
	entry->part_count = 1;
	entry->part_names = &part->name;
	entry->attributes = &part->place;
}

EntryStatus
entry_read(Catalog *catalog, const Datum *values, const bool *nulls,
		   Entry *entry)
{
	Row row = {values, nulls};
	const char *table_name = text_of(row, CAT_TABLE_NAME);
	const char *column_name = text_of(row, CAT_COLUMN_NAME);
	const char *schema_name = text_of(row, CAT_SCHEMA_NAME);
	EntryStatus status = ENTRY_USABLE;

	*entry = (Entry){
		.id = count_of(row, CAT_ENTRY_ID),
		.schema_name = schema_name,
		.table_name = table_name,
		.column_name = column_name,
		.type_name = text_of(row, CAT_TYPE_NAME),
		.value_count = count_of(row, CAT_VALUE_COUNT),
		.sketched_at = DatumGetTimestampTz(values[CAT_SKETCHED_AT]),
		.source_state = text_of(row, CAT_SOURCE_STATE),
		.skipped = text_of(row, CAT_SKIPPED),
		.signature = nulls[CAT_SIGNATURE] ? 0 : values[CAT_SIGNATURE],
		.loose = nulls[CAT_LOOSE_SIGNATURE] ? 0 : values[CAT_LOOSE_SIGNATURE]};
	if (table_name == NULL || column_name == NULL)
		return ENTRY_GONE;

	read_facts(row, entry);
	if (nulls[CAT_RELATION])
		read_file_names(row, entry);
	else
		status = read_table_names(catalog, row, entry);

	derive_words(entry);
	return status == ENTRY_USABLE && entry->signature == 0 ? ENTRY_EMPTY
														   : status;
}

Entry *
entry_keep(const Entry *entry)
{
	Entry *kept = palloc(sizeof(Entry));

	*kept = *entry;
	if (entry->signature != 0)
		kept->signature = datumCopy(entry->signature, false, -1);
	if (entry->loose != 0)
		kept->loose = datumCopy(entry->loose, false, -1);
	return kept;
}

Entry *
entry_of_list(const Entry *const *parts, int count)
{
	Entry *list = palloc(sizeof(Entry));
	AttrNumber *attributes = palloc(count * sizeof(AttrNumber));

	*list = *parts[0];
	list->id = list->column_number = 0;
	list->signature = list->loose = 0;
	list->type_name = NULL;
	list->value_count = 0;
	list->part_count = count;
	list->part_names = palloc(count * sizeof(char *));
	list->attributes = attributes;
	list->facts = (ColumnFacts){.kind = KIND_ROW,
								.role = ROLE_CODE,
								.is_untyped = parts[0]->facts.is_untyped,
								.rows = parts[0]->facts.rows};
	for (int i = 0; i < count; i++)
	{
		list->part_names[i] = parts[i]->column_name;
		attributes[i] = (AttrNumber) parts[i]->column_number;
		list->facts.has_nulls |= parts[i]->facts.has_nulls;
		list->facts.is_sample |= parts[i]->facts.is_sample;
		list->facts.rows = Min(list->facts.rows, parts[i]->facts.rows);
	}
	list->column_name = column_list_name(list->part_names, count);
	derive_words(list);
	return list;
}

Entry *
entry_of_type(const Entry *column, const Entry *types)
{
	Entry *entry = palloc(sizeof(Entry));

	*entry = *column;
	entry->type_column = types->column_name;
	entry->signature = entry->loose = 0;
	entry->facts.distinct = 0;
	entry->facts.key = KEY_NONE;
	entry->facts.has_range = entry->facts.is_unique = false;
	entry->facts.has_nulls = true;
	return entry;
}

static bool
is_of_arrays(const Entry *entry)
{
	return entry->type_name != NULL && entry->part_count == 1 &&
		   pg_str_endswith(entry->type_name, "[]");
}

ValueKind
entry_element_kind(const Entry *entry)
{
	static const struct
	{
		const char *name;
		ValueKind kind;
	} types[] = {{"smallint", KIND_INTEGER}, {"integer", KIND_INTEGER},
				 {"bigint", KIND_INTEGER},	 {"uuid", KIND_UUID},
				 {"text", KIND_TEXT},		 {"character varying", KIND_TEXT}};

	for (size_t i = 0; is_of_arrays(entry) && i < lengthof(types); i++)
		if (strcspn(entry->type_name, "([") == strlen(types[i].name) &&
			strncmp(entry->type_name, types[i].name, strlen(types[i].name)) ==
				0)
			return types[i].kind;
	return KIND_NONE;
}

bool
entry_is_plain(const Entry *entry)
{
	return entry->type_column == NULL && !is_of_arrays(entry);
}

static Entry *
entry_of_table(Catalog *catalog, Oid relation, const AttrNumber *attributes,
			   int count)
{
	Entry *entry = palloc0(sizeof(Entry));

	entry->source.relation = relation;
	entry->attributes = attributes;
	entry->part_count = count;
	entry->sketched_at = DT_NOBEGIN;
	if (count < 1 || count > INDEX_MAX_KEYS ||
		look_up_columns(catalog, entry) != ENTRY_USABLE)
		return NULL;
	derive_words(entry);
	return entry;
}

Entry *
entry_of_names(Catalog *catalog, SourceId source, const List *names)
{
	int count = list_length(names);
	AttrNumber *attributes = palloc0(count * sizeof(AttrNumber));
	Entry *entry;

	if (count < 1 || count > INDEX_MAX_KEYS || list_member_ptr(names, NULL))
		return NULL;
	if (source.path == NULL)
	{
		for (int i = 0; i < count; i++)
			attributes[i] = get_attnum(source.relation, list_nth(names, i));
		return entry_of_table(catalog, source.relation, attributes, count);
	}
	entry = palloc(sizeof(Entry));
	*entry = (Entry){.facts.is_untyped = true,
					 .source = source,
					 .table_name = source.path,
					 .part_count = count,
					 .part_names = palloc(count * sizeof(char *)),
					 .attributes = attributes,
					 .sketched_at = DT_NOBEGIN};
	for (int i = 0; i < count; i++)
		entry->part_names[i] = list_nth(names, i);
	entry->column_name = column_list_name(entry->part_names, count);
	return entry;
}

static const char *
copy_text(const char *text)
{
	return text != NULL ? pstrdup(text) : NULL;
}

Entry *
entry_copy_names(const Entry *entry)
{
	Entry *copy = palloc(sizeof(Entry));
	size_t bytes = entry->part_count * sizeof(AttrNumber);

	*copy = (Entry){
		.source = {entry->source.relation, copy_text(entry->source.path)},
		.schema_name = copy_text(entry->schema_name),
		.table_name = copy_text(entry->table_name),
		.column_name = copy_text(entry->column_name),
		.part_count = entry->part_count,
		.part_names = palloc(entry->part_count * sizeof(char *)),
		.attributes = memcpy(palloc(bytes), entry->attributes, bytes),
		.type_name = copy_text(entry->type_name),
		.type_column = copy_text(entry->type_column),
		.excludes_types = entry->excludes_types,
		.source_state = copy_text(entry->source_state)};
	for (int i = 0; i < list_length(entry->type_values); i++)
		copy->type_values = lappend(copy->type_values,
									pstrdup(list_nth(entry->type_values, i)));
	for (int i = 0; i < entry->part_count; i++)
		copy->part_names[i] = pstrdup(entry->part_names[i]);
	return copy;
}

const void *
entry_references(const Catalog *catalog, const Entry *entry)
{
	if (entry->source.path != NULL)
		return NULL;
	return DatumGetPointer(ref_array(catalog->types[CAT_RELATION],
									 entry->source.relation, entry->attributes,
									 entry->part_count));
}

Entry *
entry_referred_to(Catalog *catalog, const void *references, const char *schema,
				  const char *table, const List *names)
{
	ArrayType *refs = references != NULL
						  ? DatumGetArrayTypeP(PointerGetDatum(references))
						  : NULL;
	int count = 0;
	const AttrNumber *attributes =
		refs != NULL ? ref_array_columns(PointerGetDatum(refs), &count) : NULL;
	Oid relation = count > 0 && attributes[0] > 0
					   ? ref_table(*(const int64 *) ARR_DATA_PTR(refs))
					   : InvalidOid;
	bool is_there = OidIsValid(relation);

	for (int i = 0; is_there && i < count; i++)
		is_there = ref_column_name(relation, attributes[i]) != NULL;
	if (is_there)
		return entry_of_table(catalog, relation, attributes, count);
	if (schema == NULL)
		return entry_of_names(catalog, source_id(InvalidOid, table), names);
	relation = get_relname_relid(table, get_namespace_oid(schema, true));
	return OidIsValid(relation)
			   ? entry_of_names(catalog, source_id(relation, table), names)
			   : NULL;
}

const char *
schema_as_shown(const Catalog *catalog, const char *schema)
{
	const ListCell *here;
	const ListCell *there;

	if (catalog->scope != NULL)
		forboth(here, catalog->scope->schemas, there,
				catalog->scope->shown_schemas)
			if (strcmp(lfirst(here), schema) == 0)
				return lfirst(there);
	return schema;
}

bool
entry_same_source(const Entry *a, const Entry *b)
{
	if (OidIsValid(a->source.relation) || OidIsValid(b->source.relation))
		return a->source.relation == b->source.relation;
	return a->table_name != NULL && b->table_name != NULL &&
		   strcmp(a->table_name, b->table_name) == 0;
}

bool
entry_same_columns(const Entry *a, const Entry *b)
{
	int shared = 0;

	if (a->part_count != b->part_count || !entry_same_source(a, b))
		return false;
	for (int i = 0; i < a->part_count; i++)
		for (int j = 0; j < b->part_count; j++)
			if (strcmp(a->part_names[i], b->part_names[j]) == 0)
			{
				shared++;
				break;
			}
	return shared == a->part_count;
}

static uint64
hash_name(const char *name, uint64 seed)
{
	return hash_bytes_extended((const uint8 *) name, (int) strlen(name), seed);
}

uint64
source_identity(SourceId source)
{
	return source.path == NULL ? hash_bytes_uint32_extended(source.relation, 0)
							   : hash_name(source.path, 1);
}

uint64
entry_place(const Entry *entry)
{
	const char *path = entry->source.path;

	if (path == NULL)
		return hash_name(entry->schema_name, 0);
	return hash_bytes_extended(
		(const uint8 *) path,
		strchr(path, '/') != NULL ? (int) (strrchr(path, '/') - path) : 0, 1);
}

/* Published files lie anywhere, and are meant to be joined from there. */
bool
entries_lie_together(const Entry *a, const Entry *b)
{
	if (a->schema_name != NULL && b->schema_name != NULL)
		return strcmp(a->schema_name, b->schema_name) == 0;
	return a->source.path == NULL || b->source.path == NULL ||
		   a->facts.is_untyped || b->facts.is_untyped ||
		   entry_place(a) == entry_place(b);
}

uint64
entry_part_identity(const Entry *entry, int part)
{
	return hash_name(entry->part_names[part], source_identity(entry->source));
}

Datum
entry_part_names(const Entry *entry)
{
	Datum names[INDEX_MAX_KEYS];

	for (int i = 0; i < entry->part_count; i++)
		names[i] = CStringGetTextDatum(entry->part_names[i]);
	return PointerGetDatum(construct_array(names, entry->part_count, TEXTOID,
										   -1, false, TYPALIGN_INT));
}

const char *
entry_source_name(const Entry *entry)
{
	return OidIsValid(entry->source.relation)
			   ? quote_qualified_identifier(entry->schema_name,
											entry->table_name)
			   : entry->table_name;
}

const char *
path_short_name(const char *path)
{
	const char *slash = strrchr(path, '/');
	const char *last = slash != NULL && slash[1] != '\0' ? slash + 1 : path;
	size_t length = *last != '\0' ? 1 + strcspn(last + 1, ".") : 0;

	return pnstrdup(last, pg_mbcliplen(last, (int) length, NAMEDATALEN - 1));
}

const char *
entry_short_name(const Entry *entry)
{
	return entry->source.path != NULL ? path_short_name(entry->source.path)
									  : entry->table_name;
}
