/*
 * planner.c
 *		What the search operators cost for a row, and how many rows pass.
 */
#include "postgres.h"

#include "access/htup_details.h"
#include "access/relation.h"
#include "catalog/pg_statistic.h"
#include "catalog/pg_type.h"
#include "nodes/nodeFuncs.h"
#include "nodes/supportnodes.h"
#include "optimizer/optimizer.h"
#include "parser/parsetree.h"
#include "storage/bufmgr.h"
#include "utils/lsyscache.h"
#include "utils/rel.h"
#include "utils/selfuncs.h"

#include "index/planner.h"
#include "type/minhash.h"

/*
 * Among real columns, about this share of pairs reach threshold 1, and the
 * share grows with the inverse square as the threshold falls.
 */
#define SHARE_AT_ONE 0.002
#define MAX_SHARE 0.5

/* For a threshold that is not known until the query runs. */
#define USUAL_THRESHOLD 0.5

/* The guess above weighs as much as this many of ANALYZE's sampled values. */
#define GUESS_WEIGHT 10.0

SearchGuess
guess_search(PlannerInfo *root, Node *query)
{
	SearchGuess guess = {USUAL_THRESHOLD, -1};

	query = estimate_expression_value(root, query);
	if (IsA(query, Const) && !((Const *) query)->constisnull)
		guess.hashes =
			minhash_query_view(((Const *) query)->constvalue, &guess.threshold)
				.head.count;
	else if (IsA(query, FuncExpr) &&
			 list_length(((FuncExpr *) query)->args) == 2)
	{
		const Const *last = llast(((FuncExpr *) query)->args);

		if (IsA(last, Const) && last->consttype == FLOAT8OID &&
			!last->constisnull)
			guess.threshold = DatumGetFloat8(last->constvalue);
	}

	/* A threshold that is out of range gets its error when the query runs. */
	if (!(guess.threshold >= 0 && guess.threshold <= 1))
		guess.threshold = USUAL_THRESHOLD;
	return guess;
}

/* The share of the signatures that are not NULL that pass. */
static double
guess_share(PlannerInfo *root, List *args)
{
	double threshold = guess_search(root, lsecond(args)).threshold;

	if (threshold == 0)
		return 1;
	return Min(SHARE_AT_ONE / (threshold * threshold), MAX_SHARE);
}

/* Tries the operator on the column's histogram and its most common values. */
static double
sample_share(VariableStatData *column, Oid operator, Datum query, double guess,
			 double not_null)
{
	FmgrInfo function;
	int samples;
	double common;
	double passed;
	double others;

	fmgr_info(get_opcode(operator), &function);
	passed =
		mcv_selectivity(column, &function, InvalidOid, query, true, &common);
	others = histogram_selectivity(column, &function, InvalidOid, query, true,
								   1, 0, &samples);
	if (others < 0)
		others = guess;
	else
		others = (others * samples + guess * GUESS_WEIGHT) /
				 (samples + GUESS_WEIGHT);
	return passed + others * Max(not_null - common, 0);
}

PG_FUNCTION_INFO_V1(lshensemble_selectivity);

Datum
lshensemble_selectivity(PG_FUNCTION_ARGS)
{
	PlannerInfo *root = (PlannerInfo *) PG_GETARG_POINTER(0);
	List *args = (List *) PG_GETARG_POINTER(2);
	double share = guess_share(root, args);
	double not_null = 1;
	VariableStatData column;
	Node *other;
	bool on_left;

	if (!get_restriction_variable(root, args, PG_GETARG_INT32(3), &column,
								  &other, &on_left))
		PG_RETURN_FLOAT8(share);

	if (HeapTupleIsValid(column.statsTuple))
		not_null -=
			((Form_pg_statistic) GETSTRUCT(column.statsTuple))->stanullfrac;
	if (!on_left || !IsA(other, Const))
		share *= not_null;
	else if (((Const *) other)->constisnull)
		share = 0;
	else
		share = sample_share(&column, PG_GETARG_OID(1),
							 ((Const *) other)->constvalue, share, not_null);
	ReleaseVariableStats(column);

	CLAMP_PROBABILITY(share);
	PG_RETURN_FLOAT8(share);
}

PG_FUNCTION_INFO_V1(lshensemble_join_selectivity);

Datum
lshensemble_join_selectivity(PG_FUNCTION_ARGS)
{
	PG_RETURN_FLOAT8(guess_share((PlannerInfo *) PG_GETARG_POINTER(0),
								 (List *) PG_GETARG_POINTER(2)));
}

/* The planner counts no TOAST pages, and they can be nearly all there is. */
static double
toast_pages_per_row(PlannerInfo *root, const Node *operand)
{
	const Var *column = (const Var *) operand;
	const RelOptInfo *rel;
	const RangeTblEntry *entry;
	Relation table;
	double pages = 0;

	if (!IsA(column, Var) || column->varlevelsup != 0 ||
		(int) column->varno <= 0 ||
		(int) column->varno >= root->simple_rel_array_size)
		return 0;
	rel = root->simple_rel_array[column->varno];
	entry = planner_rt_fetch(column->varno, root);
	if (rel == NULL || entry->rtekind != RTE_RELATION)
		return 0;

	table = relation_open(entry->relid, NoLock);
	if (OidIsValid(table->rd_rel->reltoastrelid))
	{
		Relation toast =
			relation_open(table->rd_rel->reltoastrelid, AccessShareLock);

		pages = RelationGetNumberOfBlocks(toast);
		relation_close(toast, AccessShareLock);
	}
	relation_close(table, NoLock);
	return pages / Max(rel->tuples, 1);
}

PG_FUNCTION_INFO_V1(lshensemble_support);

Datum
lshensemble_support(PG_FUNCTION_ARGS)
{
	SupportRequestCost *request = (SupportRequestCost *) PG_GETARG_POINTER(0);

	if (!IsA(request, SupportRequestCost) || request->root == NULL ||
		!is_opclause(request->node))
		PG_RETURN_POINTER(NULL);

	request->startup = 0;
	request->per_tuple =
		COMPARE_COST * cpu_operator_cost +
		random_page_cost *
			toast_pages_per_row(request->root, get_leftop(request->node));
	PG_RETURN_POINTER(request);
}
