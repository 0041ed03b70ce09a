/*
 * spool.c
 *		Turns any number of rows into one segment, in bounded memory.
 *
 * Each batch that fills memory becomes a run: a segment's payloads in a
 * temporary file.  Runs merge just as segments do.
 */
#include "postgres.h"

#include "nodes/pg_list.h"

#include "forest/batch.h"
#include "forest/merge.h"
#include "index/write/spool.h"

/* More inputs than this would only miss the cache. */
#define MAX_FAN_IN 512
#define MIN_FAN_IN 4

typedef struct Run
{
	Input input;
	BufFile *file;
	int merges; /* that its rows have been through */
} Run;

typedef struct FileOutput
{
	Output output;
	BufFile *file;
} FileOutput;

struct Spool
{
	int depth;
	int fan_in;
	Batch *batch;
	List *runs; /* the most merged first */
};

static void
file_put(Output *output, PayloadKind kind, const void *payload, Size size,
		 Entry last)
{
	BufFile *file = ((FileOutput *) output)->file;

	BufFileWrite(file, &size, sizeof(size));
	BufFileWrite(file, unconstify(void *, payload), size);
}

static void
run_damaged(Input *input, const char *detail)
{
	ereport(ERROR,
			(errcode(ERRCODE_DATA_CORRUPTED),
			 errmsg("temporary file of an lshensemble index is damaged"),
			 errdetail_internal("%s", detail)));
}

/* The number of rows tells a stream where the directories end. */
static bool
run_get(Input *input, PayloadKind kind, Payload *payload)
{
	BufFile *file = ((Run *) input)->file;
	Size got = BufFileRead(file, &payload->size, sizeof(Size));

	if (got == 0)
		return false;
	if (got != sizeof(Size) || payload->size > PAYLOAD_SIZE ||
		BufFileRead(file, payload->bytes, payload->size) != payload->size)
		run_damaged(input, "The file is cut short.");
	return true;
}

Spool *
spool_create(int depth, Size memory)
{
	Spool *spool = palloc0(sizeof(Spool));
	Size for_merges = memory / 4;

	spool->depth = depth;
	spool->fan_in = (int) Max(
		Min(for_merges / MERGE_MEMORY_PER_INPUT, MAX_FAN_IN), MIN_FAN_IN);
	spool->batch = batch_create(depth, memory - for_merges);
	return spool;
}

static void
push_run(Spool *spool, BufFile *file, uint32 rows, int merges)
{
	Run *run = palloc(sizeof(Run));

	if (BufFileSeek(file, 0, 0, SEEK_SET) != 0)
		ereport(ERROR, (errcode_for_file_access(),
						errmsg("could not rewind temporary file")));
	*run = (Run){{rows, run_get, run_damaged}, file, merges};
	spool->runs = lappend(spool->runs, run);
}

void
spool_add_file(Spool *spool, BufFile *file, uint32 rows)
{
	push_run(spool, file, rows, 0);
}

/* Merges the runs from `first` on, and drops them. */
static uint32
merge_runs(Spool *spool, int first, Output *output)
{
	int count = list_length(spool->runs) - first;
	Input **inputs = palloc(count * sizeof(Input *));
	uint32 rows;

	for (int i = 0; i < count; i++)
		inputs[i] = list_nth(spool->runs, first + i);
	rows = merge_inputs(inputs, count, spool->depth, output);
	for (int i = 0; i < count; i++)
	{
		BufFileClose(((Run *) inputs[i])->file);
		pfree(inputs[i]);
	}
	pfree(inputs);
	spool->runs = list_truncate(spool->runs, first);
	return rows;
}

static void
spill(Spool *spool)
{
	FileOutput to = {{.put = file_put}, BufFileCreateTemp(false)};

	push_run(spool, to.file, batch_write(spool->batch, &to.output), 0);
}

/* Each open run has a buffer, so like runs merge as soon as they are many. */
static void
merge_like_runs(Spool *spool)
{
	while (list_length(spool->runs) >= spool->fan_in)
	{
		int first = list_length(spool->runs) - spool->fan_in;
		int merges = ((Run *) list_nth(spool->runs, first))->merges;
		FileOutput to = {.output.put = file_put};

		if (merges != ((Run *) llast(spool->runs))->merges)
			break;
		to.file = BufFileCreateTemp(false);
		push_run(spool, to.file, merge_runs(spool, first, &to.output),
				 merges + 1);
	}
}

void
spool_add(Spool *spool, const Row *row, RowValues values, const uint64 *hashes)
{
	if (!batch_has_room(spool->batch, row, values))
	{
		spill(spool);
		merge_like_runs(spool);
	}
	batch_add(spool->batch, row, values, hashes);
}

uint32
spool_write(Spool *spool, Output *output)
{
	if (spool->runs == NIL)
		return batch_write(spool->batch, output);
	spill(spool);
	return merge_runs(spool, 0, output);
}

uint32
spool_write_file(Spool *spool, BufFile *file)
{
	FileOutput to = {{.put = file_put}, file};

	return spool_write(spool, &to.output);
}
