/*
 * decide.c
 *		confirm_join, reject_join and forget_join.
 */
#include "postgres.h"

#include "catalog/store/arguments.h"
#include "catalog/search/pair.h"
#include "catalog/match/decision.h"

PG_FUNCTION_INFO_V1(confirm_join);
PG_FUNCTION_INFO_V1(reject_join);
PG_FUNCTION_INFO_V1(forget_join);

/* The count shows a mistake that would otherwise wait for ever. */
static bool
decide_pattern(const NamedPair *pair, JoinStatus status)
{
	int count = status == JOIN_SUGGESTED
					? -1
					: list_length(pattern_columns(
						  pair->catalog, &pair->pattern, pair->target));

	if (count >= 0)
		ereport(count > 0 ? NOTICE : WARNING,
				(errmsg_plural("%s.%s covers %d column so far",
							   "%s.%s covers %d columns so far", count,
							   pair->pattern.source, pair->pattern.column,
							   count)));
	return decision_record_pattern(pair->catalog, &pair->pattern, pair->target,
								   status);
}

static bool
decide(FunctionCallInfo fcinfo, JoinStatus status)
{
	NamedPair pair = named_pair_begin(fcinfo, false);
	bool was_decided;

	if (pair.source != NULL && entry_same_columns(pair.source, pair.target) &&
		status != JOIN_SUGGESTED)
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_PARAMETER_VALUE),
				 errmsg("%s of %s is on both sides", pair.source->column_name,
						entry_source_name(pair.source)),
				 errhint("Name the column that refers, then its key.")));
	was_decided =
		pair.source == NULL
			? decide_pattern(&pair, status)
			: decision_record(pair.catalog, pair.source, pair.target, status);
	query_unpin(pair.pin);
	return was_decided;
}

Datum
confirm_join(PG_FUNCTION_ARGS)
{
	decide(fcinfo, JOIN_CONFIRMED);
	PG_RETURN_VOID();
}

Datum
reject_join(PG_FUNCTION_ARGS)
{
	decide(fcinfo, JOIN_REJECTED);
	PG_RETURN_VOID();
}

Datum
forget_join(PG_FUNCTION_ARGS)
{
	PG_RETURN_BOOL(decide(fcinfo, JOIN_SUGGESTED));
}
