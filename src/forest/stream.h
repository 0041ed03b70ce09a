/*
 * stream.h
 *		Reads a segment's rows and then its entries, in order, and checks them.
 */
#ifndef LSHENSEMBLE_STREAM_H
#define LSHENSEMBLE_STREAM_H

#include "forest/leaf.h"
#include "forest/writer.h"

/* Where payloads come from: index pages or a temporary file. */
typedef struct Input
{
	uint32 rows; /* dead ones too */

	/* Fetches the next payload of that kind, or returns false. */
	bool (*get)(struct Input *input, PayloadKind kind, Payload *payload);

	/* Raises an error about the payload last fetched. */
	void (*damaged)(struct Input *input, const char *detail);

	bool is_dense; /* its leaves are those of dense.h */
} Input;

typedef struct Stream
{
	Input *input;
	int depth;
	Payload payload;

	/* The row last read. */
	uint32 rows_read;
	const Row *row;
	RowValues values;
	uint64 cardinality;
	bool dead;

	/* The entries of the chunk last read. */
	Leaf leaf;
	Dense dense;
	Entry entries[CHUNK_ENTRIES];
	uint32 count;

	uint64 entries_due; /* promised by the rows read, and not yet seen */
} Stream;

extern void stream_begin(Stream *stream, Input *input, int depth);
extern bool stream_next_row(Stream *stream);
extern bool stream_next_chunk(Stream *stream);

#endif /* LSHENSEMBLE_STREAM_H */
