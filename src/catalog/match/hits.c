/*
 * hits.c
 *		The entries that may hold a source's values, from the catalog's
 *		indexes.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/memutils.h"

#include "catalog/match/hits.h"
#include "profile/role.h"

/* Of each kind of value. */
#define MAX_UNSEEN "250"

#define MAX_NAMED "20"

#define ROUNDING 1e-9

typedef struct Hits
{
	Catalog *catalog;
	HitHandler handler;
	void *state;
	MemoryContext scratch;
} Hits;

typedef struct Fetch
{
	Catalog *catalog;
	Entry *entry;
} Fetch;

static void
take_row(TupleTableSlot *row, void *state)
{
	const Hits *hits = state;
	MemoryContext caller = MemoryContextSwitchTo(hits->scratch);
	Entry entry;

	if (entry_read(hits->catalog, row->tts_values, row->tts_isnull, &entry) ==
		ENTRY_USABLE)
		hits->handler(&entry, hits->state);
	MemoryContextSwitchTo(caller);
	MemoryContextReset(hits->scratch);
}

static void
run(Catalog *catalog, CatalogQuery *query, HitHandler handler, void *state)
{
	Hits hits = {catalog, handler, state,
				 AllocSetContextCreate(CurrentMemoryContext, "lshensemble hit",
									   ALLOCSET_DEFAULT_SIZES)};

	query->handler = take_row;
	query->state = &hits;
	query_run(query);
	query->state = NULL;
	MemoryContextDelete(hits.scratch);
}

/*
 * A placeholder that the target has counts for it, and one that it lacks does
 * not count against it.  So the query leaves them out, and asks for as much of
 * the rest as would do if the target had them all.  Where that is nothing, any
 * one value will do.
 */
void
hits_find(Catalog *catalog, CatalogField field, const Seeker *seeker,
		  double threshold, HitHandler handler, void *state)
{
	double all = seeker->sketch.head.count;
	double others = all - seeker->placeholder_count;
	double needed = threshold * all - seeker->placeholder_count;
	Datum signature = seeker->entry->signature;
	CatalogQuery query = {
		.sql = psprintf("%s WHERE %s OPERATOR(%s.@>) %s.minhash_query($1, $2)",
						entry_select(catalog), catalog_field_name(field),
						catalog->extension, catalog->extension),
		.flags = QUERY_LOOKUP};

	if (others < all && others > 0 && needed > ROUNDING)
	{
		signature = seeker_query(seeker);
		threshold = (needed - ROUNDING) / others;
	}
	else if (others < all && others > 0)
		threshold = Min(threshold, 1 / all);
	query_add(&query, catalog->types[CAT_SIGNATURE], signature);
	query_add(&query, FLOAT8OID, Float8GetDatum(threshold));
	run(catalog, &query, handler, state);
}

bool
may_lie_within(const ColumnFacts *source, const ColumnFacts *target)
{
	if (columns_lie_apart(source, target))
		return false;
	return source->kind == target->kind ||
		   (target->is_unique &&
			(source->kind == KIND_TEXT || target->kind == KIND_TEXT));
}

void
hits_find_unseen(Catalog *catalog, CatalogField field, ValueKind own,
				 double window, HitHandler handler, void *state)
{
	CatalogQuery query = {
		.sql = psprintf(
			"SELECT unseen.* FROM pg_catalog.string_to_table($1, ' ') wanted, LATERAL ("
			"%1$s WHERE value_kind = wanted AND %2$s.lshensemble_window(%3$s) < $2 "
			"AND %2$s.lshensemble_window(%3$s) < 1 AND role <> 'measure' "
			"ORDER BY %2$s.lshensemble_window(%3$s) LIMIT " MAX_UNSEEN
			") unseen",
			entry_select(catalog), catalog->extension,
			catalog_field_name(field)),
		.flags = QUERY_LOOKUP};
	StringInfo kinds = makeStringInfo();

	for (ValueKind kind = KIND_INTEGER; kind <= KIND_ROW; kind++)
		if (kind == own || (own != KIND_ROW && kind == KIND_TEXT) ||
			(own == KIND_TEXT && kind != KIND_ROW && kind != KIND_BOOLEAN))
			appendStringInfo(kinds, "%s%s", kinds->len > 0 ? " " : "",
							 value_kind_name(kind));
	query_add_text(&query, kinds->data);
	query_add(&query, FLOAT8OID, Float8GetDatum(window));
	run(catalog, &query, handler, state);
}

void
hits_find_within(Catalog *catalog, const Seeker *seeker, int values,
				 HitHandler handler, void *state)
{
	CatalogQuery query = {
		.sql = psprintf("%1$s WHERE signature OPERATOR(%2$s.<@) "
						"%2$s.minhash_query($1, 1) AND distinct_values < $2",
						entry_select(catalog), catalog->extension),
		.flags = QUERY_LOOKUP};

	query_add(&query, catalog->types[CAT_SIGNATURE], seeker->entry->signature);
	query_add(&query, INT8OID, Int64GetDatum(values));
	run(catalog, &query, handler, state);
}

void
hits_find_named(Catalog *catalog, const char *stem, HitHandler handler,
				void *state)
{
	CatalogQuery query = {
		.sql = psprintf(
			"%s WHERE column_words COLLATE \"C\" = $1 LIMIT " MAX_NAMED,
			entry_select(catalog)),
		.flags = QUERY_LOOKUP};

	query_add_text(&query, stem);
	if (stem[0] != '\0')
		run(catalog, &query, handler, state);
}

static void
keep_entry(TupleTableSlot *row, void *state)
{
	Fetch *fetch = state;
	Entry entry;

	if (entry_read(fetch->catalog, row->tts_values, row->tts_isnull, &entry) ==
		ENTRY_USABLE)
		fetch->entry = entry_keep(&entry);
}

Entry *
entry_by_id(Catalog *catalog, int64 id)
{
	Fetch fetch = {catalog, NULL};
	CatalogQuery query = {
		.sql = psprintf("%s WHERE entry_id = $1", entry_select(catalog)),
		.flags = QUERY_LOOKUP,
		.handler = keep_entry,
		.state = &fetch};

	query_add(&query, INT8OID, Int64GetDatum(id));
	query_run(&query);
	return fetch.entry;
}
