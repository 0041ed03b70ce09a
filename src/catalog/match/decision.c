/*
 * decision.c
 *		The joins that a person has confirmed or rejected.
 *
 * They are in a table of their own, named after the catalog and beside it, so
 * that they outlast it.  People make them, so they are few enough to be read
 * whole.  A decision is never removed but by forget_join: one whose source is
 * gone waits, and applies again when a source has its names.
 *
 * A decision on a pattern has an empty array in from_attributes.  It yields to
 * one on the join itself and to a later pattern, and confirms no column that
 * either of those has given another target.
 */
#include "postgres.h"

#include "catalog/pg_class.h"
#include "catalog/pg_type.h"
#include "common/hashfn.h"
#include "storage/lmgr.h"
#include "utils/acl.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

#include "catalog/store/companion.h"
#include "catalog/store/id_map.h"
#include "catalog/match/decision.h"
#include "compat.h"

typedef struct Decision
{
	uint64 identity;
	JoinStatus status;
	List *ids; /* two that were made apart may have come to mean the same */
} Decision;

typedef struct PatternDecision
{
	ColumnPattern pattern;
	const Entry *target;
	JoinStatus status;
	char *id;
} PatternDecision;

typedef struct Decisions
{
	Catalog *catalog;
	HTAB *all;		 /* NULL if there are none */
	HTAB *referring; /* the single columns that those confirm */
	List *patterns;	 /* the latest first */
	List *rejected;
	List *confirmed;
	bool is_expanded; /* so that list has the patterns' columns too */
} Decisions;

/*
 * The columns of a side: its schema, its name, its columns' names, references.
 */
#define SIDE_COLUMNS 4
#define FIRST_SIDE 2
#define IS_PATTERN (FIRST_SIDE + 2 * SIDE_COLUMNS)

const char *
join_status_name(JoinStatus status)
{
	static const char *const names[] = {[JOIN_SUGGESTED] = "suggested",
										[JOIN_REJECTED] = "rejected",
										[JOIN_CONFIRMED] = "confirmed",
										[JOIN_DECLARED] = "declared"};

	return names[status];
}

uint64
join_identity(const Entry *source, const Entry *target)
{
	uint64 identity = 0;

	for (int i = 0; i < source->part_count; i++)
	{
		uint64 pair[] = {entry_part_identity(source, i),
						 entry_part_identity(target, i)};

		identity += hash_bytes_extended((const uint8 *) pair, sizeof(pair), 0);
	}
	return identity;
}

/* NULL if it is gone, or the caller may not read it. */
static Entry *
read_side(Catalog *catalog, const TupleTableSlot *row, int first)
{
	if (row->tts_isnull[first + 1])
		return NULL;
	return entry_referred_to(catalog,
							 row->tts_isnull[first + 3]
								 ? NULL
								 : DatumGetPointer(row->tts_values[first + 3]),
							 row_text(row, first), row_text(row, first + 1),
							 row_texts(row, first + 2));
}

static void
load_pattern(Decisions *decisions, const TupleTableSlot *row,
			 const KnownJoin *join)
{
	PatternDecision *decision = palloc(sizeof(PatternDecision));
	List *columns = row_texts(row, FIRST_SIDE + 2);

	if (list_length(columns) != 1 || linitial(columns) == NULL ||
		row->tts_isnull[FIRST_SIDE + 1] || join->target == NULL ||
		join->target->part_count != 1)
		return;
	*decision = (PatternDecision){
		{row_text(row, FIRST_SIDE + 1), linitial(columns)},
		join->target,
		join->status,
		psprintf(INT64_FORMAT, DatumGetInt64(row->tts_values[0]))};
	decisions->patterns = lappend(decisions->patterns, decision);
}

static void
load_decision(TupleTableSlot *row, void *state)
{
	Decisions *decisions = state;
	KnownJoin join = {.source = read_side(decisions->catalog, row, FIRST_SIDE),
					  .target = read_side(decisions->catalog, row,
										  FIRST_SIDE + SIDE_COLUMNS),
					  .status = DatumGetBool(row->tts_values[1])
									? JOIN_CONFIRMED
									: JOIN_REJECTED};
	uint64 identity;
	Decision *decision;
	List **list;
	bool found;

	if (DatumGetBool(row->tts_values[IS_PATTERN]))
		load_pattern(decisions, row, &join);
	if (DatumGetBool(row->tts_values[IS_PATTERN]) || join.source == NULL ||
		join.target == NULL ||
		join.source->part_count != join.target->part_count)
		return;
	identity = join_identity(join.source, join.target);
	decision = hash_search(decisions->all, &identity, HASH_ENTER, &found);
	if (!found)
		*decision = (Decision){identity, join.status, NIL};
	decision->ids =
		lappend(decision->ids,
				psprintf(INT64_FORMAT, DatumGetInt64(row->tts_values[0])));
	if (found)
		return;
	list = join.status == JOIN_CONFIRMED ? &decisions->confirmed
										 : &decisions->rejected;
	*list = lappend(*list, memcpy(palloc(sizeof(join)), &join, sizeof(join)));
	identity = entry_part_identity(join.source, 0);
	if (join.status == JOIN_CONFIRMED && join.source->part_count == 1)
		hash_search(decisions->referring, &identity, HASH_ENTER, NULL);
}

/*
 * With `only`, it loads just those that may be on that entry's source, so that
 * recording thousands does not resolve each of them thousands of times.  The
 * casts make sure of the types, whatever has been done to the table.
 */
static Decisions *
load(Catalog *catalog, Oid table, int flags, const Entry *only)
{
	MemoryContext caller =
		MemoryContextSwitchTo(GetMemoryChunkContext(catalog));
	Decisions *decisions = palloc0(sizeof(Decisions));
	CatalogQuery query = {
		.flags = flags, .handler = load_decision, .state = decisions};

	decisions->catalog = catalog;
	if (OidIsValid(table))
	{
		decisions->all =
			id_map_create("lshensemble decisions", sizeof(Decision));
		decisions->referring =
			id_map_create("lshensemble referring columns", sizeof(uint64));
		query.sql = psprintf(
			"SELECT coalesce(decision_id::int8, 0), (status = 'confirmed') IS TRUE, "
			"from_schema::text, from_table::text, from_columns::text[], from_attributes::%1$s.lshensemble_ref[], "
			"to_schema::text, to_table::text, to_columns::text[], to_attributes::%1$s.lshensemble_ref[], "
			"(cardinality(from_attributes) = 0) IS TRUE FROM %2$s "
			"WHERE $1 IS NULL OR from_table::text = $1 OR %1$s.lshensemble_ref_table((from_attributes::%1$s.lshensemble_ref[])[1]) = $2 "
			"ORDER BY decision_id DESC",
			catalog->extension, qualified_table_name(table));
		query_add_text(&query, only != NULL ? only->table_name : NULL);
		query_add(&query, OIDOID,
				  ObjectIdGetDatum(only != NULL ? only->source.relation
												: InvalidOid));
		query_run(&query);
	}
	MemoryContextSwitchTo(caller);
	return decisions;
}

static Decisions *
decisions_of(Catalog *catalog)
{
	Oid table;

	if (catalog->decisions != NULL)
		return catalog->decisions;
	table = companion_find(catalog, COMPANION_DECISIONS, WARNING);
	if (OidIsValid(table) &&
		pg_class_aclcheck(table, GetUserId(), ACL_SELECT) != ACLCHECK_OK)
	{
		ereport(WARNING,
				(errcode(ERRCODE_INSUFFICIENT_PRIVILEGE),
				 errmsg("the decisions in %s are passed over",
						qualified_table_name(table)),
				 errhint("Obeying them needs the SELECT privilege.")));
		table = InvalidOid;
	}
	return catalog->decisions = load(catalog, table, QUERY_LOOKUP, NULL);
}

static const Decision *
find_decision(const Decisions *decisions, const Entry *source,
			  const Entry *target)
{
	uint64 identity;

	if (decisions->all == NULL || source->table_name == NULL ||
		source->part_count != target->part_count)
		return NULL;
	identity = join_identity(source, target);
	return hash_search(decisions->all, &identity, HASH_FIND, NULL);
}

static JoinStatus
status_by_pattern(const Decisions *decisions, const Entry *source,
				  const Entry *target)
{
	uint64 identity = entry_part_identity(source, 0);
	bool refers =
		hash_search(decisions->referring, &identity, HASH_FIND, NULL) != NULL;
	const ListCell *cell;

	foreach(cell, decisions->patterns)
	{
		const PatternDecision *decision = lfirst(cell);

		if (!pattern_covers(&decision->pattern, decision->target, source))
			continue;
		if (entry_same_columns(decision->target, target))
			return refers && decision->status == JOIN_CONFIRMED
					   ? JOIN_SUGGESTED
					   : decision->status;
		refers |= decision->status == JOIN_CONFIRMED;
	}
	return JOIN_SUGGESTED;
}

JoinStatus
decision_on(Catalog *catalog, const Entry *source, const Entry *target)
{
	const Decisions *decisions = decisions_of(catalog);
	const Decision *decision = find_decision(decisions, source, target);
	const ListCell *cell;

	if (decision != NULL)
		return decision->status;
	foreach(cell, source->table_name != NULL ? decisions->patterns : NIL)
		if (entry_same_columns(
				((const PatternDecision *) lfirst(cell))->target, target))
			return status_by_pattern(decisions, source, target);
	return JOIN_SUGGESTED;
}

static void
expand_pattern(Decisions *decisions, const PatternDecision *decision)
{
	const ListCell *cell;

	foreach(cell, pattern_columns(decisions->catalog, &decision->pattern,
								  decision->target))
	{
		KnownJoin join = {.source = lfirst(cell),
						  .target = decision->target,
						  .status = JOIN_CONFIRMED,
						  .is_by_pattern = true};

		if (find_decision(decisions, join.source, join.target) == NULL &&
			status_by_pattern(decisions, join.source, join.target) ==
				JOIN_CONFIRMED)
			decisions->confirmed =
				lappend(decisions->confirmed,
						memcpy(palloc(sizeof(join)), &join, sizeof(join)));
	}
}

List *
confirmed_joins(Catalog *catalog)
{
	Decisions *decisions = decisions_of(catalog);
	MemoryContext caller =
		MemoryContextSwitchTo(GetMemoryChunkContext(catalog));
	const ListCell *cell;

	foreach(cell, decisions->is_expanded ? NIL : decisions->patterns)
		if (((const PatternDecision *) lfirst(cell))->status == JOIN_CONFIRMED)
			expand_pattern(decisions, lfirst(cell));
	decisions->is_expanded = true;
	MemoryContextSwitchTo(caller);
	return decisions->confirmed;
}

List *
rejected_joins(Catalog *catalog)
{
	return decisions_of(catalog)->rejected;
}

static void
add_side(CatalogQuery *query, const Catalog *catalog, const Entry *entry)
{
	query_add_text(query, entry->schema_name);
	query_add_text(query, entry->table_name);
	query_add(query, TEXTARRAYOID, entry_part_names(entry));
	query_add_pointer(query, catalog->types[CAT_ATTRIBUTES],
					  entry_references(catalog, entry));
}

/* InvalidOid if there is no table, and nothing to put in one. */
static Oid
lock_table(const Catalog *catalog, JoinStatus status)
{
	Oid table;

	catalog_check_owner(catalog->name, catalog->owner);
	table = status == JOIN_SUGGESTED
				? companion_find(catalog, COMPANION_DECISIONS, ERROR)
				: companion_open(catalog, COMPANION_DECISIONS);
	if (OidIsValid(table))
		LockRelationOid(table, ShareRowExclusiveLock);
	return table;
}

/* `addition` has the values of both sides. */
static void
replace(Oid table, const List *ids, JoinStatus status, CatalogQuery *addition)
{
	const ListCell *cell;

	foreach(cell, ids)
	{
		CatalogQuery removal = {
			.sql = psprintf("DELETE FROM %s WHERE decision_id = %s",
							qualified_table_name(table),
							(const char *) lfirst(cell)),
			.flags = QUERY_VOLATILE};

		if (query_run(&removal) == 0)
			ereport(
				ERROR,
				(errcode(ERRCODE_T_R_SERIALIZATION_FAILURE),
				 errmsg("another transaction has just decided on this join"),
				 errhint("Run this again.")));
	}
	if (status == JOIN_SUGGESTED)
		return;
	addition->flags = QUERY_VOLATILE;
	addition->sql = psprintf(
		"INSERT INTO %s (status, from_schema, from_table, from_columns, from_attributes, "
		"to_schema, to_table, to_columns, to_attributes) "
		"VALUES ('%s', $1, $2, $3, $4, $5, $6, $7, $8)",
		qualified_table_name(table), join_status_name(status));
	query_run(addition);
}

bool
decision_record(Catalog *catalog, const Entry *source, const Entry *target,
				JoinStatus status)
{
	Oid table = lock_table(catalog, status);
	const Decision *earlier = find_decision(
		load(catalog, table, QUERY_LATEST, source), source, target);
	CatalogQuery addition = {0};

	add_side(&addition, catalog, source);
	add_side(&addition, catalog, target);
	replace(table, earlier != NULL ? earlier->ids : NIL, status, &addition);
	return earlier != NULL;
}

bool
decision_record_pattern(Catalog *catalog, const ColumnPattern *pattern,
						const Entry *target, JoinStatus status)
{
	Oid table = lock_table(catalog, status);
	Datum column = CStringGetTextDatum(pattern->column);
	CatalogQuery addition = {0};
	List *earlier = NIL;
	const ListCell *cell;

	foreach(cell, load(catalog, table, QUERY_LATEST, NULL)->patterns)
	{
		const PatternDecision *decision = lfirst(cell);

		if (strcmp(decision->pattern.source, pattern->source) == 0 &&
			strcmp(decision->pattern.column, pattern->column) == 0 &&
			entry_same_columns(decision->target, target))
			earlier = lappend(earlier, decision->id);
	}
	query_add_text(&addition, NULL);
	query_add_text(&addition, pattern->source);
	query_add_pointer(
		&addition, TEXTARRAYOID,
		construct_array(&column, 1, TEXTOID, -1, false, TYPALIGN_INT));
	query_add_pointer(&addition, catalog->types[CAT_ATTRIBUTES],
					  construct_empty_array(catalog->types[CAT_RELATION]));
	add_side(&addition, catalog, target);
	replace(table, earlier, status, &addition);
	return earlier != NIL;
}
