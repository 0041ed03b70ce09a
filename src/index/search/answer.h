/*
 * answer.h
 *		The plan node that answers from the index: what the planner gives it.
 */
#ifndef LSHENSEMBLE_ANSWER_H
#define LSHENSEMBLE_ANSWER_H

#include "nodes/extensible.h"

#include "index/search/demands.h"

#define ANSWER_NAME "lshensemble"

/*
 * The node's custom_scan_tlist has the table's columns that the plan may use.
 * With ANSWER_STANDS_IN, the index's key comes before them, and the node makes
 * a stand-in for it.
 *
 * Its custom_exprs are these lists.
 */
typedef enum AnswerClauses
{
	ANSWER_KEYS,	 /* the index's conditions */
	ANSWER_ORDERING, /* its distance, or none */
	ANSWER_FILTERS,	 /* conditions that are safe to try on any row's values */
	ANSWER_TWIN		 /* SignatureUses.twin, or none */
} AnswerClauses;

/* Its custom_private is a list of these integers. */
typedef enum AnswerSetting
{
	ANSWER_INDEX, /* an OID */
	ANSWER_STANDS_IN,
	ANSWER_COUNTING,
	ANSWER_FILTER_ODDS, /* one row in about this many passes the filters */
	ANSWER_ROWS			/* as in Demands */
} AnswerSetting;

extern const CustomScanMethods answer_scan_methods;

extern void answer_explain(CustomScanState *node, List *ancestors,
						   struct ExplainState *explain);

static inline int
answer_setting(const CustomScanState *node, AnswerSetting setting)
{
	return list_nth_int(((CustomScan *) node->ss.ps.plan)->custom_private,
						setting);
}

static inline List *
answer_clauses(const CustomScanState *node, AnswerClauses clauses)
{
	return list_nth(((CustomScan *) node->ss.ps.plan)->custom_exprs, clauses);
}

#endif /* LSHENSEMBLE_ANSWER_H */
