/*
 * cost.c
 *		What a scan of the index costs.
 */
#include "postgres.h"

#include <math.h>

#include "access/genam.h"
#include "optimizer/cost.h"
#include "optimizer/optimizer.h"
#include "utils/lsyscache.h"
#include "utils/selfuncs.h"
#include "utils/spccache.h"

#include "index/cost.h"
#include "index/pages/meta.h"
#include "index/ordered_path.h"
#include "index/planner.h"
#include "index/search/ordered.h"
#include "signature/format.h"

/*
 * In units of cpu_operator_cost, which is some ten nanoseconds: finding a
 * tree, and counting an entry or comparing a pending hash.
 */
#define DESCENT_COST 8.0
#define ENTRY_COST 0.1

/* The same for listing a row that shares no hash, among all such. */
#define TIE_COST 8.0

/* A search reads about this many entries for each that its results have. */
#define ENTRIES_PER_USEFUL 2.0

/* A search reads on past the shortest prefix, to settle its candidates. */
#define PREFIX_GROWTH 1.3
#define PREFIX_EXTRA 4

/* More trees than this in one leaf cost no more than reading all of it. */
#define TREES_PER_LEAF 64

/*
 * The share of all-visible pages that a table is taken to have at least.  An
 * answer from the index then wins a tie, and a plan that is kept gains from
 * the next VACUUM.
 */
#define LEAST_VISIBLE 0.01

/* What a search has to get through. */
typedef struct Shape
{
	double segments;
	double segment_pages;
	double pending_pages;
	double hashes_per_row;
	Oid family;
} Shape;

static Shape
read_shape(const IndexOptInfo *info)
{
	/* For an index that is empty, or that an adviser only imagines. */
	Shape shape = {.hashes_per_row = 100, .family = info->opfamily[0]};
	double rows = 0;
	double entries = 0;
	Relation index;
	Meta meta;

	if (info->hypothetical)
	{
		shape.segments = 1;
		shape.segment_pages = info->pages;
		return shape;
	}

	index = index_open(info->indexoid, NoLock);
	meta_read(index, &meta);
	index_close(index, NoLock);
	for (uint32 i = 0; i < meta.owner_count; i++)
	{
		const Owner *owner = &meta.owners[i];

		if (owner->state == OWNER_SEGMENT)
		{
			shape.segments++;
			shape.segment_pages += owner->pages;
			rows += owner->rows;
			entries += (double) owner->entries;
		}
		else if (state_is_live(owner->state))
			shape.pending_pages += owner->pages;
	}
	if (rows > 0)
		shape.hashes_per_row = entries / rows;
	return shape;
}

/* As in a bitmap heap scan: the more pages are read in order, the cheaper. */
static Cost
ascending_page_cost(Oid tablespace, double share)
{
	double random_cost;
	double sequential_cost;

	get_tablespace_page_costs(tablespace, &random_cost, &sequential_cost);
	return random_cost - (random_cost - sequential_cost) * sqrt(share);
}

/*
 * A plain scan returns rows in TID order, so it reads the heap as a bitmap
 * scan does, without the cost of the bitmap.  The planner prices that by the
 * square of a correlation, from scattered (0) to contiguous (1).
 */
static double
tid_order_correlation(const RelOptInfo *rel, double results)
{
	double all_pages = Max(rel->pages, 1);
	double pages =
		Min(2 * all_pages * results / (2 * all_pages + results), all_pages);
	Cost scattered = pages * ascending_page_cost(rel->reltablespace, 0);
	Cost contiguous = all_pages * results / Max(rel->tuples, 1) *
					  ascending_page_cost(rel->reltablespace, 1);
	Cost actual =
		pages * ascending_page_cost(rel->reltablespace, pages / all_pages);

	if (actual >= scattered || contiguous >= scattered)
		return 0;
	return sqrt(Min((scattered - actual) / (scattered - contiguous), 1));
}

/* A search reads leaves in ascending order. */
static Cost
page_cost(PlannerInfo *root, const IndexOptInfo *info, const Shape *shape,
		  double descents, double loops, double *pages)
{
	double all_pages = Max(shape->segment_pages + shape->pending_pages, 1);
	double reads = Max(descents + shape->pending_pages, 1);

	*pages = Min(reads, all_pages);
	return index_pages_fetched(*pages * loops, (BlockNumber) all_pages,
							   all_pages, root) /
		   loops *
		   ascending_page_cost(info->reltablespace, *pages / all_pages);
}

/*
 * The trees that one search reads.  For @> and % that is a prefix, which is
 * the shorter the higher the threshold.
 */
static double
trees_read(PlannerInfo *root, const Shape *shape, const Node *clause)
{
	const OpExpr *search = (const OpExpr *) clause;
	SearchGuess guess;
	double trees;

	if (!IsA(clause, OpExpr))
		return shape->hashes_per_row;
	guess = guess_search(root, lsecond(search->args));
	trees = guess.hashes >= 0 ? guess.hashes : shape->hashes_per_row;
	if (get_op_opfamily_strategy(search->opno, shape->family) ==
		SEARCH_CONTAINED)
		return trees;
	return Min(trees,
			   trees * (1 - guess.threshold) * PREFIX_GROWTH + PREFIX_EXTRA);
}

/*
 * Rows that share no hash with the query all tie, and after the first few a
 * scan has to list the whole index before it gives another.  Nothing tells how
 * many do share one.  But if other conditions drop so many rows that the limit
 * needs more than those few, then it is likely to come to that.
 */
static Cost
ties_cost(const PlannerInfo *root, const RelOptInfo *rel, double results)
{
	double needed = root->limit_tuples * results / Max(rel->rows, 1);

	if (needed <= EARLY_ROWS)
		return 0;
	return (1 - EARLY_ROWS / needed) * results * TIE_COST * cpu_operator_cost;
}

void
lshensemble_cost(PlannerInfo *root, IndexPath *path, double loops,
				 Cost *startup, Cost *total, Selectivity *selectivity,
				 double *correlation, double *pages)
{
	IndexOptInfo *info = path->indexinfo;
	List *keys = get_quals_from_indexclauses(path->indexclauses);
	double searches = list_length(keys) + (path->indexorderbys != NIL);
	int hashes_per_page = BLCKSZ / PACKED_HASH_BYTES;
	Shape shape;
	double descents;
	double results;
	double counted;
	ListCell *cell;

	/*
	 * With nothing to search for, even a disabled sequential scan is better:
	 * it reads no page of ours, and so survives their damage.  If this path
	 * wins all the same, it has no column to give an index-only scan.
	 */
	if (searches == 0)
	{
		*startup = *total = 2 * disable_cost;
		path->path.pathtype = T_IndexScan;
		*selectivity = 1;
		*correlation = *pages = 0;
		compat_disable_path(&path->path);
		return;
	}

	if (path->indexorderbys != NIL)
		shape_ordered_path(path);
	shape = read_shape(info);
	descents = path->indexorderbys != NIL ? shape.hashes_per_row : 0;
	foreach(cell, keys)
		descents += trees_read(
			root, &shape, (Node *) lfirst_node(RestrictInfo, cell)->clause);

	/*
	 * Trees that share a leaf are found together, and absent ones cost
	 * nothing.
	 */
	descents = Min(descents * shape.segments,
				   searches * shape.segment_pages * TREES_PER_LEAF);
	*selectivity =
		clauselist_selectivity(root, add_predicate_to_index_quals(info, keys),
							   (int) info->rel->relid, JOIN_INNER, NULL);
	results = *selectivity * info->rel->tuples;

	*correlation = path->indexorderbys != NIL
					   ? 0
					   : tid_order_correlation(info->rel, results);

	/* An ordering alone starts like a search at some middling threshold. */
	counted = keys != NIL ? results : DEFAULT_MATCHING_SEL * info->rel->tuples;

	*startup = page_cost(root, info, &shape, descents, loops, pages) +
			   cpu_operator_cost *
				   (DESCENT_COST * descents +
					ENTRY_COST * searches *
						(ENTRIES_PER_USEFUL * counted * shape.hashes_per_row +
						 shape.pending_pages * hashes_per_page)) +
			   index_other_operands_eval_cost(root, keys) +
			   index_other_operands_eval_cost(root, path->indexorderbys);
	if (keys == NIL)
		*startup += ties_cost(root, info->rel, results);
	*total = *startup + results * cpu_index_tuple_cost;
}

/*
 * The planner charges for an estimate where it is worked out, above the scan,
 * and cannot be told that it has become free.  So the scan gives some back.
 */
void
cost_answer(PlannerInfo *root, Path *answer, const IndexPath *plain,
			const AnswerSavings *savings)
{
	const RelOptInfo *rel = plain->path.parent;
	double results = clamp_row_est(plain->indexselectivity * rel->tuples);
	Cost run = plain->path.total_cost - plain->path.startup_cost;
	Cost visits = Max(run - results * (cpu_index_tuple_cost + cpu_tuple_cost +
									   savings->conditions.per_tuple),
					  0);
	double visited =
		savings->filter_share *
		(savings->is_covered ? 1 - Max(rel->allvisfrac, LEAST_VISIBLE) : 1);

	run -= visits * (1 - visited);
	if (savings->counts)
		run -= Min(answer->rows * COMPARE_COST * cpu_operator_cost, run / 2);
	answer->total_cost = answer->startup_cost + run;
}
