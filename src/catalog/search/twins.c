/*
 * twins.c
 *		The tables and files that number the same rows as a key does.
 *
 * Any two tables hold the ids from 1 to 100, so those say nothing.  But in two
 * exports of one table, the rows of one id also have one name or one date,
 * and in two months' orders they do not.  So among the tables that look like
 * the source, such a column is read as a witness.
 */
#include "postgres.h"

#include <math.h>

#include "utils/memutils.h"

#include "catalog/search/lookalikes.h"
#include "catalog/search/twins.h"
#include "catalog/store/id_map.h"
#include "rank/sameness.h"

/* As for unionable_tables with this limit. */
#define LOOKALIKES 20

#define MAX_WITNESSES 3
#define ROWS_COMPARED "1000"

/* A few rows may have been edited between two exports. */
#define LEAST_AGREEMENT 0.9

/* Of surprise, that so many of a witness's values agree. */
#define LEAST_BITS 8

/* After so many in a row, the rest are taken for other months too. */
#define MAX_REFUTED 10

typedef struct Witness
{
	const Entry *own;
	int64 other; /* the id of the target's column */
} Witness;

typedef struct Twin
{
	uint64 identity; /* the key of Twins.sources */
	int count;
	Witness witnesses[MAX_WITNESSES + 1]; /* the most varied first */
} Twin;

typedef struct Twins
{
	HTAB *sources;
	int refuted;
} Twins;

typedef struct Hearing
{
	const SourceKey *key;
	const Entry *column;
	const Entry *own;
	const Entry *other;
	bool agrees;
} Hearing;

static bool
may_number_rows(const ColumnFacts *column)
{
	return column->is_unique && column_is_serial(column);
}

/* Two runs of numbers keep step in any tables. */
static bool
may_witness(const SourceKey *key, const Entry *own)
{
	return own != NULL && own->id != key->parts[0].entry->id &&
		   own->facts.distinct * log2(Max(own->facts.distinct, 1)) >=
			   LEAST_BITS &&
		   !(may_number_rows(&own->facts) && column_is_run(&own->facts));
}

static void
add_witness(Twin *twin, Witness witness)
{
	int place = twin->count;

	for (; place > 0 && twin->witnesses[place - 1].own->facts.distinct <
							witness.own->facts.distinct;
		 place--)
		twin->witnesses[place] = twin->witnesses[place - 1];
	twin->witnesses[place] = witness;
	twin->count = Min(twin->count + 1, MAX_WITNESSES);
}

static void
note_lookalike(Twins *twins, const SourceKey *key, const List *columns,
			   const Source *target)
{
	List *others = union_columns(target);
	const Partner *partners =
		align_columns(columns, list_length(columns), others);
	Twin twin = {.identity = source_identity(target->id)};

	for (int i = 0; i < list_length(columns); i++)
	{
		const Entry *own = ((const UnionColumn *) list_nth(columns, i))->entry;
		const UnionColumn *other = partners[i].grounds != BY_NOTHING
									   ? list_nth(others, partners[i].place)
									   : NULL;

		if (other != NULL && other->entry != NULL && may_witness(key, own) &&
			!columns_lie_apart(&own->facts, &other->entry->facts))
			add_witness(&twin, (Witness){own, other->entry->id});
	}
	if (twin.count > 0)
		*(Twin *) hash_search(twins->sources, &twin.identity, HASH_ENTER,
							  NULL) = twin;
}

Twins *
twins_find(const SourceKey *key)
{
	MemoryContext scratch;
	MemoryContext caller;
	Lookalikes *lookalikes;
	List *columns;
	Twins *twins;
	SourceId id;

	if (key->part_count > 1 || key->read.rows == NULL ||
		!may_number_rows(&key->parts[0].entry->facts))
		return NULL;
	columns = union_columns(key->source);
	lookalikes =
		lookalikes_find(key->catalog, key->source, columns, LOOKALIKES);
	twins = palloc0(sizeof(Twins));
	twins->sources = id_map_create("twins", sizeof(Twin));

	scratch = AllocSetContextCreate(CurrentMemoryContext, "lookalike",
									ALLOCSET_DEFAULT_SIZES);
	caller = MemoryContextSwitchTo(scratch);
	while (lookalikes_next(lookalikes, &id))
	{
		const Source *target = source_load(key->catalog, id);

		if (target != NULL)
			note_lookalike(twins, key, columns, target);
		MemoryContextReset(scratch);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
	return twins;
}

static const Twin *
twin_of(const SourceKey *key, const Entry *column)
{
	uint64 identity;

	if (key->twins == NULL || key->twins->refuted >= MAX_REFUTED ||
		!may_number_rows(&column->facts))
		return NULL;
	identity = source_identity(column->source);
	return hash_search(key->twins->sources, &identity, HASH_FIND, NULL);
}

bool
twins_may_number(const SourceKey *key, const Entry *column)
{
	return twin_of(key, column) != NULL;
}

/* The row has the rows compared, those that agree, and their values. */
static void
take_agreement(TupleTableSlot *row, void *state)
{
	Hearing *hearing = state;
	double compared = (double) DatumGetInt64(row->tts_values[0]);
	double agreeing = (double) DatumGetInt64(row->tts_values[1]);
	double values = (double) DatumGetInt64(row->tts_values[2]);

	hearing->agrees =
		agreeing >= LEAST_AGREEMENT * compared &&
		values * log2(hearing->own->facts.distinct) >= LEAST_BITS;
}

static void
hear_witness(void *state)
{
	Hearing *hearing = state;
	const SourceKey *key = hearing->key;
	Side *source = side_open(key->catalog, key->source->id, SOURCE_ALIAS);
	Side *target =
		side_open(key->catalog, hearing->column->source, TARGET_ALIAS);
	const char *keys_equal =
		key_condition_sql(key, source, target, &hearing->column, FORM_EXACT);
	const char *agrees =
		condition_sql(source, hearing->own, target, hearing->other);
	const char *own = side_values_sql(source, hearing->own);
	const char *other = side_values_sql(target, hearing->other);
	CatalogQuery query = {.handler = take_agreement, .state = hearing};

	side_sample_as(source, key->whole);
	query.sql = psprintf(
		"SELECT count(*), count(agreed), count(DISTINCT agreed COLLATE \"C\") "
		"FROM (SELECT CASE WHEN %1$s THEN (%2$s)::text END AS agreed FROM %4$s JOIN %5$s ON %6$s "
		"WHERE %2$s IS NOT NULL AND %3$s IS NOT NULL LIMIT " ROWS_COMPARED
		") joined",
		agrees, own, other, side_from_sql(source), side_from_sql(target),
		keys_equal);
	query_run(&query);
}

static const Entry *
column_with_id(const Source *target, int64 id)
{
	const ListCell *cell;

	foreach(cell, target->columns)
	{
		const SketchedColumn *column = lfirst(cell);

		if (column->status == ENTRY_USABLE && column->entry->id == id)
			return column->entry;
	}
	return NULL;
}

bool
twins_number(const SourceKey *key, const Source *target, const Entry *column)
{
	const Twin *twin = twin_of(key, column);
	Hearing hearing = {.key = key, .column = column};

	if (twin == NULL)
		return false;
	for (int i = 0; i < twin->count && !hearing.agrees; i++)
	{
		hearing.own = twin->witnesses[i].own;
		hearing.other = column_with_id(target, twin->witnesses[i].other);
		if (hearing.other != NULL && hearing.other != column &&
			query_attempt(hear_witness, &hearing, ATTEMPT_READ) != NULL)
			break;
	}
	key->twins->refuted = hearing.agrees ? 0 : key->twins->refuted + 1;
	return hearing.agrees;
}
