/*
 * judge.c
 *		Turns a segment's candidates into matches.
 *
 * A candidate's directory entry gives its window, and with that its count
 * mostly settles it.  If not, its signature is fetched from the table.
 */
#include "postgres.h"

#include "index/search/judge.h"

/* Enough for many reads of the disk to overlap, in a small allocation. */
#define MAX_FINALISTS ((uint32) (8192 / sizeof(Finalist)))

/* The finalists that one directory lists. */
typedef struct Listing
{
	DirectoryPlace place;
	uint32 first;
	uint32 end;
} Listing;

/* The directory's row, or NULL if it is dead. */
static inline const Row *
live_row(Reader *reader, const Directory *directory, uint32 number)
{
	uint32 i = number - directory->first;

	if (directory_is_dead(directory, i))
		return NULL;
	if (!row_is_sound(&directory->rows[i]))
		reader_damaged(reader, "A row is malformed.");
	return &directory->rows[i];
}

/* Of a directory of that size, which is the page last read or a copy of it. */
static inline RowValues
checked_values(Searcher *searcher, const Directory *directory, Size size,
			   uint32 number)
{
	RowValues values;

	if (!directory_values(directory, size, number - directory->first, &values))
		reader_damaged(&searcher->reader, "A row is malformed.");
	searcher_check_values(searcher, values);
	return values;
}

static void
prefetch_fences(Segment *segment, const Finalists *finalists)
{
	Fence last = {0};

	for (uint32 i = 0; i < finalists->count; i++)
		if (i == 0 || finalists->items[i].candidate.row > last.row)
			last = fence_prefetch(segment->reader, segment->header.directories,
								  0, finalists->items[i].candidate.row);
}

/* Finds the finalists' directories in the fences, and returns their number. */
static uint32
find_directories(Segment *segment, const Finalists *finalists,
				 Listing *listings)
{
	uint32 count = 0;

	if (segment->reader->cold)
		prefetch_fences(segment, finalists);
	for (uint32 i = 0; i < finalists->count; count++)
	{
		uint32 row = finalists->items[i].candidate.row;

		listings[count].place = segment_find_directory(segment, row);
		listings[count].first = i;
		while (i < finalists->count &&
			   finalists->items[i].candidate.row <= listings[count].place.last)
			i++;
		listings[count].end = i;
	}
	return count;
}

static void
pin_directory(Reader *reader, const Finalists *finalists,
			  const Listing *listing)
{
	const Directory *directory = reader_pin_ahead(reader, listing->place.block,
												  offsetof(Directory, rows));

	for (uint32 i = listing->first; i < listing->end; i++)
		prefetch_line(&directory->rows[(finalists->items[i].candidate.row -
										listing->place.first) %
									   DIRECTORY_ROWS]);
}

/*
 * Copies the rows, so that no lock is held while they are filtered or
 * compared.
 */
static void
read_directory(Range *range, Finalists *finalists, const Listing *listing)
{
	Searcher *searcher = range->searcher;
	bool reads_values = searcher_reads_values(searcher);
	const Directory *directory =
		segment_read_directory(&range->segment, listing->place,
							   finalists->items[listing->first].candidate.row);

	for (uint32 i = listing->first; i < listing->end && directory != NULL; i++)
	{
		Finalist *finalist = &finalists->items[i];
		uint32 number = finalist->candidate.row;
		const Row *row = live_row(&searcher->reader, directory, number);
		RowValues values;

		finalist->live = row != NULL;
		if (row == NULL)
			continue;
		finalist->row = *row;
		if (!reads_values)
			continue;
		values =
			checked_values(searcher, directory, searcher->reader.size, number);
		finalist->values_at = included_append(&finalists->values, values);
		finalist->values_size = values.size;
	}
}

static inline RowValues
copied_values(const Finalists *finalists, const Finalist *finalist)
{
	if (finalists->values.data == NULL)
		return (RowValues){0};
	return (RowValues){(const uint8 *) finalists->values.data +
						   finalist->values_at,
					   finalist->values_size};
}

/* Each directory is on its way from memory while the one before is read. */
static void
read_directories(Range *range, Finalists *finalists)
{
	Segment *segment = &range->segment;
	Reader *reader = segment->reader;
	Listing listings[MAX_FINALISTS];
	uint32 count = find_directories(segment, finalists, listings);
	uint32 prefetched = 0;

	for (uint32 i = 0; i <= count && !reader->stale; i++)
	{
		reader_unlock(reader);
		if (reader->cold)
			for (prefetched = Max(prefetched, i); prefetched < count;
				 prefetched++)
				reader_prefetch(reader, listings[prefetched].place.block);
		if (i < count)
			pin_directory(reader, finalists, &listings[i]);
		if (i > 0)
			read_directory(range, finalists, &listings[i - 1]);
	}
	reader_unlock(reader);
}

/*
 * Could the trees that were not counted change what is to be said of the row?
 */
static inline bool
is_in_doubt(const Searcher *searcher, const Row *row, Overlap overlap,
			Verdict verdict, Progress progress)
{
	uint32 most = overlap.shared + progress_uncounted(progress, overlap.query);

	most = Min(most, Min(overlap.query, overlap.other));
	if (most <= overlap.shared ||
		(verdict == VERDICT_YES && !searcher->search->needs_scores))
		return false;
	overlap.shared = most;
	return query_judge(&searcher->query, row, overlap) != VERDICT_NO;
}

/* Returns whether the row is taken. */
static inline bool
judge(Searcher *searcher, const Finalist *finalist, RowValues values)
{
	const Row *row = &finalist->row;
	const SearchQuery *query = &searcher->query;
	Overlap overlap;
	Verdict verdict;
	bool in_doubt;

	/* Bands give no count to judge by. */
	if (searcher->search->balanced)
		return searcher_lets_pass(searcher, values) &&
			   searcher_offer(searcher, row, values, (Overlap){0},
							  VERDICT_MAYBE);

	overlap = query_overlap(query, row, finalist->count);
	verdict = query_judge(query, row, overlap);
	in_doubt =
		is_in_doubt(searcher, row, overlap, verdict, finalist->progress);
	if ((verdict == VERDICT_NO && !in_doubt) ||
		!searcher_lets_pass(searcher, values))
		return false;
	if (in_doubt)
	{
		/* A count that could not compare stops early only through damage. */
		if (searcher->settling == SETTLE_COUNT)
			verdict = VERDICT_MAYBE;
		else
		{
			Overlap compared;

			if (!fetcher_compare(&searcher->fetcher, row->tid,
								 &query->signature, &compared) ||
				overlap_score(query->kind, compared) < query->threshold)
				return false;
			overlap = compared;
			verdict = VERDICT_YES;
		}
	}
	return searcher_offer(searcher, row, values, overlap, verdict);
}

void
judge_finalists(Range *range, Finalists *finalists)
{
	Searcher *searcher = range->searcher;

	read_directories(range, finalists);
	for (uint32 i = 0; i < finalists->count && !searcher->reader.stale; i++)
	{
		const Finalist *finalist = &finalists->items[i];
		Report *report = &range->reports[finalist->candidate.partition];

		if (!finalist->live)
			continue;
		report->candidates++;
		report->results +=
			judge(searcher, finalist, copied_values(finalists, finalist));
	}
	finalists->count = 0;
	finalists->values.len = 0;
}

void
judge_last_finalists(Range *range, Finalists *finalists)
{
	judge_finalists(range, finalists);
	if (finalists->items != NULL)
		pfree(finalists->items);
	if (finalists->values.data != NULL)
		pfree(finalists->values.data);
}

void
judge_later(Range *range, Finalists *finalists, Progress progress)
{
	const Tally *tally = &range->searcher->tally;

	if (finalists->items == NULL && tally->candidate_count > 0)
		finalists->items = palloc(MAX_FINALISTS * sizeof(Finalist));
	for (uint32 i = 0; i < tally->candidate_count; i++)
	{
		Candidate candidate = tally->candidates[i];
		Finalist *finalist = &finalists->items[finalists->count++];

		finalist->candidate = candidate;
		finalist->count = tally_count(tally, candidate.row);
		finalist->progress = progress;
		if (finalists->count == MAX_FINALISTS)
			judge_finalists(range, finalists);
	}
}

void
judge_unshared(Range *range)
{
	Searcher *searcher = range->searcher;
	const Directory *directory = NULL;
	Payload copy;
	Report *report = &range->reports[range->first];

	for (uint32 number = range->from;
		 number < range->to && searcher->unshared > 0; number++)
	{
		RowValues values = {0};
		const Row *row;

		if (number == partition_end(&report->partition))
			report++;
		if (tally_count(&searcher->tally, number) > 0)
			continue;
		if (directory == NULL || !directory_has_row(directory, number))
			directory = segment_copy_directory(&range->segment, number, &copy);
		if (directory == NULL)
			break;
		row = live_row(&searcher->reader, directory, number);
		if (row == NULL)
			continue;
		if (searcher_reads_values(searcher))
			values = checked_values(searcher, directory, copy.size, number);
		if (searcher_offer_unshared(searcher, row, values))
		{
			report->candidates++;
			report->results++;
		}
	}
}
