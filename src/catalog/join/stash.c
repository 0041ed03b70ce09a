/*
 * stash.c
 *		Rows that are put aside, in memory while they fit and then in a file.
 *
 * A tuplestore would do, if it could go straight to a row and took more than
 * 1,664 columns.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "storage/buffile.h"
#include "utils/datum.h"
#include "utils/memutils.h"

#include "catalog/join/stash.h"

struct Stash
{
	MemoryContext context;
	const StashedType *types;
	int count;
	size_t room; /* in memory */
	BufFile *file;
	int end_file;
	off_t end_offset;
};

Stash *
stash_begin(const StashedType *types, int count)
{
	Stash *stash = palloc(sizeof(Stash));

	*stash = (Stash){.context = CurrentMemoryContext,
					 .types = types,
					 .count = count,
					 .room = get_hash_memory_limit()};
	return stash;
}

static void
seek(Stash *stash, int file, off_t offset)
{
	if (BufFileSeek(stash->file, file, offset, SEEK_SET) != 0)
		ereport(ERROR, (errcode_for_file_access(),
						errmsg("could not seek in a join's temporary file")));
}

static void
spill(Stash *stash, StashedRow *row, char *bytes)
{
	MemoryContext caller = MemoryContextSwitchTo(stash->context);

	if (stash->file == NULL)
		stash->file = BufFileCreateTemp(false);
	row->file = stash->end_file;
	row->offset = stash->end_offset;
	seek(stash, row->file, row->offset);
	BufFileWrite(stash->file, bytes, row->size);
	BufFileTell(stash->file, &stash->end_file, &stash->end_offset);
	MemoryContextSwitchTo(caller);
}

StashedRow *
stash_put(Stash *stash, const NullableDatum *values)
{
	const StashedType *types = stash->types;
	Size size = 0;
	StashedRow *row;
	char *bytes;
	char *next;
	bool fits;

	for (int i = 0; i < stash->count; i++)
		size += datumEstimateSpace(values[i].value, values[i].isnull,
								   types[i].by_value, types[i].length);
	fits = size <= stash->room;
	row = MemoryContextAlloc(stash->context,
							 sizeof(StashedRow) + (fits ? size : 0));
	*row = (StashedRow){.size = (uint32) size, .file = -1};
	next = bytes = fits ? (char *) (row + 1) : palloc(size);
	for (int i = 0; i < stash->count; i++)
		datumSerialize(values[i].value, values[i].isnull, types[i].by_value,
					   types[i].length, &next);
	if (fits)
		stash->room -= size;
	else
	{
		spill(stash, row, bytes);
		pfree(bytes);
	}
	return row;
}

void
stash_get(Stash *stash, const StashedRow *row, NullableDatum *values)
{
	char *next = (char *) unconstify(StashedRow *, row + 1);

	if (row->file >= 0)
	{
		next = palloc(row->size);
		seek(stash, row->file, row->offset);
		if (BufFileRead(stash->file, next, row->size) != row->size)
			ereport(ERROR, (errcode_for_file_access(),
							errmsg("could not read a join's temporary file")));
	}
	for (int i = 0; i < stash->count; i++)
		values[i].value = datumRestore(&next, &values[i].isnull);
}

void
stash_end(Stash *stash)
{
	if (stash->file != NULL)
		BufFileClose(stash->file);
	stash->file = NULL;
}
