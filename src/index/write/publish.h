/*
 * publish.h
 *		Writes a new segment, and puts it in the place of its inputs.
 */
#ifndef LSHENSEMBLE_PUBLISH_H
#define LSHENSEMBLE_PUBLISH_H

#include "forest/partition.h"
#include "forest/writer.h"
#include "index/pages/fence.h"

typedef struct NewSegment
{
	Output output;
	PageWriter writer;

	/* Called after each directory and leaf, with no page locked or pinned. */
	void (*after_page)(struct NewSegment *segment);

	SizeClasses sizes;
	FenceBuilder directories;
	FenceBuilder leaves;
} NewSegment;

/* The caller holds the maintenance lock, or is building the index. */
extern NewSegment *new_segment_begin(Relation index,
									 void (*after_page)(NewSegment *));
extern void new_segment_publish(NewSegment *segment, const Owner *inputs,
								int input_count);

#endif /* LSHENSEMBLE_PUBLISH_H */
