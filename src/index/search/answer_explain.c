/*
 * answer_explain.c
 *		What EXPLAIN shows of the node that answers from the index.
 */
#include "postgres.h"

#include "commands/explain.h"
#include "nodes/makefuncs.h"
#include "utils/lsyscache.h"
#include "utils/ruleutils.h"

#include "compat.h"
#include "index/search/answer.h"

static void
explain_clauses(const char *label, List *clauses, List *context,
				ExplainState *explain)
{
	if (clauses != NIL)
		ExplainPropertyText(
			label,
			deparse_expression((Node *) make_ands_explicit(clauses), context,
							   explain->verbose, false),
			explain);
}

void
answer_explain(CustomScanState *node, List *ancestors, ExplainState *explain)
{
	const Instrumentation *counts = node->ss.ps.instrument;
	List *context = set_deparse_context_plan(explain->deparse_cxt,
											 node->ss.ps.plan, ancestors);

	ExplainPropertyText("Index Name",
						get_rel_name((Oid) answer_setting(node, ANSWER_INDEX)),
						explain);
	explain_clauses("Index Cond", answer_clauses(node, ANSWER_KEYS), context,
					explain);
	explain_clauses("Order By", answer_clauses(node, ANSWER_ORDERING), context,
					explain);
	explain_clauses("Index Filter", answer_clauses(node, ANSWER_FILTERS),
					context, explain);
	if (answer_setting(node, ANSWER_COUNTING) != COUNTING_NONE)
		ExplainPropertyText("Estimates From", "index", explain);
	if (explain->analyze && counts != NULL)
		ExplainPropertyFloat("Heap Fetches", NULL, counts->ntuples2, 0,
							 explain);
}
