/*
 * writer.h
 *		Encodes a segment's rows and entries as payloads.
 */
#ifndef LSHENSEMBLE_WRITER_H
#define LSHENSEMBLE_WRITER_H

#include "forest/dense.h"

typedef enum PayloadKind
{
	PAYLOAD_DIRECTORY,
	PAYLOAD_LEAF
} PayloadKind;

/* Where payloads go: index pages or a temporary file. */
typedef struct Output
{
	/* `last` is the payload's last entry; for a directory, just its row. */
	void (*put)(struct Output *output, PayloadKind kind, const void *payload,
				Size size, Entry last);

	bool is_dense;	/* it takes the leaves of dense.h */
	uint64 entries; /* encoded so far, for reports of progress */
} Output;

typedef struct Writer
{
	Output *output;
	int label_bytes;
	uint32 rows;

	/* The directory being filled, and the values of its rows. */
	Directory directory;
	uint16 value_ends[DIRECTORY_ROWS];
	uint8 values[PAYLOAD_SIZE];
	Size values_size;

	/* Entries of one tree, not yet encoded. */
	Entry chunk[CHUNK_ENTRIES];
	uint32 chunk_count;

	/* The leaf being filled, and its last entry. */
	LeafHeader header;
	uint64 marks[MAX_MARKS];
	uint8 chunks[PAYLOAD_SIZE + PAYLOAD_SLACK];
	Entry last;
	Dense dense; /* in `chunks`, if the output takes such */
} Writer;

/* Give it all rows, in order, and then all entries, in order. */
extern Writer *writer_begin(Output *output, int depth);
extern uint32 writer_add_row(Writer *writer, const Row *row, RowValues values);
extern void writer_end_rows(Writer *writer);
extern void writer_end_chunk(Writer *writer);
extern void writer_end(Writer *writer);

static inline void
writer_add_entry(Writer *writer, Entry entry)
{
	if (writer->chunk_count > 0 && (writer->chunk[0].hash != entry.hash ||
									writer->chunk_count == CHUNK_ENTRIES))
		writer_end_chunk(writer);
	writer->chunk[writer->chunk_count++] = entry;
}

#endif /* LSHENSEMBLE_WRITER_H */
