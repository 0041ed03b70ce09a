/*
 * writer.c
 *		Encodes a segment's rows and entries as payloads.
 */
#include "postgres.h"

#include "port/pg_bitutils.h"

#include "forest/directory.h"
#include "forest/writer.h"

/* The tag, hash, row and count of a chunk, at their longest. */
#define MAX_CHUNK_HEADER (1 + HASH_BITS / 8 + sizeof(uint32) + 1)

Writer *
writer_begin(Output *output, int depth)
{
	Writer *writer = palloc0(sizeof(Writer));

	writer->output = output;
	writer->label_bytes = depth - 1;
	return writer;
}

static void
end_directory(Writer *writer)
{
	Directory *directory = &writer->directory;
	Size rows_size = directory_size(directory->count);
	Size ends_size = directory->count * sizeof(uint16);
	Payload page;

	if (directory->count == 0)
		return;
	memcpy(page.bytes, directory, rows_size);
	if (writer->values_size > 0)
	{
		memcpy(page.bytes + rows_size, writer->value_ends, ends_size);
		memcpy(page.bytes + rows_size + ends_size, writer->values,
			   writer->values_size);
	}
	writer->output->put(
		writer->output, PAYLOAD_DIRECTORY, page.bytes,
		directory_size_with_values(directory->count, writer->values_size),
		(Entry){.row = writer->rows - 1});
	directory->first = writer->rows;
	directory->count = 0;
	writer->values_size = 0;
}

void
writer_end_rows(Writer *writer)
{
	end_directory(writer);
	writer->dense =
		dense_begin(writer->chunks, writer->rows, writer->label_bytes + 1);
}

/* Returns the row's number. */
uint32
writer_add_row(Writer *writer, const Row *row, RowValues values)
{
	Directory *directory = &writer->directory;

	if (writer->rows == MAX_ROWS)
		ereport(ERROR,
				(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				 errmsg("too many rows for one lshensemble index"),
				 errdetail("A segment holds at most %u rows.", MAX_ROWS),
				 errhint("Partition the table.")));
	if (directory->count == DIRECTORY_ROWS ||
		directory_size_with_values(directory->count + 1,
								   writer->values_size + values.size) >
			PAYLOAD_SIZE)
		end_directory(writer);
	if (values.size > 0)
		memcpy(writer->values + writer->values_size, values.bytes,
			   values.size);
	writer->values_size += values.size;
	writer->value_ends[directory->count] = (uint16) writer->values_size;
	directory->rows[directory->count++] = *row;
	return writer->rows++;
}

static Size
leaf_size(const LeafHeader *header)
{
	return sizeof(LeafHeader) + header->marks * sizeof(uint64) +
		   header->chunk_bytes;
}

static void
end_leaf(Writer *writer)
{
	Size marks_size = writer->header.marks * sizeof(uint64);
	Payload leaf;

	memcpy(leaf.bytes, &writer->header, sizeof(LeafHeader));
	memcpy(leaf.bytes + sizeof(LeafHeader), writer->marks, marks_size);
	memcpy(leaf.bytes + sizeof(LeafHeader) + marks_size, writer->chunks,
		   writer->header.chunk_bytes);
	writer->output->put(writer->output, PAYLOAD_LEAF, leaf.bytes,
						leaf_size(&writer->header), writer->last);
	writer->header = (LeafHeader){0};
	writer->last = (Entry){0};
}

static inline int
bytes_needed(uint64 number)
{
	return number == 0 ? 0 : pg_leftmost_one_pos64(number) / 8 + 1;
}

static inline void
mark_if_due(Writer *writer, uint64 hash)
{
	LeafHeader *header = &writer->header;

	if (header->marks == 0 ||
		header->chunk_bytes - (uint16) writer->marks[header->marks - 1] >=
			MARK_SPACING)
		writer->marks[header->marks++] = hash << 16 | header->chunk_bytes;
}

static inline void
put_chunk(Writer *writer)
{
	const Entry *entries = writer->chunk;
	uint32 count = writer->chunk_count;
	int label_bytes = writer->label_bytes;
	int row_bytes = bytes_needed(entries[0].row | 1);
	uint32 gap_bits = 0;
	int gap_bytes;
	int hash_bytes;
	uint8 *at;

	for (uint32 i = 1; i < count; i++)
		gap_bits |= entries[i].row - entries[i - 1].row;
	gap_bytes = bytes_needed(gap_bits);

	if (leaf_size(&writer->header) + sizeof(uint64) + MAX_CHUNK_HEADER +
			(Size) count * (gap_bytes + label_bytes) >
		PAYLOAD_SIZE)
		end_leaf(writer);
	mark_if_due(writer, entries[0].hash);

	hash_bytes = bytes_needed(entries[0].hash - writer->last.hash);
	at = writer->chunks + writer->header.chunk_bytes;
	*at++ = hash_bytes | (row_bytes - 1) << 3 | gap_bytes << 5;
	at = store_number(at, entries[0].hash - writer->last.hash, hash_bytes);
	at = store_number(at, entries[0].row, row_bytes);
	at = store_number(at, count, count > 1);
	for (uint32 i = 1; i < count; i++)
		at = store_number(at, entries[i].row - entries[i - 1].row, gap_bytes);
	if (label_bytes > 0)
		for (uint32 i = 0; i < count; i++)
			at = store_number(at, entries[i].labels, label_bytes);

	writer->header.chunk_bytes = (uint32) (at - writer->chunks);
	writer->last = entries[count - 1];
}

static void
end_dense_leaf(Writer *writer)
{
	writer->output->put(writer->output, PAYLOAD_LEAF, writer->chunks,
						dense_end_leaf(&writer->dense), (Entry){0});
}

void
writer_end_chunk(Writer *writer)
{
	if (!writer->output->is_dense)
		put_chunk(writer);
	else
		while (!dense_put(&writer->dense, writer->chunk, writer->chunk_count))
			end_dense_leaf(writer);
	writer->output->entries += writer->chunk_count;
	writer->chunk_count = 0;
}

/* Puts out what is left, and frees the writer. */
void
writer_end(Writer *writer)
{
	if (writer->chunk_count > 0)
		writer_end_chunk(writer);
	if (writer->header.marks > 0)
		end_leaf(writer);
	if (writer->dense.chunks > 0)
		end_dense_leaf(writer);
	pfree(writer);
}
