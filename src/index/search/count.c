/*
 * count.c
 *		Counts collisions in a range of rows, and nominates its candidates.
 *
 * An exact count has two parts.  It reads a prefix of the query's trees, long
 * enough to have met every matching row, and nominates the rows that can still
 * match.  It then reads on for only as long as forest/settle.c finds that
 * cheaper than comparing the signatures of those in doubt.
 */
#include "postgres.h"

#include <math.h>

#include "access/heaptoast.h"

#include "index/search/count.h"

/* A tree is crowded if it fills a leaf, so reaches the end of two. */
#define CROWDED 2

/* The groves that are counted in one go, and the trees found for them. */
#define BATCH_GROVES 64
#define FIND_AHEAD 16

/* The trees between two reviews may double those counted, or else be these. */
#define REVIEW_TREES 4

/* A search for the best rows first guesses its threshold after these. */
#define GUESS_TREES 16
#define GUESS_SHARE 16

/* A signature with this many hashes is too long for its row. */
#define TOASTED_HASHES (TOAST_TUPLE_THRESHOLD / PACKED_HASH_BYTES)

typedef struct Count
{
	Range *range;
	Tally *tally;

	/* The bounds of the plans of the range's partitions. */
	uint32 trees;
	uint32 misses;
	uint32 collisions;

	Branch branch; /* the rows that are still worth counting */
	Progress progress;
	uint32 next_grove;

	/* The numbers of the deferred groves, the least crowded last. */
	List *deferred;

	/* So far, in the trees that were not deferred. */
	uint32 visits;
	uint64 entries;

	Standing standings[MAX_PARTITIONS];
} Count;

/* Finds what the partitions need counted.  Returns false if it is nothing. */
static bool
bound_plans(Count *count)
{
	const Range *range = count->range;

	count->trees = count->misses = 0;
	count->collisions = PG_UINT32_MAX;
	for (uint32 i = range->first; i <= range->last; i++)
	{
		const PartitionPlan *plan = &range->reports[i].plan;
		Branch branch = range_branch(range, i);

		if (plan->bands == 0)
			continue;
		if (count->trees == 0)
			count->branch = branch;
		count->branch.to = branch.to;
		count->trees = Max(count->trees, plan->bands);
		count->misses = Max(count->misses, plan->misses);
		count->collisions = Min(count->collisions, plan->collisions);
	}
	if (count->trees == 0)
		return false;

	/* A raised threshold can leave only windows that are behind us. */
	count->trees = Max(count->trees, count->progress.passed);
	return true;
}

static inline Grove *
grove_at(const Count *count, int number)
{
	return &count->range->groves.items[number];
}

/* Takes the least crowded of the deferred trees. */
static Grove *
take_deferred(Count *count)
{
	Grove *grove = grove_at(count, llast_int(count->deferred));

	count->deferred = list_delete_last(count->deferred);
	count->progress.deferred--;
	return grove;
}

/*
 * A row that needs n collisions is in at least one tree of any but n - 1.  So
 * that many of the most crowded can wait until the candidates are known.
 */
static void
defer(Count *count, int number)
{
	int place = list_length(count->deferred);

	while (place > 0 &&
		   grove_at(count, list_nth_int(count->deferred, place - 1))->crowd <
			   grove_at(count, number)->crowd)
		place--;
	count->deferred = list_insert_nth_int(count->deferred, place, number);
	count->progress.deferred++;
}

/* Passes the trees before `end`, and any others of their last grove. */
static void
pass_trees(Count *count, uint32 end)
{
	Groves *groves = &count->range->groves;
	uint64 read_before = count->tally->entries_read;

	end = Min(end, count->trees);
	groves_find(groves, Min(end + FIND_AHEAD, count->trees),
				count->range->from, false);
	while (count->progress.passed < end)
	{
		Grove *batch[BATCH_GROVES];
		int size = 0;

		while (count->progress.passed < end && size < BATCH_GROVES)
		{
			Grove *grove = &groves->items[count->next_grove++];

			count->progress.passed = Min(grove->end, count->trees);
			if (grove->next >= count->branch.to)
				continue;
			if (grove->crowd >= CROWDED)
				defer(count, (int) count->next_grove - 1);
			else
				batch[size++] = grove;
		}
		groves_count(groves, batch, size, count->branch);
		count->visits += size;
	}
	count->entries += count->tally->entries_read - read_before;
}

/* Counts deferred trees in full, until no more than `most` are left. */
static void
limit_deferred(Count *count, uint32 most)
{
	while (count->progress.deferred > most)
		grove_count(&count->range->groves, take_deferred(count),
					count->branch);
}

static inline uint32
trees_counted(const Count *count)
{
	return count->progress.passed - count->progress.deferred;
}

/* The mean cost so far, of a tree that was not deferred. */
static double
tree_cost(const Count *count)
{
	double leaves = count->visits * LEAF_COST;
	double entries = (double) count->entries * ENTRY_COST;

	return (leaves + entries) / Max(trees_counted(count), 1) + SEEK_COST;
}

/*
 * Counts until each matching row has been met `times` times, or as often as
 * the trees that are not deferred can tell.
 */
static void
count_prefix(Count *count, uint32 times)
{
	for (;;)
	{
		uint32 end = count->misses + times +
					 Min(count->progress.deferred, count->collisions - 1);

		if (count->progress.passed >= Min(end, count->trees))
			break;
		pass_trees(count, end);
	}
	limit_deferred(count, count->collisions - 1);
}

/*
 * At the prefix's end, any row that was met once is a candidate.  Each further
 * tree raises that number, and this is where it stops paying for itself.
 */
static uint32
times_worth_meeting(const Count *count)
{
	return 1 + (uint32) sqrt((double) count->entries * CANDIDATE_COST /
							 tree_cost(count));
}

/*
 * For the best rows: counts ever longer prefixes, and raises the threshold to
 * what the highest counts foretell, until the prefix is as long as it needs.
 * A guess that is too high gives fewer rows than wanted, but no wrong ones.
 */
static void
guess_threshold(Count *count)
{
	Searcher *searcher = count->range->searcher;
	uint32 end = Max(GUESS_TREES, count->trees / GUESS_SHARE);
	uint64 rank = searcher->search->best;

	/* The counts do not tell which rows will pass the filter. */
	if (searcher->demands.filter_share > 0)
		rank = (uint64) Min((double) rank / searcher->demands.filter_share,
							MAX_ROWS);

	for (; count->trees > 0 && count->progress.passed <= count->misses;
		 end *= 2)
	{
		uint32 reached;

		pass_trees(count, end > count->misses ? count->misses + 1 : end);
		limit_deferred(count, count->collisions - 1);
		reached =
			tally_count_of_rank(count->tally, count->branch.from,
								count->branch.to, rank, trees_counted(count));
		if (reached > 0 &&
			searcher_raise(searcher,
						   settle_likely_score(reached, count->progress.passed,
											   count->trees)))
		{
			range_plan(count->range);
			bound_plans(count);
		}
	}
}

static void
update_standings(Count *count)
{
	const Range *range = count->range;

	for (uint32 i = range->first; i <= range->last; i++)
		if (range->reports[i].plan.bands > 0)
			count->standings[i] = settle_standing(
				&range->reports[i].plan, count->progress,
				range->searcher->search->needs_scores,
				settle_compare_cost(&range->segment.header.partitions[i],
									TOASTED_HASHES));
}

static void
nominate(Count *count)
{
	const Range *range = count->range;

	update_standings(count);
	for (uint32 i = range->first; i <= range->last; i++)
		if (range->reports[i].plan.bands > 0)
		{
			Branch branch = range_branch(range, i);

			tally_nominate(count->tally, branch.from, branch.to,
						   count->standings[i].least, i);
		}
}

/* What a crowded tree costs to count, among the rows still worth counting. */
static double
crowded_cost(const Count *count, const Grove *grove)
{
	const Owner *owner = &count->range->segment.owner;
	double share =
		(double) (count->branch.to - count->branch.from) / owner->rows;
	double leaf_entries = (double) owner->entries / owner->pages;

	return grove->crowd * leaf_entries * share * ENTRY_COST;
}

static double
deferred_cost(const Count *count, const Grove *grove, Doubts doubts)
{
	return LEAF_COST +
		   Min(crowded_cost(count, grove), doubts.count * PROBE_COST);
}

static void
probe_for_doubts(Count *count, Grove *grove)
{
	const Tally *tally = count->tally;

	for (uint32 i = 0; i < tally->candidate_count; i++)
	{
		Candidate candidate = tally->candidates[i];
		Branch branch = {
			.depth = 1, .from = candidate.row, .to = candidate.row + 1};

		if (grove->next < branch.to &&
			tally_count(tally, candidate.row) <
				count->standings[candidate.partition].enough)
			grove_count(&count->range->groves, grove, branch);
	}
}

/*
 * Counts up to that many deferred trees, and stops when a review has become
 * worth its cost.  If the doubtful rows are few it looks for just them.
 */
static void
count_deferred(Count *count, uint32 trees, Doubts doubts)
{
	double budget =
		(count->tally->candidate_count + count->progress.deferred) *
		CANDIDATE_COST;

	for (; trees > 0 && count->progress.deferred > 0 && budget > 0; trees--)
	{
		Grove *grove = take_deferred(count);

		budget -= deferred_cost(count, grove, doubts);
		if (doubts.count * PROBE_COST < crowded_cost(count, grove))
			probe_for_doubts(count, grove);
		else
			grove_count(&count->range->groves, grove, count->branch);
	}
}

static uint32
trees_worth_counting(const Count *count, Doubts doubts)
{
	Settling settling = count->range->searcher->settling;
	Outlook outlook = {count->progress, count->trees, tree_cost(count), 0};
	ListCell *cell;

	if (doubts.count == 0 || settling == SETTLE_COMPARE)
		return 0;
	if (settling == SETTLE_COUNT)
		return progress_uncounted(count->progress, count->trees);
	foreach(cell, count->deferred)
		outlook.deferred_cost +=
			deferred_cost(count, grove_at(count, lfirst_int(cell)), doubts) /
			count->progress.deferred;
	return settle_trees_worth_counting(count->tally, count->standings, doubts,
									   &outlook);
}

static void
settle_doubts(Count *count)
{
	while (!count->range->searcher->reader.stale)
	{
		Doubts doubts = settle_prune(count->tally, count->standings);
		uint32 trees;

		count->branch.from = doubts.from;
		count->branch.to = doubts.to;
		trees = trees_worth_counting(count, doubts);
		if (trees == 0)
			break;

		trees = Min(trees, Max(trees_counted(count), REVIEW_TREES));
		if (count->progress.passed < count->trees)
			pass_trees(count, count->progress.passed + trees);
		else
			count_deferred(count, trees, doubts);
		update_standings(count);
	}
}

static void
report_count(const Count *count)
{
	Range *range = count->range;

	for (uint32 i = range->first; i <= range->last; i++)
	{
		Report *report = &range->reports[i];
		Branch branch = range_branch(range, i);

		report->bands_read = Max(
			report->bands_read, Min(report->plan.bands, trees_counted(count)));
		for (uint32 row = branch.from; row < branch.to; row++)
			report->entries_read += tally_count(count->tally, row);
	}
}

Progress
count_exactly(Range *range)
{
	const Searcher *searcher = range->searcher;
	uint64 read_before = searcher->tally.entries_read;
	Count count;

	/* The standings are large, and are set before use. */
	memset(&count, 0, offsetof(Count, standings));
	count.range = range;
	count.tally = &range->searcher->tally;
	if (bound_plans(&count) && searcher->search->best > 0)
		guess_threshold(&count);

	if (count.trees > 0)
		count_prefix(&count, 1);
	if (count.trees > 0 && count.tally->entries_read > read_before)
	{
		if (searcher->settling != SETTLE_COMPARE)
			count_prefix(&count, times_worth_meeting(&count));
		nominate(&count);
		if (progress_uncounted(count.progress, count.trees) > 0)
			settle_doubts(&count);
	}

	if (searcher->search->explain)
		report_count(&count);
	list_free(count.deferred);
	return count.progress;
}

/* The labels of the entry that the query's hash number i would start. */
static uint64
query_labels(const SearchQuery *query, uint32 i, int depth)
{
	uint32 count = Min(query->signature.head.count - i, (uint32) depth);
	uint64 hashes[MAX_DEPTH];

	for (uint32 level = 0; level < count; level++)
		hashes[level] = query_hash(query, i + level);
	return entry_labels(hashes, count, 0, depth);
}

void
count_bands(Range *range)
{
	Tally *tally = &range->searcher->tally;
	Groves *groves = &range->groves;

	for (uint32 i = range->first; i <= range->last; i++)
	{
		Report *report = &range->reports[i];
		uint64 read_before = tally->entries_read;
		Branch branch = range_branch(range, i);

		branch.depth = report->plan.depth;
		groves_find(groves, report->plan.bands * branch.depth, branch.from,
					true);
		for (uint32 band = 0; band < report->plan.bands; band++)
		{
			Grove *grove = &groves->items[band * branch.depth];

			if (grove->next >= branch.to)
				continue;
			branch.labels =
				query_labels(groves->query, grove->first, branch.depth);
			grove_count(groves, grove, branch);
		}
		tally_nominate(tally, branch.from, branch.to, 1, i);
		report->bands_read = report->plan.bands;
		report->entries_read += tally->entries_read - read_before;
	}
}
