/*
 * segment.c
 *		Reads a segment's pages.
 */
#include "postgres.h"

#include "forest/directory.h"
#include "index/pages/segment.h"

static bool
header_is_sound(const SegmentHeader *header, Size size, const Owner *owner)
{
	uint64 rows = 0;
	uint64 entries = 0;

	if (header->partition_count > MAX_PARTITIONS ||
		size != segment_header_size(header->partition_count) ||
		header->directories.levels > MAX_FENCE_LEVELS ||
		header->leaves.levels > MAX_FENCE_LEVELS)
		return false;
	for (uint32 i = 0; i < header->partition_count; i++)
	{
		const Partition *partition = &header->partitions[i];

		if (partition->first != rows || partition->rows == 0)
			return false;
		rows += partition->rows;
		entries += partition->entries;
	}
	return rows > 0 && rows <= MAX_ROWS && rows == owner->rows &&
		   entries == owner->entries &&
		   (entries > 0) == (header->leaves.levels > 0);
}

bool
segment_open(Segment *segment, Reader *reader, const Owner *owner)
{
	const SegmentHeader *header;

	reader_unlock(reader);
	reader->owner = owner->id;
	reader->block = META_BLOCK;
	header = reader_page(reader, owner->head, PAGE_SEGMENT, 0);
	if (header == NULL)
		return false;
	if (!header_is_sound(header, reader->size, owner))
		reader_damaged(reader, "The segment's header is malformed, or at odds "
							   "with the metapage.");

	segment->reader = reader;
	segment->owner = *owner;
	memcpy(&segment->header, header, reader->size);
	segment->directories = (FenceCursor){.root = header->directories};
	segment->leaves = (FenceCursor){.root = header->leaves};
	reader_unlock(reader);
	return true;
}

compat_noreturn static void
report_directory(Reader *reader)
{
	reader_damaged(reader,
				   "The row directory does not hold the rows expected.");
}

DirectoryPlace
segment_find_directory(Segment *segment, uint32 row)
{
	uint32 count;
	const Fence *fence =
		fence_find(segment->reader, &segment->directories, 0, row, &count);

	if (fence == NULL && segment->reader->stale)
		return (DirectoryPlace){InvalidBlockNumber, row, MAX_ROWS};
	if (fence == NULL || fence->row < row)
		report_directory(segment->reader);
	return (DirectoryPlace){
		fence->block, segment->directories.place > 0 ? fence[-1].row + 1 : 0,
		fence->row};
}

const Directory *
segment_read_directory(Segment *segment, DirectoryPlace place, uint32 row)
{
	Reader *reader = segment->reader;
	const Directory *directory =
		reader_page(reader, place.block, PAGE_DIRECTORY, 0);

	if (directory != NULL && (!directory_is_sound(directory, reader->size, row,
												  segment->owner.rows) ||
							  !directory_has_row(directory, place.last)))
		report_directory(reader);
	return directory;
}

const Directory *
segment_directory(Segment *segment, uint32 row)
{
	return segment_read_directory(segment,
								  segment_find_directory(segment, row), row);
}

const Directory *
segment_copy_directory(Segment *segment, uint32 row, Payload *copy)
{
	const Directory *directory = segment_directory(segment, row);

	if (directory == NULL)
		return NULL;
	copy->size = segment->reader->size;
	memcpy(copy->bytes, directory, copy->size + PAYLOAD_SLACK);
	reader_unlock(segment->reader);
	return (const Directory *) copy->bytes;
}

void
segment_visit_pages(Segment *segment, PageVisitor visit, void *arg)
{
	fence_visit(segment->reader, segment->header.directories, visit, arg);
	fence_visit(segment->reader, segment->header.leaves, visit, arg);
	visit(segment->owner.head, arg);
}

static bool
input_get(Input *input, PayloadKind kind, Payload *payload)
{
	SegmentInput *self = (SegmentInput *) input;
	bool first = self->pages == 0 || self->kind != kind;
	uint32 count;
	const Fence *next = fence_find(&self->reader, &self->cursors[kind],
								   first ? 0 : self->fence.hash,
								   first ? 0 : self->fence.row + 1, &count);

	if (next != NULL)
	{
		self->kind = kind;
		self->fence = *next;
		self->pages++;
		reader_copy(&self->reader, self->fence.block,
					kind == PAYLOAD_LEAF ? PAGE_LEAF : PAGE_DIRECTORY, 0,
					payload);
	}
	reader_release(&self->reader);
	return next != NULL;
}

static void
input_damaged(Input *input, const char *detail)
{
	reader_damaged(&((SegmentInput *) input)->reader, detail);
}

void
segment_input_begin(SegmentInput *input, const Segment *segment)
{
	*input =
		(SegmentInput){.input = {.rows = segment->owner.rows,
								 .get = input_get,
								 .damaged = input_damaged},
					   .cursors = {[PAYLOAD_DIRECTORY] = segment->directories,
								   [PAYLOAD_LEAF] = segment->leaves}};
	reader_begin(&input->reader, segment->reader->index);
	input->reader.owner = segment->owner.id;
	input->reader.block = segment->owner.head;
}
