/*
 * spool.c
 *		Turns any number of rows into one segment, in bounded memory.
 *
 * Each batch that fills memory becomes a run: a segment's payloads in a
 * temporary file.  Runs merge just as segments do.  A merge into a file needs
 * room for its rows twice, so runs are left for the last merge where they can
 * be, a worker's too.
 */
#include "postgres.h"

#include <fcntl.h>

#include "nodes/pg_list.h"

#include "forest/batch.h"
#include "forest/merge.h"
#include "compat.h"
#include "index/write/spool.h"

/* More inputs than this would only miss the cache. */
#define MAX_FAN_IN 512
#define MIN_FAN_IN 8

/* Of runs that are too many, one in this many is merged at a time. */
#define MERGED_SHARE 8

typedef struct Run
{
	Input input;
	BufFile *file;
	int number; /* among the spool's files */
	int merges; /* that its rows have been through */
} Run;

/* A worker's last file lists its runs so. */
typedef struct ListedRun
{
	int number;
	uint32 rows;
} ListedRun;

#define LIST_NUMBER 0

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
	int files_made;

	/* Of a worker; else NULL. */
	SharedFileSet *shared;
	int worker;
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

Spool *
spool_create_shared(int depth, Size memory, SharedFileSet *files, int worker)
{
	Spool *spool = spool_create(depth, memory);

	spool->shared = files;
	spool->worker = worker;
	return spool;
}

static const char *
file_name(int worker, int number)
{
	return psprintf("run%d.%d", worker, number);
}

static FileOutput
begin_run(Spool *spool)
{
	FileOutput to = {.output = {.put = file_put, .is_dense = true}};

	spool->files_made++;
	to.file =
		spool->shared == NULL
			? BufFileCreateTemp(false)
			: compat_create_shared_file(
				  spool->shared, file_name(spool->worker, spool->files_made));
	return to;
}

static Run *
open_run(BufFile *file, int number, uint32 rows, int merges)
{
	Run *run = palloc(sizeof(Run));

	if (BufFileSeek(file, 0, 0, SEEK_SET) != 0)
		ereport(ERROR, (errcode_for_file_access(),
						errmsg("could not rewind temporary file")));
	*run = (Run){
		{rows, run_get, run_damaged, .is_dense = true}, file, number, merges};
	return run;
}

/* Merges that many runs from `first` on, and drops them. */
static uint32
merge_runs(Spool *spool, int first, int count, Output *output)
{
	Input **inputs = palloc(count * sizeof(Input *));
	uint32 rows;

	for (int i = 0; i < count; i++)
		inputs[i] = list_nth(spool->runs, first + i);
	rows = merge_inputs(inputs, count, spool->depth, output);

	for (int i = 0; i < count; i++)
	{
		Run *run = (Run *) inputs[i];

		BufFileClose(run->file);
		if (spool->shared != NULL)
			compat_delete_shared_file(spool->shared,
									  file_name(spool->worker, run->number));
		pfree(run);
		spool->runs = list_delete_nth_cell(spool->runs, first);
	}
	pfree(inputs);
	return rows;
}

static void
spill(Spool *spool)
{
	FileOutput to = begin_run(spool);
	uint32 rows = batch_write(spool->batch, &to.output);

	spool->runs =
		lappend(spool->runs, open_run(to.file, spool->files_made, rows, 0));
}

static int
merges_of(const Spool *spool, int run)
{
	return ((Run *) list_nth(spool->runs, run))->merges;
}

/*
 * Each open run has a buffer, so the oldest of like runs merge once they are
 * many.
 */
static void
merge_like_runs(Spool *spool)
{
	int count = Max(spool->fan_in / MERGED_SHARE, MIN_FAN_IN);

	for (int last = list_length(spool->runs) - 1; last + 1 >= spool->fan_in;)
	{
		int first = last + 1 - spool->fan_in;
		int merges = merges_of(spool, first);
		FileOutput to;
		uint32 rows;

		if (merges != merges_of(spool, last))
			break;
		to = begin_run(spool);
		rows = merge_runs(spool, first, count, &to.output);
		spool->runs = list_insert_nth(
			spool->runs, first,
			open_run(to.file, spool->files_made, rows, merges + 1));
		last = first;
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
	spool_end_rows(spool);
	return merge_runs(spool, 0, list_length(spool->runs), output);
}

void
spool_end_rows(Spool *spool)
{
	if (spool->batch == NULL)
		return;
	spill(spool);
	batch_free(spool->batch);
	spool->batch = NULL;
}

void
spool_hand_over(Spool *spool)
{
	BufFile *list = compat_create_shared_file(
		spool->shared, file_name(spool->worker, LIST_NUMBER));
	ListCell *cell;

	spool_end_rows(spool);
	foreach(cell, spool->runs)
	{
		const Run *run = lfirst(cell);
		ListedRun listed = {run->number, run->input.rows};

		BufFileWrite(list, &listed, sizeof(listed));
		BufFileClose(run->file);
	}
	BufFileClose(list);
}

void
spool_take_over(Spool *spool, SharedFileSet *files, int worker)
{
	BufFile *list =
		compat_open_shared_file(files, file_name(worker, LIST_NUMBER));
	ListedRun listed;

	while (BufFileRead(list, &listed, sizeof(listed)) == sizeof(listed))
		spool->runs = lappend(
			spool->runs, open_run(compat_open_shared_file(
									  files, file_name(worker, listed.number)),
								  listed.number, listed.rows, 0));
	BufFileClose(list);
}
