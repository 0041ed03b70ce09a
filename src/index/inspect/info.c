/*
 * info.c
 *		lshensemble_info: the segments and partitions of an index.
 */
#include "postgres.h"

#include "forest/directory.h"
#include "index/pages/open.h"
#include "index/pages/pending.h"
#include "index/pages/segment.h"

/* A pending list is reported as one partition, of no segment or number. */
static void
put_partition(ReturnSetInfo *result, const Owner *owner, int number,
			  const Partition *partition, int64 dead_rows, int64 bytes)
{
	bool pending = owner->state != OWNER_SEGMENT;
	Datum values[] = {Int64GetDatum((int64) owner->id),
					  Int32GetDatum(number),
					  Int64GetDatum((int64) partition->min_cardinality),
					  Int64GetDatum((int64) partition->max_cardinality),
					  Int64GetDatum(partition->rows),
					  Int64GetDatum(dead_rows),
					  Int64GetDatum((int64) partition->entries),
					  Int64GetDatum(bytes)};
	bool nulls[lengthof(values)] = {pending, pending};

	tuplestore_putvalues(result->setResult, result->setDesc, values, nulls);
}

static void
describe_list(ReturnSetInfo *result, Reader *reader, const Owner *owner)
{
	Partition all = {.min_cardinality = PG_UINT64_MAX};
	PendingCursor cursor;

	pending_begin(&cursor, reader, owner);
	while (pending_next_row(&cursor))
	{
		uint64 cardinality = row_cardinality(&cursor.row);

		all.rows++;
		all.entries += row_kept(&cursor.row);
		all.min_cardinality = Min(all.min_cardinality, cardinality);
		all.max_cardinality = Max(all.max_cardinality, cardinality);
	}
	pending_end(&cursor);
	if (all.rows > 0)
		put_partition(result, owner, 0, &all, 0,
					  (int64) owner->pages * BLCKSZ);
}

static int64
count_dead(Segment *segment, const Partition *partition)
{
	const Directory *directory = NULL;
	int64 dead = 0;

	for (uint32 i = 0; i < partition->rows; i++)
	{
		uint32 row = partition->first + i;

		if (directory == NULL || !directory_has_row(directory, row))
			directory = segment_directory(segment, row);
		dead += directory_is_dead(directory, row - directory->first);
	}
	reader_unlock(segment->reader);
	return dead;
}

/* Partitions share their pages, so the bytes go by rows and entries. */
static void
describe_segment(ReturnSetInfo *result, Reader *reader, const Owner *owner)
{
	double all_items = (double) owner->rows + (double) owner->entries;
	double items = 0;
	int64 given = 0;
	Segment segment;

	segment_open(&segment, reader, owner);
	for (uint32 i = 0; i < segment.header.partition_count; i++)
	{
		const Partition *partition = &segment.header.partitions[i];
		int64 due;

		items += (double) partition->rows + (double) partition->entries;
		due = (int64) (Min(items / all_items, 1) * owner->pages * BLCKSZ);
		put_partition(result, owner, (int) i + 1, partition,
					  count_dead(&segment, partition), due - given);
		given = due;
	}
}

PG_FUNCTION_INFO_V1(lshensemble_info);

Datum
lshensemble_info(PG_FUNCTION_ARGS)
{
	OpenIndex open = open_index(PG_GETARG_OID(0), OPEN_TO_INSPECT);
	ReturnSetInfo *result = (ReturnSetInfo *) fcinfo->resultinfo;
	Reader reader;
	View view;

	InitMaterializedSRF(fcinfo, 0);
	reader_begin(&reader, open.index);
	view_open(&view, &reader);
	for (uint32 i = 0; i < view.meta.owner_count; i++)
	{
		if (view.meta.owners[i].state == OWNER_SEGMENT)
			describe_segment(result, &reader, &view.meta.owners[i]);
		else
			describe_list(result, &reader, &view.meta.owners[i]);
	}
	view_close(&view, &reader);
	close_index(&open);
	return (Datum) 0;
}
