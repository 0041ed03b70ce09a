/*
 * fence.c
 *		The fences that lead from a key to a segment's directory or leaf.
 *
 * They are a B-tree that is written once, from the bottom up.  No page links
 * to its neighbour, so each can be claimed and written in one step, and no
 * damage can make a cycle.
 */
#include "postgres.h"

#include "forest/entry.h"
#include "index/pages/fence.h"

/* Two cache lines of them. */
#define NEAR_FENCES 8

/* Writes out the fences of one level, and returns the fence for that page. */
static Fence
write_fences(FenceBuilder *builder, PageWriter *writer, int level)
{
	const Fence *fences = builder->fences[level - 1];
	uint32 count = builder->counts[level - 1];
	Fence parent = fences[count - 1];

	parent.block = space_write_page(writer, PAGE_FENCES, level, fences,
									count * sizeof(Fence));
	builder->counts[level - 1] = 0;
	return parent;
}

static void
add_at(FenceBuilder *builder, PageWriter *writer, int level, Fence fence)
{
	if (level > MAX_FENCE_LEVELS)
		elog(ERROR, "too many levels of fences");
	if (builder->counts[level - 1] == FENCES_PER_PAGE)
		add_at(builder, writer, level + 1,
			   write_fences(builder, writer, level));
	builder->fences[level - 1][builder->counts[level - 1]++] = fence;
	builder->levels = Max(builder->levels, level);
}

void
fence_add(FenceBuilder *builder, PageWriter *writer, Fence fence)
{
	add_at(builder, writer, 1, fence);
}

FenceRoot
fence_finish(FenceBuilder *builder, PageWriter *writer)
{
	if (builder->levels == 0)
		return (FenceRoot){InvalidBlockNumber, 0};
	for (int level = 1; level < builder->levels; level++)
		add_at(builder, writer, level + 1,
			   write_fences(builder, writer, level));
	return (FenceRoot){write_fences(builder, writer, builder->levels).block,
					   builder->levels};
}

static uint32
count_fences(Reader *reader)
{
	if (reader->size == 0 || reader->size % sizeof(Fence) != 0)
		reader_damaged(reader, "A page of fences is malformed.");
	return (uint32) (reader->size / sizeof(Fence));
}

static inline bool
fence_precedes(const Fence *fence, uint64 hash, uint32 row)
{
	/* Branches would go wrong half the time. */
	return fence->hash < hash + (fence->row < row);
}

uint32
fences_below(const Fence *fences, uint32 count, uint64 hash, uint32 row)
{
	const Fence *low = fences;

	for (uint32 left = count; left > 1; left -= left / 2)
		low += fence_precedes(low + left / 2, hash, row) ? left / 2 : 0;
	return (uint32) (low - fences) + fence_precedes(low, hash, row);
}

/* Bisects from `start` on, and first looks whether the place is near. */
static inline uint32
find_place(const Fence *fences, uint32 start, uint32 count, uint64 hash,
		   uint32 row)
{
	if (start + NEAR_FENCES <= count &&
		!fence_precedes(&fences[start + NEAR_FENCES - 1], hash, row))
		return start + fences_below(fences + start, NEAR_FENCES, hash, row);
	return start + fences_below(fences + start, count - start, hash, row);
}

const Fence *
fence_find(Reader *reader, FenceCursor *cursor, uint64 hash, uint32 row,
		   uint32 *count)
{
	Fence key = {.hash = hash, .row = row};
	uint32 level = 1;

	if (cursor->parent.block == META_BLOCK ||
		fence_precedes(&key, cursor->key.hash, cursor->key.row) ||
		fence_precedes(&cursor->parent, hash, row))
	{
		cursor->parent = (Fence){HASH_LIMIT, NO_ROW, cursor->root.block};
		cursor->place = 0;
		level = cursor->root.levels;
	}
	cursor->key = key;

	for (; level > 0; level--)
	{
		const Fence *fences = reader_page(reader, cursor->parent.block,
										  PAGE_FENCES, (int) level);
		uint32 all;
		uint32 i;

		if (fences == NULL)
			break;
		all = count_fences(reader);
		i = find_place(fences, Min(cursor->place, all - 1), all, hash, row);
		if (i == all && level == cursor->root.levels)
			break;

		/* Callers step from key to key, and would never end on a lesser. */
		if (i == all || fence_precedes(&fences[i], hash, row) ||
			fences[i].hash >= HASH_LIMIT || fences[i].row == NO_ROW)
			reader_damaged(reader, "The fences are out of order.");
		if (level == 1)
		{
			cursor->place = i;
			*count = all - i;
			return &fences[i];
		}
		cursor->parent = fences[i];
	}
	cursor->parent.block = META_BLOCK;
	return NULL;
}

/* Damage is left for fence_find to report. */
Fence
fence_prefetch(Reader *reader, FenceRoot root, uint64 hash, uint32 row)
{
	const Fence none = {HASH_LIMIT, NO_ROW, root.block};
	Fence found = none;

	for (uint32 level = root.levels; level > 1; level--)
	{
		const Fence *fences =
			reader_page(reader, found.block, PAGE_FENCES, (int) level);
		uint32 i;

		if (fences == NULL)
			return none;
		i = fences_below(fences, count_fences(reader), hash, row);
		if (i == count_fences(reader))
			return none;
		found = fences[i];
	}
	reader_prefetch(reader, found.block);
	return found;
}

/* `parent` is the fence that leads here, or NULL for the root. */
static void
visit_fences(Reader *reader, BlockNumber block, int level, const Fence *parent,
			 PageVisitor visit, void *arg)
{
	Payload copy;
	const Fence *fences = (const Fence *) copy.bytes;
	uint32 count;

	if (!reader_copy(reader, block, PAGE_FENCES, level, &copy))
		return;
	count = count_fences(reader);
	for (uint32 i = 1; i < count; i++)
		if (!key_precedes(fences[i - 1].hash, fences[i - 1].row,
						  fences[i].hash, fences[i].row))
			reader_damaged(reader, "The fences are out of order.");
	if (parent != NULL && (parent->hash != fences[count - 1].hash ||
						   parent->row != fences[count - 1].row))
		reader_damaged(reader, "The page does not end where its fence says.");

	for (uint32 i = 0; i < count; i++)
	{
		if (level > 1)
			visit_fences(reader, fences[i].block, level - 1, &fences[i], visit,
						 arg);
		else
			visit(fences[i].block, arg);
	}
	visit(block, arg);
}

void
fence_visit(Reader *reader, FenceRoot root, PageVisitor visit, void *arg)
{
	if (root.levels > 0)
		visit_fences(reader, root.block, (int) root.levels, NULL, visit, arg);
}
