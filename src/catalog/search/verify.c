/*
 * verify.c
 *		Settling containments exactly, by reading the rows.
 *
 * One scan of a source counts the rows of each value, for all of its checks.
 * Those values are then joined to each target, and the planner chooses between
 * the target's index and hashing the smaller side.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

#include "catalog/search/rows.h"
#include "catalog/search/verify.h"
#include "compat.h"

/* So many keys of the most columns still fit in a select list. */
#define MAX_BATCH 48

/* Up to here a double holds every whole number. */
#define EXACT_DOUBLE 9007199254740992.0

typedef struct Batch
{
	const Catalog *catalog;
	Check *const *checks;
	int count;
	bool is_sample;
} Batch;

/* The SQL for one check.  A source's values are v<set>_1, v<set>_2, ... */
typedef struct Sides
{
	char *values;	  /* each with its name */
	char *names;	  /* with commas between them */
	char *target;	  /* a subquery with the columns w1, w2, ... */
	char *equalities; /* between the two */
} Sides;

typedef struct Samples
{
	const Catalog *catalog;
	const Check *check;
	const int32 *limit;
	ArrayType *matched;
	ArrayType *unmatched;
} Samples;

typedef struct Uniqueness
{
	const Catalog *catalog;
	const Entry *entry;
	bool is_unique;
} Uniqueness;

static bool
is_exact_number(Oid type)
{
	return type == INT2OID || type == INT4OID || type == INT8OID ||
		   type == NUMERICOID;
}

/* Whether = on the two is the same as on their canonical texts. */
static bool
compare_as_they_are(Oid a, Oid b)
{
	return (is_exact_number(a) && is_exact_number(b)) ||
		   (a == b &&
			(a == OIDOID || a == UUIDOID || a == BYTEAOID || a == DATEOID ||
			 a == TIMESTAMPOID || a == TIMESTAMPTZOID));
}

static bool
is_plain_text(const TableColumn *column)
{
	return (column->type == TEXTOID || column->type == VARCHAROID) &&
		   !column_collates_loosely(column);
}

static const char *
canonical_sql(const Catalog *catalog, const TableColumn *column)
{
	if (is_plain_text(column))
		return psprintf("%s::text COLLATE \"default\"", column->value_sql);
	return psprintf("%s.lshensemble_canonical_text(%s) COLLATE \"default\"",
					catalog->extension, column->value_sql);
}

/* The target stays as it is where it can, so that its index serves. */
static void
check_operands(const Catalog *catalog, const Entry *source,
			   const Entry *target, int part, const char **source_sql,
			   const char **target_sql)
{
	TableColumn from = entry_part(source, part);
	TableColumn to = entry_part(target, part);
	bool as_is = compare_as_they_are(from.type, to.type);

	*source_sql = as_is ? from.value_sql : canonical_sql(catalog, &from);
	*target_sql = as_is || is_plain_text(&to) ? to.value_sql
											  : canonical_sql(catalog, &to);
}

static Sides
write_sides(const Catalog *catalog, const Check *check, int set)
{
	StringInfo values = makeStringInfo();
	StringInfo names = makeStringInfo();
	StringInfo columns = makeStringInfo();
	StringInfo equalities = makeStringInfo();

	for (int i = 1; i <= check->source->part_count; i++)
	{
		const char *comma = i > 1 ? ", " : "";
		const char *source;
		const char *target;

		check_operands(catalog, check->source, check->target, i - 1, &source,
					   &target);
		appendStringInfo(values, "%s%s AS v%d_%d", comma, source, set, i);
		appendStringInfo(names, "%sv%d_%d", comma, set, i);
		appendStringInfo(columns, "%s%s AS w%d", comma, target, i);
		appendStringInfo(equalities, "%sv%d_%d = w%d", i > 1 ? " AND " : "",
						 set, i, i);
	}
	return (Sides){
		values->data, names->data,
		psprintf("(SELECT %s FROM %s target) target", columns->data,
				 entries_from_sql(catalog, &check->target, 1, NULL)),
		equalities->data};
}

static char *
counts_sql(const Catalog *catalog, const Check *check, const Sides *sides)
{
	ValueKind kind = entry_part(check->source, 0).kind;
	const char *excused =
		check->source->part_count == 1 &&
				(kind_is_number(kind) || kind == KIND_TEXT)
			? psprintf(
				  "%s.lshensemble_canonical_text(%s) IN " PLACEHOLDERS_SQL,
				  catalog->extension, sides->names)
			: "false";

	return psprintf("count(*), coalesce(sum(n), 0)::int8, "
					"count(*) FILTER (WHERE %1$s), "
					"coalesce(sum(n) FILTER (WHERE %1$s), 0)::int8",
					excused);
}

static void
append_check(StringInfo sql, const Batch *batch, int place, const Sides *sides)
{
	char *counts = counts_sql(batch->catalog, batch->checks[place], sides);

	appendStringInfo(
		sql,
		"%s SELECT %d, * FROM (SELECT %s FROM source WHERE ROW(%s) IS NOT NULL) a, "
		"(SELECT %s, coalesce(sum(hits), 0)::int8 FROM (SELECT %s, n, count(*) AS hits "
		"FROM source JOIN %s ON %s GROUP BY %s, n) matches) m",
		place > 0 ? " UNION ALL" : "", place, counts, sides->names, counts,
		sides->names, sides->target, sides->equalities, sides->names);
}

/* Checks that read the same values share a grouping set. */
static int
grouping_set_of(const Batch *batch, int place, const Sides *sides)
{
	for (int set = 0; set < place; set++)
		if (entry_same_columns(batch->checks[set]->source,
							   batch->checks[place]->source) &&
			strcmp(sides[set].values,
				   write_sides(batch->catalog, batch->checks[place], set)
					   .values) == 0)
			return set;
	return place;
}

/* OFFSET keeps two sets that share a column apart. */
static char *
batch_sql(Batch *batch)
{
	const Entry *sources[MAX_BATCH];
	Sides sides[MAX_BATCH];
	StringInfo values = makeStringInfo();
	StringInfo names = makeStringInfo();
	StringInfo sets = makeStringInfo();
	StringInfo checks = makeStringInfo();
	bool several = false;

	for (int i = 0; i < batch->count; i++)
	{
		int set = grouping_set_of(batch, i, sides);

		sources[i] = batch->checks[i]->source;
		sides[i] = write_sides(batch->catalog, batch->checks[i], set);
		append_check(checks, batch, i, &sides[i]);
		if (set < i)
			continue;
		several = i > 0;
		appendStringInfo(values, "%s%s", several ? ", " : "", sides[i].values);
		appendStringInfo(names, "%s, ", sides[i].names);
		appendStringInfo(sets, "%s(%s)", several ? ", " : "", sides[i].names);
	}
	return psprintf(
		"WITH source AS MATERIALIZED (SELECT %scount(*) AS n FROM "
		"(SELECT %s FROM %s source%s) source GROUP BY GROUPING SETS (%s)) %s",
		names->data, values->data,
		entries_from_sql(batch->catalog, sources, batch->count,
						 &batch->is_sample),
		several ? " OFFSET 0" : "", sets->data, checks->data);
}

static CheckCount
count_at(const TupleTableSlot *row, int column)
{
	return (CheckCount){DatumGetInt64(row->tts_values[column]),
						DatumGetInt64(row->tts_values[column + 1])};
}

static CheckCount
less(CheckCount a, CheckCount b)
{
	return (CheckCount){a.values - b.values, a.rows - b.rows};
}

static void
take_counts(TupleTableSlot *row, void *state)
{
	const Batch *batch = state;
	Check *check = batch->checks[DatumGetInt32(row->tts_values[0])];
	CheckCount matched = count_at(row, 5);

	check->all = count_at(row, 1);
	check->placeholders = less(count_at(row, 3), count_at(row, 7));
	check->orphans = less(less(check->all, matched), check->placeholders);
	check->target_rows = DatumGetInt64(row->tts_values[9]);
	check->is_read = true;
	check->is_sample = batch->is_sample;
	check->measure = measure_exact(
		(double) matched.values /
			(double) Max(matched.values + check->orphans.values, 1),
		!batch->is_sample);
}

static void
read_batch(void *state)
{
	CatalogQuery query = {
		.sql = batch_sql(state), .handler = take_counts, .state = state};

	query_run(&query);
}

/* After an error each is tried alone, so that one target spoils no other. */
static void
attempt_batch(const Catalog *catalog, Check *const *checks, int count)
{
	MemoryContext scratch = AllocSetContextCreate(
		CurrentMemoryContext, "verification", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);
	Batch batch = {catalog, checks, count, false};
	ErrorData *error = query_attempt(read_batch, &batch, ATTEMPT_READ);

	if (error != NULL && count == 1)
		ereport(WARNING,
				(errmsg("could not verify %s.%s against %s.%s: %s",
						entry_source_name(checks[0]->source),
						checks[0]->source->column_name,
						entry_source_name(checks[0]->target),
						checks[0]->target->column_name, error->message)));
	for (int i = 0; error != NULL && count > 1 && i < count; i++)
		if (!checks[i]->is_read)
			attempt_batch(catalog, &checks[i], 1);
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}

void
checks_read(Catalog *catalog, Check *const *checks, int count)
{
	Check *batch[MAX_BATCH];
	int filled = 0;

	if (count == 0 || entry_unreadable(checks[0]->source) != NULL)
		return;
	for (int i = 0; i < count; i++)
	{
		if (checks[i]->source->part_count == checks[i]->target->part_count &&
			entry_unreadable(checks[i]->target) == NULL)
			batch[filled++] = checks[i];
		if (filled == MAX_BATCH || (filled > 0 && i == count - 1))
		{
			attempt_batch(catalog, batch, filled);
			filled = 0;
		}
	}
}

double
check_row_containment(const Check *check)
{
	int64 rows = check->all.rows - check->placeholders.rows;

	return (double) (rows - check->orphans.rows) / (double) Max(rows, 1);
}

/* A large table's counters lag, so only a checksum vouches for its rows. */
static bool
is_as_sketched(Catalog *catalog, const Entry *entry)
{
	return entry->id != 0 && !entry->facts.is_sample &&
		   entry->source_state != NULL &&
		   (entry->facts.is_untyped ||
			strncmp(entry->source_state, "rows ", strlen("rows ")) == 0) &&
		   entry_staleness(catalog, entry) == STALE_NO;
}

/* The commonest reference: integers within a key that has no gaps. */
static bool
lies_in_full_range(const ColumnFacts *source, const ColumnFacts *target)
{
	return source->kind == KIND_INTEGER && target->kind == KIND_INTEGER &&
		   !source->is_untyped && source->has_range && target->has_range &&
		   column_is_declared_key(target) && target->least > -EXACT_DOUBLE &&
		   target->greatest < EXACT_DOUBLE &&
		   target->distinct == column_width(target) &&
		   source->least >= target->least &&
		   source->greatest <= target->greatest;
}

/* Release 1.0 took some columns with fractions for whole numbers. */
static bool
is_surely_whole(const Entry *entry)
{
	return entry->type_name != NULL &&
		   (strcmp(entry->type_name, "integer") == 0 ||
			strcmp(entry->type_name, "bigint") == 0 ||
			strcmp(entry->type_name, "smallint") == 0);
}

bool
check_is_proven(Catalog *catalog, Check *check, bool with_counts)
{
	const Entry *source = check->source;
	const Entry *target = check->target;
	bool in_range = lies_in_full_range(&source->facts, &target->facts) &&
					is_surely_whole(source) && is_surely_whole(target);

	if (!in_range && (with_counts || !check->measure.is_complete))
		return false;
	if (!is_as_sketched(catalog, source) || !is_as_sketched(catalog, target))
		return false;
	check->measure =
		measure_exact(in_range ? 1 : check->measure.containment, true);
	return true;
}

static void
read_uniqueness(void *state)
{
	Uniqueness *answer = state;
	char *values = entry_values_sql(answer->entry);
	CatalogQuery query = {
		.sql = psprintf(
			"SELECT true FROM %s source WHERE ROW(%s) IS NOT NULL "
			"GROUP BY %s HAVING count(*) > 1 LIMIT 1",
			entries_from_sql(answer->catalog, &answer->entry, 1, NULL), values,
			values)};
	Datum repeats;

	answer->is_unique = !query_value(&query, &repeats);
}

bool
entry_verify_unique(Catalog *catalog, const Entry *entry)
{
	Uniqueness answer = {catalog, entry, entry->facts.is_unique};
	ErrorData *error;

	if (entry_unreadable(entry) != NULL ||
		(is_as_sketched(catalog, entry) &&
		 (column_is_declared_key(&entry->facts) || !entry->facts.is_unique ||
		  sketch_open(entry->signature).head.theta == HASH_LIMIT)))
		return answer.is_unique;
	error = query_attempt(read_uniqueness, &answer, ATTEMPT_READ);
	if (error != NULL)
		ereport(WARNING, (errmsg("could not verify that %s.%s is unique: %s",
								 entry_source_name(entry), entry->column_name,
								 error->message)));
	return answer.is_unique;
}

static void
keep_samples(TupleTableSlot *row, void *state)
{
	Samples *samples = state;

	samples->matched = DatumGetArrayTypePCopy(row->tts_values[0]);
	samples->unmatched = DatumGetArrayTypePCopy(row->tts_values[1]);
}

static void
read_samples(void *state)
{
	Samples *samples = state;
	const Check *check = samples->check;
	Sides sides = write_sides(samples->catalog, check, 0);
	StringInfo shown = makeStringInfo();
	CatalogQuery query = {.handler = keep_samples, .state = state};

	for (int i = 1; i <= check->source->part_count; i++)
		appendStringInfo(shown, ", %s.lshensemble_canonical_text(v0_%d)",
						 samples->catalog->extension, i);
	query.sql = psprintf(
		"WITH source AS MATERIALIZED (SELECT DISTINCT * FROM (SELECT %1$s FROM %2$s source) source "
		"WHERE ROW(%3$s) IS NOT NULL), "
		"matched AS MATERIALIZED (SELECT DISTINCT %3$s FROM source JOIN %4$s ON %5$s) "
		"SELECT ARRAY(SELECT concat_ws(', '%6$s) FROM matched ORDER BY %3$s LIMIT $1), "
		"ARRAY(SELECT concat_ws(', '%6$s) FROM (TABLE source EXCEPT TABLE matched) u "
		"ORDER BY %3$s LIMIT $1)",
		sides.values,
		entries_from_sql(samples->catalog, &check->source, 1, NULL),
		sides.names, sides.target, sides.equalities, shown->data);
	if (samples->limit != NULL)
		query_add(&query, INT4OID, Int32GetDatum(*samples->limit));
	else
		query_add_pointer(&query, INT4OID, NULL);
	query_run(&query);
}

void
check_samples(Catalog *catalog, const Check *check, const int32 *limit,
			  ArrayType **matched, ArrayType **unmatched)
{
	Samples samples = {.catalog = catalog, .check = check, .limit = limit};
	ErrorData *error = query_attempt(read_samples, &samples, ATTEMPT_READ);

	if (error != NULL)
		ReThrowError(error);
	*matched = samples.matched;
	*unmatched = samples.unmatched;
}
