/*
 * search_segment.c
 *		Searches a segment, by counting collisions in one range of rows after
 *		another.
 */
#include "postgres.h"

#include "index/search/search_segment.h"
#include "index/search/tree.h"

/* The counters of a longer range would not stay in the processor's cache. */
#define MAX_RANGE_ROWS ((Size) 128 * 1024)

/* A tree is crowded if it fills a leaf, so reaches the end of two. */
#define CROWDED 2

/* Looking for one row in a tree costs about as much as counting this many. */
#define PROBE_COST 64

typedef struct SegmentSearch
{
	Searcher *searcher;
	Tally *tally;
	Segment segment;
	Report reports[MAX_PARTITIONS]; /* which also have the plans */

	/* Under exact tuning the crowded ones are last, the worst at the end. */
	Tree *trees;
	uint32 tree_count;
	uint32 crowded;

	/* The range at hand, and the partitions that reach into it. */
	uint32 from;
	uint32 to;
	Report *first;
	Report *last;
} SegmentSearch;

static uint32
partition_end(const Report *report)
{
	return report->partition.first + report->partition.rows;
}

/* The rows of the range that are in the partition. */
static Branch
branch_in(const SegmentSearch *s, const Report *report)
{
	return (Branch){.depth = 1,
					.from = Max(s->from, report->partition.first),
					.to = Min(s->to, partition_end(report))};
}

static inline void
count_branch(SegmentSearch *s, Tree *tree, Branch branch)
{
	if (tree->next < branch.to)
		tree_count(&s->segment, s->searcher->depth, tree, branch, s->tally);
}

static int
compare_crowds(const void *a, const void *b)
{
	const Tree *x = a;
	const Tree *y = b;

	if (x->crowd != y->crowd)
		return x->crowd < y->crowd ? -1 : 1;
	return x->hash < y->hash ? -1 : x->hash > y->hash;
}

/* The others stay in hash order, in which neighbours share a leaf. */
static void
put_crowded_last(SegmentSearch *s)
{
	uint32 plain = 0;

	for (uint32 i = 0; i < s->tree_count; i++)
		if (s->trees[i].crowd < CROWDED)
		{
			Tree tree = s->trees[i];

			s->trees[i] = s->trees[plain];
			s->trees[plain++] = tree;
		}
	s->crowded = s->tree_count - plain;
	qsort(s->trees + plain, s->crowded, sizeof(Tree), compare_crowds);
}

/*
 * Counts the trees that were left out, the least crowded first.  While the
 * candidates are few it looks for just them, and reads little of the tree.
 */
static void
count_left_out(SegmentSearch *s, uint32 left_out)
{
	Tally *tally = s->tally;
	double range_share = (double) (s->to - s->from) / s->segment.owner.rows;
	double leaf_entries =
		(double) s->segment.owner.entries / s->segment.owner.pages;
	double unpruned = 0;

	for (; left_out > 0 && tally->candidate_count > 0; left_out--)
	{
		Tree *tree = &s->trees[s->tree_count - left_out];
		double entries = tree->crowd * leaf_entries * range_share;
		Branch branch = {.depth = 1, .from = s->from, .to = s->to};

		if ((double) tally->candidate_count * PROBE_COST >= entries)
			count_branch(s, tree, branch);
		else
			for (uint32 i = 0; i < tally->candidate_count; i++)
			{
				branch.from = tally->candidates[i].row;
				branch.to = branch.from + 1;
				count_branch(s, tree, branch);
			}

		/* Pruning reads every candidate: do it no more than it is worth. */
		unpruned += entries;
		if (left_out == 1 || unpruned > 4.0 * tally->candidate_count)
		{
			tally_prune(tally, left_out - 1);
			unpruned = 0;
		}
	}
}

/*
 * A row that needs n collisions is in at least one tree of any but n - 1.  So
 * the most crowded trees can wait until the candidates are known.
 */
static void
count_exactly(SegmentSearch *s)
{
	Tally *tally = s->tally;
	uint64 read_before = tally->entries_read;
	uint32 left_out = s->crowded;
	Branch range = {.depth = 1, .from = s->from, .to = s->to};

	for (const Report *report = s->first; report <= s->last; report++)
		if (report->plan.bands > 0)
			left_out = Min(left_out, report->plan.collisions - 1);

	for (uint32 i = 0; i < s->tree_count - left_out; i++)
		count_branch(s, &s->trees[i], range);
	if (tally->entries_read == read_before)
		return;

	for (const Report *report = s->first; report <= s->last; report++)
		if (report->plan.bands > 0)
		{
			Branch branch = branch_in(s, report);

			tally_nominate(tally, branch.from, branch.to,
						   report->plan.collisions, left_out);
		}
	count_left_out(s, left_out);

	if (s->searcher->search->explain)
		for (Report *report = s->first; report <= s->last; report++)
		{
			Branch branch = branch_in(s, report);

			for (uint32 row = branch.from; row < branch.to; row++)
				report->entries_read += tally_count(tally, row);
		}
}

static void
count_bands(SegmentSearch *s)
{
	const Signature *query = &s->searcher->search->query.signature;

	for (Report *report = s->first; report <= s->last; report++)
	{
		uint64 read_before = s->tally->entries_read;
		Branch branch = branch_in(s, report);

		branch.depth = report->plan.depth;
		for (uint32 band = 0; band < report->plan.bands; band++)
		{
			uint32 i = band * branch.depth;

			branch.labels =
				entry_labels(query->hashes, query->count, i, branch.depth);
			count_branch(s, &s->trees[i], branch);
		}
		tally_nominate(s->tally, branch.from, branch.to, 1, 0);
		report->entries_read += s->tally->entries_read - read_before;
	}
}

/*
 * Returns the row if it is live.  *directory is NULL, or what the last call
 * left; it is NULL afterwards only if the reader has gone stale.
 */
static inline const Row *
live_row(SegmentSearch *s, const Directory **directory, uint32 row)
{
	uint32 i = row % DIRECTORY_ROWS;

	if (*directory == NULL || (*directory)->first != row - i)
		*directory = segment_directory(&s->segment, row);
	if (*directory == NULL || directory_is_dead(*directory, i))
		return NULL;
	if (!row_is_sound(&(*directory)->rows[i]))
		reader_damaged(s->segment.reader, "A row is malformed.");
	return &(*directory)->rows[i];
}

static void
offer_candidates(SegmentSearch *s)
{
	Searcher *searcher = s->searcher;
	const Directory *directory = NULL;
	Report *report = s->first;

	for (uint32 i = 0; i < s->tally->candidate_count; i++)
	{
		uint32 number = s->tally->candidates[i].row;
		const Row *row = live_row(s, &directory, number);
		bool taken = true;

		if (row == NULL)
			continue;

		/* Bands give no count to judge by. */
		if (searcher->search->balanced)
			matches_add(searcher->matches, match_make(&row->tid, true, 0));
		else
			taken =
				searcher_offer(searcher, row, tally_count(s->tally, number));

		while (number >= partition_end(report))
			report++;
		report->candidates++;
		report->results += taken;
	}
}

static void
offer_unshared(SegmentSearch *s)
{
	const Directory *directory = NULL;
	Report *report = s->first;

	for (uint32 number = s->from; number < s->to && s->searcher->unshared > 0;
		 number++)
	{
		const Row *row;

		if (number == partition_end(report))
			report++;
		if (tally_count(s->tally, number) > 0)
			continue;
		row = live_row(s, &directory, number);
		if (row != NULL && searcher_offer_unshared(s->searcher, row))
		{
			report->candidates++;
			report->results++;
		}
	}
}

/* Plans each partition, and finds the rows and trees that any plan needs. */
static void
plan_partitions(SegmentSearch *s, uint32 *from, uint32 *to)
{
	const Search *search = s->searcher->search;
	const SegmentHeader *header = &s->segment.header;

	*from = *to = s->tree_count = 0;
	for (uint32 i = 0; i < header->partition_count; i++)
	{
		const Partition *partition = &header->partitions[i];
		PartitionPlan plan =
			search->balanced
				? plan_balanced(&search->query, partition, s->searcher->depth)
				: plan_exact(&search->query, partition);

		s->reports[i] = (Report){.segment = s->segment.owner.id,
								 .number = (int) i + 1,
								 .partition = *partition,
								 .plan = plan};
		s->tree_count = Max(s->tree_count, plan.bands * plan.depth);
		if (plan.bands == 0 && s->searcher->unshared == 0)
			continue;
		if (*to == 0)
			*from = partition->first;
		*to = partition_end(&s->reports[i]);
	}
}

static void
search_rows(SegmentSearch *s, uint32 from, uint32 to)
{
	Searcher *searcher = s->searcher;
	uint32 range_rows =
		Min((Size) work_mem * 1024 / TALLY_MEMORY_PER_ROW, MAX_RANGE_ROWS);
	MemoryContext caller = MemoryContextSwitchTo(searcher->context);

	tally_reserve(s->tally, Min(range_rows, to - from));
	MemoryContextSwitchTo(caller);

	s->trees = palloc(s->tree_count * sizeof(Tree));
	trees_find(&s->segment, searcher->search->query.signature.hashes,
			   s->tree_count, from, s->trees);
	if (!searcher->search->balanced)
		put_crowded_last(s);

	s->first = s->last = s->reports;
	for (s->from = from; s->from < to && !searcher->reader.stale;
		 s->from = s->to)
	{
		s->to = s->from + Min(range_rows, to - s->from);
		while (partition_end(s->first) <= s->from)
			s->first++;
		while (partition_end(s->last) < s->to)
			s->last++;

		s->tally->base = s->from;
		if (searcher->search->balanced)
			count_bands(s);
		else
			count_exactly(s);
		offer_candidates(s);
		offer_unshared(s);

		reader_unlock(&searcher->reader);
		tally_clear(s->tally, s->to);
		CHECK_FOR_INTERRUPTS();
	}
	pfree(s->trees);
}

void
search_segment(Searcher *searcher, const Owner *owner)
{
	SegmentSearch s;
	uint32 from;
	uint32 to;

	s.searcher = searcher;
	s.tally = &searcher->tally;
	if (!segment_open(&s.segment, &searcher->reader, owner))
		return;
	plan_partitions(&s, &from, &to);
	if (from < to)
		search_rows(&s, from, to);

	if (searcher->search->explain)
		for (uint32 i = 0; i < s.segment.header.partition_count; i++)
			searcher_report(searcher, &s.reports[i]);
}
