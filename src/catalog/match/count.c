/*
 * count.c
 *		The exact count of a match, by reading the rows.
 *
 * One scan of a source counts the rows of each value, for all of its checks.
 * Those values are then joined to each target, and the planner chooses between
 * the target's index and hashing the smaller side.  Where both are in one
 * other database the query runs there, and only the counts come back.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

#include "catalog/match/count.h"
#include "catalog/match/kept.h"
#include "compat.h"
#include "file/encoding.h"

/*
 * The checks that share one grouping of the source.  Each goes through the
 * groups of all, so more than these would take quadratic time.
 */
#define MAX_GROUPED 32

/* Up to here a double holds every whole number. */
#define EXACT_DOUBLE 9007199254740992.0

/* The answer to a check.  "Excused" are the placeholders among them. */
enum
{
	COUNT_VALUES,
	COUNT_ROWS,
	COUNT_EXCUSED_VALUES,
	COUNT_EXCUSED_ROWS,
	COUNT_MATCHED, /* the first two again, of those that the target has */
	COUNT_MATCHED_EXCUSED = COUNT_MATCHED + 2,
	COUNT_TARGET_ROWS = COUNT_MATCHED_EXCUSED + 2
};

/* A check that has to be read. */
typedef struct PendingCheck
{
	Check *check;
	Question question;
	Side *target;
	int set; /* checks that read the same values share a grouping set */
	const char *values_sql;
	Operand parts[FLEXIBLE_ARRAY_MEMBER];
} PendingCheck;

typedef struct CheckBatch
{
	Side *source;
	PendingCheck **pending;
	int count;
} CheckBatch;

typedef struct Samples
{
	Catalog *catalog;
	const Check *check;
	int32 limit;
	ArrayType *matched;
	ArrayType *unmatched;
} Samples;

/* A question on the columns of one source, whose answer is one number. */
typedef struct GroupQuestion
{
	Catalog *catalog;
	const Entry *entry;
	int max_bytes; /* 0 to compare as keys do, and ask only for repeats */
	int64 answer[KEPT_COUNTS];
} GroupQuestion;

/* An operand that stands for the same as another, under a new name. */
static Operand
renamed(Operand operand, const char *name)
{
	operand.sql = name;
	return operand;
}

/* The source's side of each part, as it is grouped and then compared. */
static Operand
grouped_operand(Side *source, const Check *check, Side *target, int part)
{
	return operand_by_bytes(
		operand_facing(operand_of_values(source, check->source, part),
					   operand_of_part(target, check->target, part)));
}

/* What follows JOIN, to meet values that grouped_operand has prepared. */
static char *
target_join_sql(Side *source, const Check *check, Side *target,
				const Operand *values)
{
	StringInfo equalities = makeStringInfo();

	for (int i = 0; i < check->source->part_count; i++)
	{
		Operand to =
			operand_facing(operand_of_part(target, check->target, i),
						   operand_of_values(source, check->source, i));

		appendStringInfo(
			equalities, "%s%s = %s", i > 0 ? " AND " : "", values[i].sql,
			to.column.collates_loosely ? operand_by_bytes(to).sql : to.sql);
	}
	return psprintf("%s ON %s", side_from_sql(target), equalities->data);
}

static char *
operands_sql(const Operand *operands, int count)
{
	StringInfo sql = makeStringInfo();

	for (int i = 0; i < count; i++)
		appendStringInfo(sql, "%s%s", i > 0 ? ", " : "", operands[i].sql);
	return sql->data;
}

/* Each of the keys that match, with its rows `n` and the target's `hits`. */
static char *
matches_sql(const char *keys, const Operand *parts, int count,
			const char *join)
{
	return psprintf(
		"(SELECT %1$s, keys.n, count(*) AS hits FROM %2$s AS keys JOIN %3$s GROUP BY %1$s, keys.n) AS keys",
		operands_sql(parts, count), keys, join);
}

static void
append_check(StringInfo sql, const CheckBatch *batch, int place)
{
	const PendingCheck *pending = batch->pending[place];
	int count = pending->check->source->part_count;
	Operand values[INDEX_MAX_KEYS] = {0};
	const char *excused = NULL;
	char *counts;

	for (int i = 0; i < count; i++)
		values[i] = renamed(pending->parts[i],
							psprintf("keys.v%d_%d", pending->set, i));
	if (count == 1)
		excused = placeholder_sql(values[0], false);
	counts = psprintf(
		"count(*), coalesce(sum(n), 0)::int8, count(*) FILTER (WHERE %1$s), coalesce(sum(n) FILTER (WHERE %1$s), 0)::int8",
		excused != NULL ? excused : "false");
	appendStringInfo(
		sql,
		"SELECT %d::int8, * FROM (SELECT %s FROM grouped AS keys WHERE ROW(%s) IS NOT NULL) a, "
		"(SELECT %s, coalesce(sum(hits), 0)::int8 FROM %s) m",
		place, counts, operands_sql(values, count), counts,
		matches_sql("grouped", values, count,
					target_join_sql(batch->source, pending->check,
									pending->target, values)));
}

/*
 * The checks from `first` up to `end`.  OFFSET keeps apart two sets that share
 * a column.
 */
static void
append_group(StringInfo sql, const CheckBatch *batch, int first, int end,
			 const char *from)
{
	StringInfo values = makeStringInfo();
	StringInfo names = makeStringInfo();
	StringInfo sets = makeStringInfo();
	int set_count = 0;

	for (int i = first; i < end; i++)
	{
		PendingCheck *pending = batch->pending[i];

		for (pending->set = first;
			 strcmp(batch->pending[pending->set]->values_sql,
					pending->values_sql) != 0;)
			pending->set++;
		if (pending->set < i)
			continue;
		appendStringInfoString(sets, set_count++ > 0 ? ", (" : "(");
		for (int part = 0; part < pending->check->source->part_count; part++)
		{
			appendStringInfo(values, "%s%s AS v%d_%d",
							 values->len > 0 ? ", " : "",
							 pending->parts[part].sql, i, part);
			appendStringInfo(names, "v%d_%d, ", i, part);
			appendStringInfo(sets, "%sv%d_%d", part > 0 ? ", " : "", i, part);
		}
		appendStringInfoChar(sets, ')');
	}
	appendStringInfo(
		sql,
		"(WITH grouped AS MATERIALIZED (SELECT %scount(*) AS n FROM (SELECT %s FROM %s%s) source GROUP BY GROUPING SETS (%s)) ",
		names->data, values->data, from, set_count > 1 ? " OFFSET 0" : "",
		sets->data);
	for (int i = first; i < end; i++)
	{
		appendStringInfoString(sql, i > first ? " UNION ALL " : "");
		append_check(sql, batch, i);
	}
	appendStringInfoChar(sql, ')');
}

/* For several groupings, the one scan of the source is put aside first. */
static char *
batch_sql(const CheckBatch *batch)
{
	Side *source = batch->source;
	const char *from = side_from_sql(source);
	StringInfo sql = makeStringInfo();

	if (batch->count > MAX_GROUPED)
	{
		appendStringInfoString(sql, "WITH scanned AS MATERIALIZED (SELECT ");
		for (int place = -1, listed = 0;
			 (place = bms_next_member(source->used, place)) >= 0;)
			appendStringInfo(
				sql, "%s%s", listed++ > 0 ? ", " : "",
				side_column_sql(source, &source->shape->columns[place]));
		appendStringInfo(sql, " FROM %s) ", from);
		from = psprintf("scanned AS %s", source->alias);
	}
	appendStringInfoString(sql, "SELECT * FROM (");
	for (int first = 0; first < batch->count; first += MAX_GROUPED)
	{
		appendStringInfoString(sql, first > 0 ? " UNION ALL " : "");
		append_group(sql, batch, first, Min(first + MAX_GROUPED, batch->count),
					 from);
	}
	appendStringInfoString(sql, ") checks");
	return sql->data;
}

static CheckCount
count_at(const int64 *counts, int place)
{
	return (CheckCount){counts[place], counts[place + 1]};
}

static CheckCount
less(CheckCount a, CheckCount b)
{
	return (CheckCount){a.values - b.values, a.rows - b.rows};
}

/* In the order in which they are kept. */
static void
apply_counts(Check *check, const int64 *kept)
{
	int64 matched;

	check->all = count_at(kept, 0);
	check->placeholders = count_at(kept, 2);
	check->orphans = count_at(kept, 4);
	check->target_rows = kept[6];
	check->is_sample = kept[7] != 0;
	check->is_read = true;
	matched =
		check->all.values - check->placeholders.values - check->orphans.values;
	check->measure = measure_exact(
		(double) matched / (double) Max(matched + check->orphans.values, 1),
		!check->is_sample);
	check->measure.is_known = check->all.values > 0;
}

/* The row starts with the check's place in the batch. */
static void
take_counts(const int64 *row, void *state)
{
	const CheckBatch *batch = state;
	const int64 *counts = row + 1;
	CheckCount all = count_at(counts, COUNT_VALUES);
	CheckCount excused = less(count_at(counts, COUNT_EXCUSED_VALUES),
							  count_at(counts, COUNT_MATCHED_EXCUSED));
	CheckCount orphans =
		less(less(all, count_at(counts, COUNT_MATCHED)), excused);
	int64 kept[KEPT_COUNTS] = {all.values,
							   all.rows,
							   excused.values,
							   excused.rows,
							   orphans.values,
							   orphans.rows,
							   counts[COUNT_TARGET_ROWS],
							   batch->source->is_sampled};

	if (row[0] < 0 || row[0] >= batch->count)
		return;
	apply_counts(batch->pending[row[0]]->check, kept);
	kept_add(batch->source->shape->catalog, batch->pending[row[0]]->question,
			 kept);
}

static void
read_batch(void *state)
{
	CheckBatch *batch = state;
	CatalogQuery query = {0};

	batch->source->used = NULL;
	for (int i = 0; i < batch->count; i++)
	{
		PendingCheck *pending = batch->pending[i];
		int count = pending->check->source->part_count;

		for (int part = 0; part < count; part++)
			pending->parts[part] = grouped_operand(
				batch->source, pending->check, pending->target, part);
		pending->values_sql = operands_sql(pending->parts, count);
		query.flags |= kept_query_flags(pending->question);
	}
	query.sql = batch_sql(batch);
	side_count(batch->source, &query, take_counts, batch);
}

static void
warn_unverified(const Check *check, const ErrorData *error)
{
	ereport(WARNING,
			(errmsg("%s", file_for_client(psprintf(
							  "could not verify %s.%s against %s.%s: %s",
							  entry_source_name(check->source),
							  check->source->column_name,
							  entry_source_name(check->target),
							  check->target->column_name, error->message)))));
}

/*
 * After an error each half is tried alone, so that one target spoils no other.
 */
static void
attempt_batch(Side *source, PendingCheck **pending, int count)
{
	CheckBatch batch = {source, pending, count};
	const ErrorData *error =
		count > 0 ? query_attempt(read_batch, &batch, ATTEMPT_READ) : NULL;

	if (error != NULL && count == 1)
		warn_unverified(pending[0]->check, error);
	else if (error != NULL)
	{
		attempt_batch(source, pending, count / 2);
		attempt_batch(source, pending + count / 2, count - count / 2);
	}
}

/* What is being opened, for query_attempt. */
typedef struct SideOpening
{
	Catalog *catalog;
	const Entry *entry;
	const char *alias;
	Side *side;
} SideOpening;

static void
open_side(void *state)
{
	SideOpening *opening = state;

	opening->side =
		side_open(opening->catalog, opening->entry->source, opening->alias);
}

/* NULL, with a warning about the check, if that fails. */
static Side *
try_to_open(Catalog *catalog, const Check *check, const Entry *entry,
			const char *alias)
{
	SideOpening opening = {catalog, entry, alias, NULL};
	const ErrorData *error = query_attempt(open_side, &opening, ATTEMPT_READ);

	if (error != NULL)
		warn_unverified(check, error);
	return opening.side;
}

static bool
can_read(Catalog *catalog, const Entry *entry)
{
	return entry_obstacle(entry) == NULL && entry_answers(catalog, entry);
}

/* NULL if it is answered already, or cannot be. */
static PendingCheck *
make_pending(Catalog *catalog, Check *check)
{
	PendingCheck *pending;
	Question question;
	int64 kept[KEPT_COUNTS];

	if (check->source->part_count != check->target->part_count ||
		!can_read(catalog, check->target))
		return NULL;
	question = kept_question(
		catalog,
		psprintf("check %.0f%s",
				 check->source->facts.is_sample ? check->source->facts.rows
												: 0,
				 check->source->type_column != NULL
					 ? types_sql(check->source, check->source->type_column)
					 : ""),
		check->source, check->target);
	if (kept_find(catalog, question, kept))
	{
		apply_counts(check, kept);
		return NULL;
	}
	pending = palloc(offsetof(PendingCheck, parts) +
					 check->source->part_count * sizeof(Operand));
	*pending = (PendingCheck){.check = check, .question = question};
	return pending;
}

/* Those that can be counted in the source's own database come first. */
static void
read_pending(Catalog *catalog, List *all)
{
	const Check *first = ((const PendingCheck *) linitial(all))->check;
	Side *source = try_to_open(catalog, first, first->source, "source");
	PendingCheck **ordered = palloc(list_length(all) * sizeof(PendingCheck *));
	const PendingCheck *last = NULL;
	int at_home = 0;
	int here = list_length(all);
	ListCell *cell;

	if (source == NULL)
		return;
	foreach(cell, all)
	{
		PendingCheck *pending = lfirst(cell);
		const Entry *target = pending->check->target;

		pending->target =
			last != NULL && entry_same_source(last->check->target, target)
				? side_of(last->target->shape, "target")
				: try_to_open(catalog, pending->check, target, "target");
		if (pending->target == NULL)
			continue;
		last = pending;
		side_sample_as(source, pending->check->source);
		pending->target->at_home =
			shapes_count_together(source->shape, pending->target->shape);
		source->at_home = pending->target->at_home;

		/* Its elements would multiply the rows of any other column. */
		if (entry_element_kind(pending->check->source) != KIND_NONE)
			attempt_batch(source, &pending, 1);
		else
			ordered[pending->target->at_home ? at_home++ : --here] = pending;
	}
	source->at_home = true;
	attempt_batch(source, ordered, at_home);
	source->at_home = false;
	attempt_batch(source, ordered + here, list_length(all) - here);
}

void
checks_read(Catalog *catalog, Check *const *checks, int count)
{
	MemoryContext scratch;
	MemoryContext caller;
	List *pending = NIL;

	if (count == 0 || !can_read(catalog, checks[0]->source))
		return;
	scratch = AllocSetContextCreate(CurrentMemoryContext, "verification",
									ALLOCSET_DEFAULT_SIZES);
	caller = MemoryContextSwitchTo(scratch);
	for (int i = 0; i < count; i++)
	{
		PendingCheck *one = make_pending(catalog, checks[i]);

		if (one != NULL)
			pending = lappend(pending, one);
	}
	if (pending != NIL)
		read_pending(catalog, pending);
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}

double
check_row_containment(const Check *check)
{
	int64 rows = check->all.rows - check->placeholders.rows;

	return (double) (rows - check->orphans.rows) / (double) Max(rows, 1);
}

/* The commonest reference: integers within a key that has no gaps. */
static bool
lies_in_full_range(const ColumnFacts *source, const ColumnFacts *target)
{
	return source->kind == KIND_INTEGER && target->kind == KIND_INTEGER &&
		   source->has_range && target->has_range &&
		   column_is_declared_key(target) && target->least > -EXACT_DOUBLE &&
		   target->greatest < EXACT_DOUBLE &&
		   target->distinct == column_width(target) &&
		   source->least >= target->least &&
		   source->greatest <= target->greatest;
}

/* A column of another type may have been taken for whole numbers in error. */
static bool
is_surely_whole(const Entry *entry)
{
	return entry->has_declared_type && entry->type_name != NULL &&
		   (strcmp(entry->type_name, "integer") == 0 ||
			strcmp(entry->type_name, "bigint") == 0 ||
			strcmp(entry->type_name, "smallint") == 0);
}

static bool
is_proven_empty(Catalog *catalog, Check *check)
{
	const Entry *source = check->source;

	/* A list counts no values, and a column that was not sketched no rows. */
	if (source->sketched_at == DT_NOBEGIN || source->facts.is_sample ||
		(source->facts.rows > 0 &&
		 (source->id == 0 || source->skipped != NULL ||
		  source->value_count > 0)) ||
		!entry_is_current(catalog, source))
		return false;
	check->measure = (Measure){.upper = 1, .is_verified = true};
	return true;
}

bool
check_is_proven(Catalog *catalog, Check *check, bool with_counts)
{
	const Entry *source = check->source;
	const Entry *target = check->target;
	bool in_range = lies_in_full_range(&source->facts, &target->facts) &&
					is_surely_whole(source) && is_surely_whole(target);

	if (source->signature == 0)
		return is_proven_empty(catalog, check);
	if (!in_range && (with_counts || !check->measure.is_complete))
		return false;
	if (!entry_is_current(catalog, source) ||
		!entry_is_current(catalog, target))
		return false;
	check->measure =
		measure_exact(in_range ? 1 : check->measure.containment, true);
	return true;
}

static void
take_answer(const int64 *counts, void *state)
{
	((GroupQuestion *) state)->answer[0] = counts[0];
}

static void
ask_of_groups(void *state)
{
	GroupQuestion *asked = state;
	const Entry *entry = asked->entry;
	Question question = kept_question(
		asked->catalog, psprintf("groups %d", asked->max_bytes), entry, NULL);
	CatalogQuery query = {.flags = kept_query_flags(question)};
	Operand parts[INDEX_MAX_KEYS];
	const char *values;
	Side *side;

	if (kept_find(asked->catalog, question, asked->answer))
		return;
	side = side_open(asked->catalog, entry->source, "source");
	side->at_home = side->shape->counts_at_home;
	for (int i = 0; i < entry->part_count; i++)
	{
		parts[i] = operand_of_part(side, entry, i);
		if (asked->max_bytes == 0)
			parts[i] = operand_by_bytes(operand_facing(parts[i], parts[i]));
	}
	values = operands_sql(parts, entry->part_count);
	query.sql = psprintf(
		"SELECT CASE WHEN count(*) > 1 THEN 1 ELSE 2 END::int8 FROM %2$s WHERE ROW(%1$s) IS NOT NULL GROUP BY %1$s HAVING count(*) > 1%3$s LIMIT 1",
		values, side_from_sql(side),
		asked->max_bytes > 0 ? psprintf(" OR pg_column_size(ROW(%s)) > %d",
										values, asked->max_bytes)
							 : "");
	side_count(side, &query, take_answer, asked);
	kept_add(asked->catalog, question, asked->answer);
}

bool
entry_verify_unique(Catalog *catalog, const Entry *entry)
{
	GroupQuestion asked = {.catalog = catalog, .entry = entry};
	const ErrorData *error;

	if (!can_read(catalog, entry) ||
		(entry_is_current(catalog, entry) &&
		 (column_is_declared_key(&entry->facts) || !entry->facts.is_unique ||
		  sketch_open(entry->signature).head.theta == HASH_LIMIT)))
		return entry->facts.is_unique;
	error = query_attempt(ask_of_groups, &asked, ATTEMPT_READ);
	if (error == NULL)
		return asked.answer[0] == 0;
	ereport(WARNING,
			(errmsg("%s", file_for_client(psprintf(
							  "could not verify that %s.%s is unique: %s",
							  entry_source_name(entry), entry->column_name,
							  error->message)))));
	return entry->facts.is_unique;
}

int
entry_index_fault(Catalog *catalog, const Entry *entry, int max_bytes,
				  const char **failure)
{
	GroupQuestion asked = {
		.catalog = catalog, .entry = entry, .max_bytes = max_bytes};
	const ErrorData *error;

	*failure = "it does not answer";
	if (!entry_answers(catalog, entry))
		return 0;
	error = query_attempt(ask_of_groups, &asked, ATTEMPT_READ);
	*failure = error != NULL ? error->message : NULL;
	return (int) asked.answer[0];
}

static void
keep_counts(const int64 *counts, void *state)
{
	memcpy(state, counts, 3 * sizeof(int64));
}

CheckCount
keys_count_matched(const ReadKeys *keys, Side *target,
				   const Entry *const *columns, int64 *target_rows)
{
	StringInfo equalities = makeStringInfo();
	CatalogQuery query = {.rows = keys->rows};
	int64 counts[3] = {0};

	for (int i = 0; i < keys->part_count; i++)
		appendStringInfo(equalities, "%s%s", i > 0 ? " AND " : "",
						 equality_sql(target->shape->catalog, keys->parts[i],
									  operand_of_part(target, columns[i], 0),
									  FORM_EXACT));
	query.sql = psprintf(
		"SELECT count(*), coalesce(sum(n), 0)::int8, coalesce(sum(hits), 0)::int8 FROM %s",
		matches_sql(
			keys->rows->md.name, keys->parts, keys->part_count,
			psprintf("%s ON %s", side_from_sql(target), equalities->data)));
	side_count(target, &query, keep_counts, counts);
	*target_rows = counts[2];
	return count_at(counts, 0);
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
	Side *source =
		side_open(samples->catalog, check->source->source, "source");
	Side *target =
		side_open(samples->catalog, check->target->source, "target");
	StringInfo values = makeStringInfo();
	StringInfo shown = makeStringInfo();
	Operand names[INDEX_MAX_KEYS];
	CatalogQuery query = {.handler = keep_samples, .state = state};
	const char *join;

	for (int i = 0; i < check->source->part_count; i++)
	{
		Operand value = grouped_operand(source, check, target, i);

		names[i] = renamed(value, psprintf("keys.v%d", i));
		appendStringInfo(values, "%s%s AS v%d", i > 0 ? ", " : "", value.sql,
						 i);
		appendStringInfo(shown, ", %s", operand_text_sql(names[i]));
	}
	join = target_join_sql(source, check, target, names);
	query.sql = psprintf(
		"WITH grouped AS MATERIALIZED (SELECT DISTINCT * FROM (SELECT %1$s FROM %2$s) keys WHERE ROW(%3$s) IS NOT NULL), "
		"matched AS MATERIALIZED (SELECT DISTINCT %3$s FROM grouped AS keys JOIN %4$s) "
		"SELECT ARRAY(SELECT concat_ws(', '%5$s) FROM matched AS keys ORDER BY %3$s LIMIT $1), "
		"ARRAY(SELECT concat_ws(', '%5$s) FROM (TABLE grouped EXCEPT TABLE matched) keys ORDER BY %3$s LIMIT $1)",
		values->data, side_from_sql(source),
		operands_sql(names, check->source->part_count), join, shown->data);
	query_add(&query, INT4OID, Int32GetDatum(samples->limit));
	query_run(&query);
}

void
check_samples(Catalog *catalog, const Check *check, int32 limit,
			  ArrayType **matched, ArrayType **unmatched)
{
	Samples samples = {.catalog = catalog, .check = check, .limit = limit};
	ErrorData *error = query_attempt(read_samples, &samples, ATTEMPT_READ);

	if (error != NULL)
		ReThrowError(error);
	*matched = samples.matched;
	*unmatched = samples.unmatched;
}
