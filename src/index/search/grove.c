/*
 * grove.c
 *		Walks the trees of a query's hashes in one segment.
 *
 * If the reader goes stale, every tree just seems to end.
 */
#include "postgres.h"

#include "index/search/grove.h"

#define FIRST_CAPACITY 64

/* With more trees in a leaf than this, the processor sees what is coming. */
#define PREFETCH_TREES 6

/* From disk: the groves to ask for ahead, and the leaves of one long tree. */
#define PREFETCH_GROVES 64
#define PREFETCH_LEAVES 8

static inline uint64
first_hash(const Groves *groves, const Grove *grove)
{
	return query_hash(groves->query, grove->first);
}

/*
 * Moves to the leaf that has grove->next, and returns it as fence_find does.
 */
static inline const Fence *
descend(Groves *groves, Grove *grove, uint32 *count)
{
	Segment *segment = groves->segment;
	uint64 hash = first_hash(groves, grove);
	const Fence *fence = fence_find(segment->reader, &segment->leaves, hash,
									grove->next, count);

	if (fence == NULL)
		grove->next = NO_ROW;
	else
	{
		grove->leaf = fence->block;
		grove->leaf_last = fence->hash == hash ? fence->row : NO_ROW;
	}
	return fence;
}

static inline Grove *
add_grove(Groves *groves)
{
	if (groves->count == groves->capacity)
	{
		Size size;

		groves->capacity = Max(2 * groves->capacity, FIRST_CAPACITY);
		size = groves->capacity * sizeof(Grove);
		groves->items =
			groves->items ? repalloc(groves->items, size) : palloc(size);
	}
	return &groves->items[groves->count++];
}

/* In a large segment each hash has a page of fences of its own. */
static void
prefetch_fences(Groves *groves, uint32 first, uint32 end, uint32 from)
{
	Segment *segment = groves->segment;
	uint32 i = Max(first, groves->fences_prefetched);

	end = Min(end, first + PREFETCH_GROVES);
	while (i < end)
	{
		Fence last = fence_prefetch(segment->reader, segment->header.leaves,
									query_hash(groves->query, i), from);

		i = query_skip_to(groves->query, i + 1, end, last.hash);
	}
	groves->fences_prefetched = i;
}

void
groves_find(Groves *groves, uint32 trees, uint32 from, bool singly)
{
	uint32 all = groves->query->signature.head.count;
	uint32 first =
		groves->count > 0 ? groves->items[groves->count - 1].end : 0;

	while (first < trees)
	{
		Grove *grove = add_grove(groves);
		const Fence *fence;
		uint32 count;

		if (groves->segment->reader->cold)
			prefetch_fences(groves, first, trees, from);
		*grove = (Grove){.first = first, .end = first + 1, .next = from};
		fence = descend(groves, grove, &count);
		if (fence != NULL && grove->leaf_last != NO_ROW)
			grove->crowd = fences_below(fence, count, fence->hash + 1, 0);
		else if (!singly)
			grove->end = fence == NULL
							 ? all
							 : query_skip_to(groves->query, first + 1, all,
											 fence->hash);
		first = grove->end;
	}
}

/*
 * Returns the grove's first row in the leaf at or above branch.to, or NO_ROW.
 */
static uint32
count_in_leaf(Groves *groves, const Grove *grove, Branch branch)
{
	Reader *reader = groves->segment->reader;
	const void *payload = reader_page(reader, grove->leaf, PAGE_LEAF, 0);
	uint32 next = NO_ROW;
	Leaf leaf;

	if (payload == NULL)
		return NO_ROW;
	leaf_open(&leaf, payload, reader->size, groves->depth);
	for (uint32 i = grove->first; i < grove->end && !leaf.damaged;)
	{
		uint32 beyond;

		branch.hash = query_hash(groves->query, i);
		beyond = tally_branch(groves->tally, &leaf, &branch);
		next = Min(next, beyond);

		/* The leaf has no tree between that one and the chunk it is now at. */
		if (leaf.hash < branch.hash)
			break;
		i = query_skip_to(groves->query, i + 1, grove->end, leaf.hash);
	}
	if (leaf.damaged)
		reader_damaged(reader, "A leaf is malformed.");
	return next == NO_ROW && grove->leaf_last != NO_ROW ? grove->leaf_last + 1
														: next;
}

static void
step_to_later_leaf(Groves *groves, Grove *grove)
{
	Reader *reader = groves->segment->reader;
	uint64 hash = first_hash(groves, grove);
	uint32 count;
	const Fence *fences = descend(groves, grove, &count);

	if (fences == NULL || !reader->cold)
		return;
	for (uint32 i = 1;
		 i < Min(count, PREFETCH_LEAVES) && fences[i - 1].hash == hash; i++)
		reader_prefetch(reader, fences[i].block);
}

void
grove_count(Groves *groves, Grove *grove, Branch branch)
{
	grove->next = Max(grove->next, branch.from);
	while (grove->next < branch.to)
	{
		branch.from = grove->next;
		if (grove->next > grove->leaf_last)
			step_to_later_leaf(groves, grove);
		else
			grove->next = count_in_leaf(groves, grove, branch);
	}
}

static void
prefetch_from_disk(Groves *groves, const Grove *grove)
{
	uint32 at = (uint32) (grove - groves->items);
	uint32 end = Min(groves->count, at + PREFETCH_GROVES);

	for (at = Max(at, groves->prefetched); at < end; at++)
		if (groves->items[at].next != NO_ROW)
			reader_prefetch(groves->segment->reader, groves->items[at].leaf);
	groves->prefetched = at;
}

static inline void
prefetch_chunks(const Groves *groves, const Grove *grove, const void *payload)
{
	uint32 end = Min(grove->end, grove->first + PREFETCH_TREES);

	for (uint32 i = grove->first; i < end; i++)
		leaf_prefetch(payload, query_hash(groves->query, i));
}

/*
 * A visit waits for memory twice: for the leaf's marks, and then for the
 * chunks that they point to.  So while one grove is counted, the next one's
 * chunks and the third one's marks are on their way.
 */
void
groves_count(Groves *groves, Grove *const *chosen, int count, Branch branch)
{
	Reader *reader = groves->segment->reader;
	const void *pinned = NULL;

	for (int i = 0; i < count + 2 && !reader->stale; i++)
	{
		const void *marked = pinned;

		pinned = NULL;
		if (i < count &&
			Max(chosen[i]->next, branch.from) <= chosen[i]->leaf_last)
		{
			if (reader->cold)
				prefetch_from_disk(groves, chosen[i]);
			pinned = reader_pin_ahead(reader, chosen[i]->leaf, LEAF_START);
		}
		if (marked != NULL)
			prefetch_chunks(groves, chosen[i - 1], marked);
		if (i >= 2)
			grove_count(groves, chosen[i - 2], branch);
	}
}
