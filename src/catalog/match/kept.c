/*
 * kept.c
 *		Counts that are kept for as long as their sources do not change.
 */
#include "postgres.h"

#include "access/xact.h"
#include "catalog/pg_type.h"
#include "common/hashfn.h"
#include "miscadmin.h"
#include "storage/lmgr.h"
#include "utils/acl.h"
#include "utils/array.h"
#include "utils/hsearch.h"
#include "utils/memutils.h"

#include "catalog/match/kept.h"
#include "catalog/store/companion.h"

typedef struct KeptAnswer
{
	Question question; /* its identity is the key */
	int64 counts[KEPT_COUNTS];
	bool is_new;
} KeptAnswer;

typedef struct KeptCounts
{
	Oid table;
	HTAB *answers;
} KeptCounts;

static void
take_answer(TupleTableSlot *row, void *state)
{
	KeptCounts *kept = state;
	ArrayType *counts = DatumGetArrayTypeP(row->tts_values[2]);
	Question question = {DatumGetUInt64(row->tts_values[0]),
						 DatumGetUInt64(row->tts_values[1])};
	KeptAnswer *answer;

	if (ARR_HASNULL(counts) ||
		ArrayGetNItems(ARR_NDIM(counts), ARR_DIMS(counts)) != KEPT_COUNTS ||
		question.state == 0)
		return;
	answer = hash_search(kept->answers, &question.identity, HASH_ENTER, NULL);
	*answer = (KeptAnswer){.question = question};
	memcpy(answer->counts, ARR_DATA_PTR(counts), sizeof(answer->counts));
}

/*
 * Only the owner keeps counts: another role may see other rows.  A snapshot
 * that lasts would be older than the states.
 */
void
kept_begin(Catalog *catalog, bool asks_again)
{
	HASHCTL control = {.keysize = sizeof(uint64),
					   .entrysize = sizeof(KeptAnswer),
					   .hcxt = GetMemoryChunkContext(catalog)};
	Oid table = GetUserId() == catalog->owner && !IsolationUsesXactSnapshot()
					? companion_find(catalog, COMPANION_COUNTS, WARNING)
					: InvalidOid;
	CatalogQuery query = {.handler = take_answer};

	if (catalog->counts != NULL || (!OidIsValid(table) && !asks_again))
		return;
	query.state = catalog->counts =
		MemoryContextAlloc(control.hcxt, sizeof(KeptCounts));
	*catalog->counts = (KeptCounts){
		table, hash_create("lshensemble counts", 256, &control,
						   HASH_ELEM | HASH_BLOBS | HASH_CONTEXT)};
	if (!OidIsValid(table))
		return;
	query.sql = psprintf(
		"SELECT coalesce(question::int8, 0), coalesce(state::int8, 0), coalesce(answer::int8[], '{}') FROM %s",
		qualified_table_name(table));
	query_run(&query);
}

static uint64
hash_text(const char *text, uint64 seed)
{
	return hash_bytes_extended((const uint8 *) text, (int) strlen(text), seed);
}

/* Two columns may trade names, so their numbers count too. */
Question
kept_question(Catalog *catalog, const char *topic, const Entry *a,
			  const Entry *b)
{
	const Entry *entries[] = {a, b};
	Question question = {hash_text(topic, 0), 1};

	if (catalog->counts == NULL)
		return (Question){0};
	for (int i = 0; i < (b != NULL ? 2 : 1); i++)
	{
		const Entry *entry = entries[i];
		const char *state =
			OidIsValid(catalog->counts->table) && question.state != 0
				? entry_state(catalog, entry)
				: NULL;

		for (int part = 0; part < entry->part_count; part++)
			question.identity = hash_combine64(
				hash_combine64(question.identity,
							   entry_part_identity(entry, part)),
				entry->attributes[part]);
		question.state = state != NULL ? hash_text(state, question.state) : 0;
	}
	return question;
}

bool
kept_find(Catalog *catalog, Question question, int64 *counts)
{
	const KeptAnswer *answer =
		question.identity != 0
			? hash_search(catalog->counts->answers, &question.identity,
						  HASH_FIND, NULL)
			: NULL;

	if (answer == NULL || answer->question.state != question.state)
		return false;
	memcpy(counts, answer->counts, sizeof(answer->counts));
	return true;
}

void
kept_add(Catalog *catalog, Question question, const int64 *counts)
{
	KeptAnswer *answer;

	if (question.identity == 0)
		return;
	answer = hash_search(catalog->counts->answers, &question.identity,
						 HASH_ENTER, NULL);
	*answer =
		(KeptAnswer){.question = question, .is_new = question.state != 0};
	memcpy(answer->counts, counts, sizeof(answer->counts));
}

/* A table's counters may be ahead of the statement's snapshot. */
int
kept_query_flags(Question question)
{
	return question.state != 0 ? QUERY_LATEST : 0;
}

static void
write_answers(void *query)
{
	query_run(query);
}

void
kept_end(Catalog *catalog)
{
	const KeptCounts *kept = catalog->counts;
	ArrayBuildState *numbers = NULL;
	CatalogQuery query = {.flags = QUERY_VOLATILE};
	const KeptAnswer *answer;
	HASH_SEQ_STATUS scan;

	if (kept == NULL || !OidIsValid(kept->table) || XactReadOnly)
		return;
	hash_seq_init(&scan, kept->answers);
	while ((answer = hash_seq_search(&scan)) != NULL)
		for (int i = -2; answer->is_new && i < KEPT_COUNTS; i++)
			numbers = accumArrayResult(
				numbers,
				i == -2	  ? UInt64GetDatum(answer->question.identity)
				: i == -1 ? UInt64GetDatum(answer->question.state)
						  : Int64GetDatum(answer->counts[i]),
				false, INT8OID, CurrentMemoryContext);

	/* An answer is not made to wait for another session's. */
	if (numbers == NULL ||
		!ConditionalLockRelationOid(kept->table, ShareRowExclusiveLock))
		return;
	query.sql = psprintf(
		"INSERT INTO %s (question, state, answer) SELECT $1[i], $1[i + 1], $1[i + 2:i + %d] "
		"FROM generate_series(1, cardinality($1), %d) i "
		"ON CONFLICT (question) DO UPDATE SET state = excluded.state, answer = excluded.answer",
		qualified_table_name(kept->table), KEPT_COUNTS + 1, KEPT_COUNTS + 2);
	query_add(&query, INT8ARRAYOID,
			  makeArrayResult(numbers, CurrentMemoryContext));
	query_attempt(write_answers, &query, ATTEMPT_KEEP);
}
