/*
 * answer_path.c
 *		Offers the planner scans that answer from the index.
 *
 * Each wraps a plain index path, which the planner has matched to the clauses,
 * costed and later made a plan of.  search/answer.c runs what is made of that.
 */
#include "postgres.h"

#include <math.h>

#include "nodes/makefuncs.h"
#include "optimizer/clauses.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "optimizer/tlist.h"

#include "compat.h"
#include "index/answer_path.h"
#include "index/cost.h"
#include "index/search/answer.h"
#include "index/signature_uses.h"

/* What a path has in custom_private. */
enum
{
	PATH_SETTINGS,	  /* the plan's custom_private */
	PATH_COUNTED_KEY, /* SignatureUses.key */
	PATH_TWIN		  /* the plan's ANSWER_TWIN */
};

static set_rel_pathlist_hook_type next_hook;

/* The table's columns that are used, as pull_varattnos numbers them. */
static Bitmapset *
columns_in(const IndexOptInfo *index, void *expressions)
{
	Bitmapset *columns = NULL;

	pull_varattnos(expressions, index->rel->relid, &columns);
	return columns;
}

static int
column_number(int attribute)
{
	return attribute - FirstLowInvalidHeapAttributeNumber;
}

static bool
are_included(const IndexOptInfo *index, const Bitmapset *columns)
{
	Bitmapset *included = NULL;

	for (int i = index->nkeycolumns; i < index->ncolumns; i++)
		included =
			bms_add_member(included, column_number(index->indexkeys[i]));
	return included != NULL && bms_is_subset(columns, included);
}

/*
 * May the search itself try the condition?  It meets rows that are dead, not
 * yet committed or hidden by row security, so the condition must be one that
 * neither tells of them nor fails on them.
 */
static bool
is_index_filter(const IndexOptInfo *index, Node *clause)
{
	Bitmapset *columns = columns_in(index, clause);

	/* A stand-in takes the key's place, even if that is included too. */
	return columns != NULL && are_included(index, columns) &&
		   !bms_is_member(column_number(index->indexkeys[0]), columns) &&
		   !contain_leaked_vars(clause) && !contain_subplans(clause) &&
		   !contain_volatile_functions(clause);
}

/* Moves the index filters from the conditions to the result. */
static List *
take_index_filters(const IndexOptInfo *index, List **conditions)
{
	List *filters = NIL;
	ListCell *cell;

	foreach(cell, *conditions)
		if (is_index_filter(index, lfirst(cell)))
		{
			filters = lappend(filters, lfirst(cell));
			*conditions = foreach_delete_current(*conditions, cell);
		}
	return filters;
}

/* Every column that the scan's expressions name, for setrefs.c to find. */
static List *
scan_columns(const IndexOptInfo *index, List *expressions, bool stands_in)
{
	List *columns = stands_in ? list_make1(index_key(index)) : NIL;
	ListCell *cell;

	foreach(cell,
			pull_var_clause((Node *) expressions, PVC_RECURSE_PLACEHOLDERS))
		if ((Index) lfirst_node(Var, cell)->varno == index->rel->relid)
			columns = lappend(columns, lfirst(cell));
	return add_to_flat_tlist(NIL, columns);
}

static Plan *
plan_answer(PlannerInfo *root, RelOptInfo *rel, CustomPath *path, List *target,
			List *clauses, List *children)
{
	const IndexOptInfo *index =
		linitial_node(IndexPath, path->custom_paths)->indexinfo;
	List *settings = list_nth(path->custom_private, PATH_SETTINGS);
	int counted = intVal(list_nth(path->custom_private, PATH_COUNTED_KEY));
	CustomScan *answer = makeNode(CustomScan);
	Plan *child = linitial(children);
	IndexScan *scan;
	List *keys;
	List *filters;

	/* Conditions on no column get a node above the scan, and so above ours. */
	scan = castNode(IndexScan, IsA(child, Result) ? outerPlan(child) : child);
	keys = scan->indexqualorig;
	if (counted > 0)
	{
		Node *first = list_nth(keys, counted);

		keys = lcons(first, list_delete_nth_cell(keys, counted));
	}
	filters = take_index_filters(index, &scan->scan.plan.qual);

	answer->methods = &answer_scan_methods;
	answer->flags = path->flags;
	answer->scan.scanrelid = rel->relid;
	answer->scan.plan.targetlist = target;
	answer->scan.plan.qual = scan->scan.plan.qual;
	answer->custom_exprs =
		list_make4(keys, scan->indexorderbyorig, filters,
				   list_nth(path->custom_private, PATH_TWIN));
	answer->custom_private = settings;
	answer->custom_scan_tlist =
		scan_columns(index,
					 list_make3(child->targetlist, answer->scan.plan.qual,
								answer->custom_exprs),
					 list_nth_int(settings, ANSWER_STANDS_IN));
	return &answer->scan.plan;
}

static const CustomPathMethods answer_path_methods = {
	.CustomName = ANSWER_NAME, .PlanCustomPath = plan_answer};

/* The scan's conditions that the index does not search for. */
static List *
other_conditions(const IndexPath *path)
{
	const ParamPathInfo *parameters = path->path.param_info;
	List *all =
		list_concat_copy(path->indexinfo->indrestrictinfo,
						 parameters != NULL ? parameters->ppi_clauses : NIL);
	List *others = NIL;
	ListCell *cell;

	foreach(cell, all)
	{
		RestrictInfo *condition = lfirst(cell);

		if (!condition->pseudoconstant &&
			!is_redundant_with_indexclauses(condition, path->indexclauses))
			others = lappend(others, condition->clause);
	}
	return others;
}

static double
passing_share(PlannerInfo *root, const RelOptInfo *rel, List *conditions)
{
	return Max(clauselist_selectivity(root, conditions, (int) rel->relid,
									  JOIN_INNER, NULL),
			   1.0 / PG_INT32_MAX);
}

/*
 * The rows that an ordered scan has to give before the statement's LIMIT is
 * met, or 0.
 */
static int
rows_wanted(PlannerInfo *root, const IndexPath *path, List *conditions)
{
	if (path->indexorderbys == NIL || root->limit_tuples <= 0 ||
		bms_membership(root->all_baserels) != BMS_SINGLETON)
		return 0;
	return (int) Min(ceil(root->limit_tuples /
						  passing_share(root, path->path.parent, conditions)),
					 PG_INT32_MAX);
}

static void
offer_answer(PlannerInfo *root, IndexPath *plain)
{
	const IndexOptInfo *index = plain->indexinfo;
	List *conditions = other_conditions(plain);
	SignatureUses uses = find_signature_uses(root, plain, conditions);
	Bitmapset *columns = columns_in(
		index, list_make2(plain->path.pathtarget->exprs, conditions));
	AnswerSavings savings = {.counts = uses.counting != COUNTING_NONE};
	List *filters;
	List *settings;
	CustomPath *path;

	/* Only the table has a whole row, and that has the signature. */
	if (bms_is_member(column_number(InvalidAttrNumber), columns))
		return;
	if (!uses.needs_signature && index->indexkeys[0] != InvalidAttrNumber)
		columns = bms_del_member(columns, column_number(index->indexkeys[0]));
	savings.is_covered = are_included(index, columns);
	cost_qual_eval(&savings.conditions, conditions, root);
	filters = take_index_filters(index, &conditions);
	savings.filter_share = passing_share(root, index->rel, filters);
	if (!savings.is_covered && !savings.counts && filters == NIL)
		return;

	path = makeNode(CustomPath);
	path->path = plain->path;
	path->path.type = T_CustomPath;
	path->path.pathtype = T_CustomScan;
	path->path.parallel_safe &= is_parallel_safe(root, (Node *) uses.twin);
	path->flags = COMPAT_CUSTOM_SCAN_PROJECTS;
	path->methods = &answer_path_methods;
	path->custom_paths = list_make1(plain);
	settings =
		list_make5_int((int) index->indexoid, !uses.needs_signature,
					   uses.counting, (int) rint(1 / savings.filter_share),
					   rows_wanted(root, plain, conditions));
	path->custom_private =
		list_make3(settings, makeInteger(uses.key),
				   uses.twin != NULL ? list_make1(uses.twin) : NIL);
	cost_answer(root, &path->path, plain, &savings);
	add_path(index->rel, &path->path);
}

/*
 * The plain paths of one index.  The table's own list may have lost them to a
 * scan of another kind, which an answer from the index would still beat.
 */
static List *
plain_paths(PlannerInfo *root, RelOptInfo *rel, const IndexOptInfo *index)
{
	List *indexes = rel->indexlist;
	List *paths = rel->pathlist;
	IndexOptInfo *without_bitmaps = makeNode(IndexOptInfo);
	List *found;

	*without_bitmaps = *index;
	without_bitmaps->amhasgetbitmap = false;
	rel->indexlist = list_make1(without_bitmaps);
	rel->pathlist = NIL;
	create_index_paths(root, rel);
	found = rel->pathlist;
	rel->indexlist = indexes;
	rel->pathlist = paths;
	return found;
}

/* Locking or changing a row takes the row itself, as with a btree. */
static bool
may_answer(const PlannerInfo *root, RelOptInfo *rel,
		   const RangeTblEntry *table)
{
	CmdType command = root->parse->commandType;

	return rel->indexlist != NIL && enable_indexonlyscan && !table->inh &&
		   table->tablesample == NULL && !IS_DUMMY_REL(rel) &&
		   root->rowMarks == NIL &&
		   (command == CMD_SELECT || command == CMD_INSERT);
}

static void
offer_answers(PlannerInfo *root, RelOptInfo *rel, Index number,
			  RangeTblEntry *table)
{
	ListCell *cell;

	if (next_hook != NULL)
		next_hook(root, rel, number, table);
	if (!may_answer(root, rel, table))
		return;
	foreach(cell, rel->indexlist)
	{
		const IndexOptInfo *index = lfirst(cell);
		ListCell *found;

		if (index->amcostestimate != lshensemble_cost || index->hypothetical)
			continue;
		foreach(found, plain_paths(root, rel, index))
		{
			IndexPath *plain = lfirst_node(IndexPath, found);

			if (plain->indexclauses != NIL || plain->indexorderbys != NIL)
				offer_answer(root, plain);
		}
	}
}

void
answer_path_init(void)
{
	RegisterCustomScanMethods(&answer_scan_methods);
	next_hook = set_rel_pathlist_hook;
	set_rel_pathlist_hook = offer_answers;
}
