/*
 * segment.h
 *		Reads a segment's pages.
 */
#ifndef LSHENSEMBLE_SEGMENT_H
#define LSHENSEMBLE_SEGMENT_H

#include "forest/stream.h"
#include "index/pages/fence.h"

typedef struct Segment
{
	Reader *reader;
	Owner owner;
	SegmentHeader header;
	FenceCursor directories;
	FenceCursor leaves;
} Segment;

/* What the fences tell of a directory. */
typedef struct DirectoryPlace
{
	BlockNumber block;
	uint32 first; /* its first row: a guess, good only for fetching ahead */
	uint32 last;
} DirectoryPlace;

/* A segment as a series of payloads.  It holds no pin between them. */
typedef struct SegmentInput
{
	Input input;
	Reader reader;
	FenceCursor cursors[2]; /* by PayloadKind */
	PayloadKind kind;
	Fence fence; /* of the payload last fetched */
	uint32 pages;
} SegmentInput;

/* Points the reader at the segment.  Returns false if it has gone stale. */
extern bool segment_open(Segment *segment, Reader *reader, const Owner *owner);

/* Where the directory is that has `row`, unless the reader goes stale. */
extern DirectoryPlace segment_find_directory(Segment *segment, uint32 row);

/* The directory that has `row`, as from reader_page. */
extern const Directory *segment_directory(Segment *segment, uint32 row);

/* The same from its place.  It also has the rows from `row` to place.last. */
extern const Directory *
segment_read_directory(Segment *segment, DirectoryPlace place, uint32 row);

/* The same in a copy, which leaves nothing locked. */
extern const Directory *segment_copy_directory(Segment *segment, uint32 row,
											   Payload *copy);

extern void segment_visit_pages(Segment *segment, PageVisitor visit,
								void *arg);
extern void segment_input_begin(SegmentInput *input, const Segment *segment);

static inline Size
segment_header_size(uint32 partitions)
{
	return offsetof(SegmentHeader, partitions) +
		   (Size) partitions * sizeof(Partition);
}

#endif /* LSHENSEMBLE_SEGMENT_H */
