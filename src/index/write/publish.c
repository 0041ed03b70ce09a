/*
 * publish.c
 *		Writes a new segment, and puts it in the place of its inputs.
 */
#include "postgres.h"

#include "index/options.h"
#include "index/write/publish.h"
#include "index/pages/segment.h"

static void
put_page(Output *output, PayloadKind kind, const void *payload, Size size,
		 Entry last)
{
	NewSegment *segment = (NewSegment *) output;
	bool is_leaf = kind == PAYLOAD_LEAF;
	Fence fence = {.hash = last.hash, .row = last.row};

	if (!is_leaf)
	{
		const Directory *directory = payload;

		for (uint32 i = 0; i < directory->count; i++)
			size_classes_add(&segment->sizes, &directory->rows[i]);
	}
	fence.block = space_write_page(&segment->writer,
								   is_leaf ? PAGE_LEAF : PAGE_DIRECTORY, 0,
								   payload, size);
	fence_add(is_leaf ? &segment->leaves : &segment->directories,
			  &segment->writer, fence);

	segment->after_page(segment);
}

/* Lists the segment first, so that nobody takes its pages for free ones. */
NewSegment *
new_segment_begin(Relation index, void (*after_page)(NewSegment *))
{
	NewSegment *segment = palloc0(sizeof(NewSegment));
	MetaEdit edit = meta_edit(index);

	segment->writer.owner = meta_add(&edit, OWNER_BUILDING)->id;
	meta_commit(&edit);

	segment->output.put = put_page;
	segment->writer.index = index;
	segment->after_page = after_page;
	size_classes_begin(&segment->sizes);
	return segment;
}

static BlockNumber
write_header(NewSegment *segment)
{
	PageWriter *writer = &segment->writer;
	IndexOptions options = index_options(writer->index);
	SegmentHeader header = {0};

	header.directories = fence_finish(&segment->directories, writer);
	header.leaves = fence_finish(&segment->leaves, writer);
	header.partition_count =
		partition_rows(&segment->sizes, options.partitioning,
					   options.partitions, header.partitions);
	return space_write_page(writer, PAGE_SEGMENT, 0, &header,
							segment_header_size(header.partition_count));
}

/*
 * One WAL record shows the segment and hides its inputs.  A segment with no
 * rows is not kept.
 */
void
new_segment_publish(NewSegment *segment, const Owner *inputs, int input_count)
{
	bool is_empty = segment->sizes.rows == 0;
	BlockNumber head = is_empty ? InvalidBlockNumber : write_header(segment);
	MetaEdit edit = meta_edit(segment->writer.index);
	Owner *owner = meta_get(&edit, segment->writer.owner);

	owner->state = OWNER_SEGMENT;
	owner->head = head;
	owner->pages = segment->writer.pages;
	owner->rows = segment->sizes.rows;
	owner->entries = segment->sizes.entries;
	if (is_empty)
		meta_remove(&edit, owner->id);

	for (int i = 0; i < input_count; i++)
		meta_get(&edit, inputs[i].id)->state = inputs[i].state == OWNER_SEGMENT
												   ? OWNER_RETIRED_SEGMENT
												   : OWNER_RETIRED_LIST;
	meta_commit(&edit);
}
