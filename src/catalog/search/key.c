/*
 * key.c
 *		The columns of a source that a caller wants to join on, and their
 *		values.
 *
 * The source is scanned once, however many targets are verified.
 */
#include "postgres.h"

#include <math.h>

#include "catalog/pg_type.h"
#include "lib/qunique.h"
#include "mb/pg_wchar.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

#include "catalog/join/lookup.h"
#include "catalog/join/plan.h"
#include "catalog/match/decision.h"
#include "catalog/search/key.h"
#include "catalog/source/list.h"
#include "compat.h"
#include "profile/fold.h"
#include "signature/hash.h"
#include "type/scalar.h"

#define KEYS_NAME "lshensemble_keys"

/* The sample is drawn a little short, so that the limit seldom cuts it. */
#define SAMPLE_FILL 0.9

#define ROUNDING 1e-9

typedef struct KeyScan
{
	SourceKey *key;
	Tuplestorestate *rows;
	TupleDesc description;
} KeyScan;

typedef struct JoinedCount
{
	int part_count;
	Lookup *lookup;
	bool is_loaded;
	MemoryContext each;
	CheckCount matched;
	int64 target_rows;
} JoinedCount;

static Seeker *
plain_seeker(const Entry *entry, Datum signature)
{
	Entry *copy = palloc(sizeof(Entry));
	Seeker *seeker;

	*copy = *entry;
	copy->signature = PointerGetDatum(PG_DETOAST_DATUM(signature));
	seeker = seeker_create(copy, sketch_open(copy->signature));
	seeker->placeholder_count = 0;
	return seeker;
}

static double
values_in(const PartValues *values)
{
	const Signature *head = &values->seeker->sketch.head;

	return Max((double) signature_cardinality(head->count, head->theta), 1);
}

/* A target may lack as many folded values as exact ones, of fewer. */
static void
set_need(KeyPart *part, double need)
{
	double ratio = values_in(&part->forms[FORM_EXACT]) /
				   values_in(&part->forms[FORM_LOOSE]);

	part->forms[FORM_EXACT].need = Max(need - ROUNDING, 0);
	part->forms[FORM_LOOSE].need =
		Max(1 - (1 - need) * Max(ratio, 1) - ROUNDING, 0);
}

SourceKey *
key_create(Catalog *catalog, const Source *source, List *names,
		   double threshold)
{
	SourceKey *key = palloc0(sizeof(SourceKey));

	key->catalog = catalog;
	key->source = source;
	key->threshold = threshold;
	key->confirmed = confirmed_joins(catalog);
	key->whole = source_columns(catalog, source, names, false);
	key->obstacle = entry_obstacle(key->whole);
	for (; key->part_count < key->whole->part_count; key->part_count++)
	{
		KeyPart *part = &key->parts[key->part_count];
		const Entry *entry = source_entry(
			catalog, source, key->whole->part_names[key->part_count]);

		for (const KeyPart *earlier = key->parts; earlier < part; earlier++)
			if (earlier->entry == entry)
				ereport(ERROR, (errcode(ERRCODE_DUPLICATE_COLUMN),
								errmsg("column \"%s\" is named twice",
									   entry->column_name)));
		part->entry = entry;
		part->forms[FORM_EXACT].seeker = plain_seeker(entry, entry->signature);
		part->forms[FORM_LOOSE].seeker =
			entry->loose != 0 ? plain_seeker(entry, entry->loose)
							  : part->forms[FORM_EXACT].seeker;
		set_need(part, threshold);
	}
	return key;
}

static void
take_key(TupleTableSlot *row, void *state)
{
	KeyScan *scan = state;

	if (scan->description == NULL)
		scan->description = CreateTupleDescCopy(row->tts_tupleDescriptor);
	scan->key->count++;
	scan->key->rows += DatumGetInt64(row->tts_values[1]);
	tuplestore_puttupleslot(scan->rows, row);
}

static void
scan_keys(void *state)
{
	KeyScan *scan = state;
	SourceKey *key = scan->key;
	Side *side = side_open(key->catalog, key->source->id, SOURCE_ALIAS);
	StringInfo values = makeStringInfo();
	StringInfo names = makeStringInfo();
	CatalogQuery query = {.handler = take_key, .state = scan};

	for (int i = 0; i < key->part_count; i++)
	{
		Operand *part = &key->read.parts[i];
		const char *comma = i > 0 ? ", " : "";

		*part = operand_of_part(side, key->whole, i);
		*part = operand_by_bytes(operand_facing(*part, *part));
		appendStringInfo(values, "%s%s AS k%d", comma, part->sql, i);
		appendStringInfo(names, "%sk%d", comma, i);
		part->sql = psprintf("keys.k%d", i);
	}
	side_sample_as(side, key->whole);
	query.sql = psprintf(
		"SELECT row_number() OVER () AS id, count(*) AS n, %1$s FROM (SELECT %2$s FROM %3$s) source "
		"WHERE ROW(%1$s) IS NOT NULL GROUP BY %1$s",
		names->data, values->data, side_from_sql(side));
	key->is_sampled = side->is_sampled;
	query_run(&query);
}

static void
take_sampled(TupleTableSlot *row, void *state)
{
	SourceKey *key = state;
	StringInfo utf8 = makeStringInfo();
	StringInfo folded = makeStringInfo();
	ScalarRule rule;

	scalar_rule(TEXTOID, &rule);
	for (int i = 0; i < key->part_count; i++)
	{
		KeyPart *part = &key->parts[i];
		StringInfo loose =
			part->entry->facts.kind == KIND_TEXT ? folded : utf8;

		resetStringInfo(utf8);
		resetStringInfo(folded);
		scalar_append(&rule, utf8, row->tts_values[i + 1]);
		profile_fold(folded, utf8->data, utf8->len);
		part->forms[FORM_EXACT].hashes[key->sample_count] =
			signature_hash(utf8->data, utf8->len);
		part->forms[FORM_LOOSE].hashes[key->sample_count] =
			signature_hash(loose->data, loose->len);
	}
	key->sample_rows[key->sample_count++] = DatumGetInt64(row->tts_values[0]);
	pfree(utf8->data);
	pfree(folded->data);
}

static int
compare_hashes(const void *a, const void *b)
{
	return (*(const uint64 *) a > *(const uint64 *) b) -
		   (*(const uint64 *) a < *(const uint64 *) b);
}

/* From a hash for each key to the distinct hashes. */
static void
index_hashes(PartValues *values, int count)
{
	uint64 *of_keys = values->hashes;

	values->hashes = palloc(count * sizeof(uint64));
	values->places = palloc(count * sizeof(uint16));
	memcpy(values->hashes, of_keys, count * sizeof(uint64));
	qsort(values->hashes, count, sizeof(uint64), compare_hashes);
	values->hash_count =
		(int) qunique(values->hashes, count, sizeof(uint64), compare_hashes);
	for (int i = 0; i < count; i++)
	{
		const uint64 *found =
			bsearch(&of_keys[i], values->hashes, values->hash_count,
					sizeof(uint64), compare_hashes);

		values->places[i] = (uint16) (found - values->hashes);
	}
	pfree(of_keys);
}

/* For each key, its number of rows and the text of each part. */
static char *
key_texts_sql(const SourceKey *key)
{
	StringInfo texts = makeStringInfo();

	for (int i = 0; i < key->part_count; i++)
		appendStringInfo(texts, ", %s::text",
						 operand_text_sql(key->read.parts[i]));
	return psprintf("SELECT n%s FROM " KEYS_NAME " AS keys", texts->data);
}

static void
sample_keys(SourceKey *key)
{
	CatalogQuery query = {
		.handler = take_sampled, .state = key, .rows = key->read.rows};

	for (int i = 0; i < key->part_count; i++)
		for (KeyForm form = 0; form < FORMS; form++)
			key->parts[i].forms[form].hashes =
				palloc(KEY_SAMPLE * sizeof(uint64));
	query.sql = psprintf(
		"%s WHERE hashint8(id) & 2147483647 < $1 * 2147483648 LIMIT %d",
		key_texts_sql(key), KEY_SAMPLE);
	query_add(
		&query, FLOAT8OID,
		Float8GetDatum(key->count <= KEY_SAMPLE
						   ? 1
						   : SAMPLE_FILL * KEY_SAMPLE / (double) key->count));
	query_run(&query);
	for (int i = 0; i < key->part_count; i++)
		for (KeyForm form = 0; form < FORMS; form++)
			index_hashes(&key->parts[i].forms[form], key->sample_count);
}

/*
 * A target can hold most of the keys with few of one part's values: those that
 * are in the most keys.
 */
static void
find_need(SourceKey *key, int part)
{
	CatalogQuery query = {
		.sql = psprintf(
			"SELECT count(*) FROM (SELECT sum(keys) OVER (ORDER BY keys DESC ROWS UNBOUNDED PRECEDING) - keys AS before "
			"FROM (SELECT count(*) AS keys FROM " KEYS_NAME
			" GROUP BY k%d) v) v WHERE before < $1",
			part),
		.rows = key->read.rows};
	Datum values;

	query_add(&query, INT8OID,
			  Int64GetDatum((int64) ceil(key->threshold * (double) key->count -
										 ROUNDING)));
	query_value(&query, &values);
	set_need(&key->parts[part],
			 Min((double) DatumGetInt64(values) /
					 values_in(&key->parts[part].forms[FORM_EXACT]),
				 key->threshold));
}

bool
key_read(SourceKey *key)
{
	KeyScan scan = {.key = key};
	ErrorData *error;

	if (key->obstacle != NULL)
		return true;
	scan.rows = tuplestore_begin_heap(false, false, work_mem);
	if ((error = query_attempt(scan_keys, &scan, ATTEMPT_READ)) != NULL)
		ReThrowError(error);
	if (key->count == 0)
	{
		tuplestore_end(scan.rows);
		return false;
	}
	key->read.rows = palloc0(sizeof(EphemeralNamedRelationData));
	key->read.rows->md.name = KEYS_NAME;
	key->read.rows->md.tupdesc = scan.description;
	key->read.rows->md.enrtype = ENR_NAMED_TUPLESTORE;
	key->read.rows->md.enrtuples = (double) key->count;
	key->read.rows->reldata = scan.rows;
	key->read.part_count = key->part_count;
	sample_keys(key);
	for (int i = 0; key->part_count > 1 && i < key->part_count; i++)
		find_need(key, i);
	return true;
}

void
key_end(SourceKey *key)
{
	if (key->read.rows != NULL)
		tuplestore_end(key->read.rows->reldata);
	key->read.rows = NULL;
}

JoinPlan *
key_join(const SourceKey *key, const Source *target,
		 const Entry *const *columns)
{
	JoinPlan *join = join_begin(key->catalog, key->source, false);
	JoinStep *step = step_create(join, target, NULL);
	List *names = NIL;

	for (int i = 0; i < key->part_count; i++)
		names = lappend(names,
						pstrdup(shape_part(join->shape, key->whole, i)->name));
	if (columns != NULL)
		step_set_key(step, columns, key->part_count);
	return join_add(join, step, names) ? join : NULL;
}

/* Before the target is read, it notes which keys to keep. */
static void
take_joined(TupleTableSlot *row, void *state)
{
	JoinedCount *count = state;
	MemoryContext caller = MemoryContextSwitchTo(count->each);
	KeyText parts[INDEX_MAX_KEYS];
	KeyText text;
	KeyMatch match;

	for (int i = 0; i < count->part_count; i++)
	{
		const char *part = row_text(row, i + 1);

		part = pg_server_to_any(part, (int) strlen(part), PG_UTF8);
		parts[i] = key_text(part, (int) strlen(part));
	}
	text = key_of_parts(makeStringInfo(), parts, count->part_count);
	if (!count->is_loaded)
		lookup_want(count->lookup, text);
	else if ((match = keys_match(count->lookup->keys, text, false)).tier <=
			 TIER_LOOSE)
	{
		count->matched.values++;
		count->matched.rows += DatumGetInt64(row->tts_values[0]);
		count->target_rows += match.key->row_count;
	}
	MemoryContextSwitchTo(caller);
	MemoryContextReset(count->each);
}

CheckCount
key_count_joined(const SourceKey *key, JoinPlan *join, int64 *target_rows)
{
	const JoinStep *step = linitial(join->steps);
	JoinedCount count = {
		.part_count = key->part_count,
		.lookup = lookup_begin(join, step),
		.each = AllocSetContextCreate(CurrentMemoryContext, "lshensemble row",
									  ALLOCSET_DEFAULT_SIZES)};
	CatalogQuery query = {.sql = key_texts_sql(key),
						  .handler = take_joined,
						  .state = &count,
						  .rows = key->read.rows};

	query_run(&query);
	lookup_load(count.lookup, join, step);
	count.is_loaded = true;
	query_run(&query);
	lookup_end(count.lookup);
	MemoryContextDelete(count.each);
	*target_rows = count.target_rows;
	return count.matched;
}

static KeyForm
key_part_form(const SourceKey *key, int part, const Entry *column,
			  KeyForm form)
{
	return columns_fold(&key->parts[part].entry->facts, &column->facts)
			   ? form
			   : FORM_EXACT;
}

char *
key_condition_sql(const SourceKey *key, Side *source, Side *target,
				  const Entry *const *columns, KeyForm form)
{
	StringInfo sql = makeStringInfo();

	for (int i = 0; i < key->part_count; i++)
		appendStringInfo(
			sql, "%s%s", i > 0 ? " AND " : "",
			equality_sql(key->catalog, operand_of_part(source, key->whole, i),
						 operand_of_part(target, columns[i], 0),
						 key_part_form(key, i, columns[i], form)));
	return sql->data;
}
