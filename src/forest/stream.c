/*
 * stream.c
 *		Reads a segment's rows and then its entries, in order, and checks them.
 *
 * A merge reads through here, so it cannot copy damage into a new segment
 * that would look sound.
 */
#include "postgres.h"

#include "forest/directory.h"
#include "forest/stream.h"

static inline void
require(Stream *stream, bool condition, const char *otherwise)
{
	if (unlikely(!condition))
		stream->input->damaged(stream->input, otherwise);
}

void
stream_begin(Stream *stream, Input *input, int depth)
{
	memset(stream, 0, sizeof(Stream));
	stream->input = input;
	stream->depth = depth;
	stream->dense = dense_begin(stream->payload.bytes, input->rows, depth);
}

bool
stream_next_row(Stream *stream)
{
	Input *input = stream->input;
	const Directory *directory = (const Directory *) stream->payload.bytes;
	uint64 before = stream->cardinality;
	uint32 i;

	if (stream->rows_read == input->rows)
		return false;
	if (!directory_has_row(directory, stream->rows_read))
		require(stream,
				input->get(input, PAYLOAD_DIRECTORY, &stream->payload) &&
					directory_is_sound(directory, stream->payload.size,
									   stream->rows_read, input->rows) &&
					directory->first == stream->rows_read,
				"The row directory does not hold the rows expected.");

	i = stream->rows_read - directory->first;
	stream->row = &directory->rows[i];
	require(stream,
			row_is_sound(stream->row) &&
				directory_values(directory, stream->payload.size, i,
								 &stream->values),
			"A row is malformed.");
	stream->cardinality = row_cardinality(stream->row);
	require(stream, stream->cardinality >= before,
			"The rows are out of order.");
	stream->dead = directory_is_dead(directory, i);
	stream->entries_due += row_kept(stream->row);
	stream->rows_read++;
	return true;
}

static bool
next_leaf(Stream *stream)
{
	bool found =
		stream->input->get(stream->input, PAYLOAD_LEAF, &stream->payload);

	require(stream, found || stream->entries_due == 0,
			"The entries are not as many as the rows' hashes.");
	return found;
}

/* These two return the number of entries, or 0 at the end. */

static inline uint32
read_chunk(Stream *stream)
{
	Leaf *leaf = &stream->leaf;

	while (!leaf_step(leaf))
	{
		require(stream, !leaf->damaged, "A leaf is malformed.");
		if (!next_leaf(stream))
			return 0;
		require(stream,
				leaf_open(leaf, stream->payload.bytes, stream->payload.size,
						  stream->depth),
				"A leaf is malformed.");
	}
	leaf_entries(leaf, stream->entries);
	return leaf->count;
}

static inline uint32
read_dense_chunk(Stream *stream)
{
	uint32 count;

	while (stream->dense.chunks == 0)
	{
		if (!next_leaf(stream))
			return 0;
		dense_open_leaf(&stream->dense);
	}
	count = dense_get(&stream->dense, stream->entries);
	require(stream, count > 0, "A leaf is malformed.");
	return count;
}

/* Call it only after the last row. */
bool
stream_next_chunk(Stream *stream)
{
	const Entry *entries = stream->entries;
	Entry before = entries[Max(stream->count, 1) - 1];
	uint32 count = stream->input->is_dense ? read_dense_chunk(stream)
										   : read_chunk(stream);
	bool ordered;

	if (count == 0)
		return false;
	ordered =
		stream->count == 0 ||
		key_precedes(before.hash, before.row, entries[0].hash, entries[0].row);
	for (uint32 i = 1; i < count; i++)
		ordered &= entries[i - 1].row < entries[i].row;
	require(stream, ordered, "The entries are out of order.");
	require(stream,
			entries[0].hash < HASH_LIMIT &&
				entries[count - 1].row < stream->input->rows,
			"An entry is out of range.");
	stream->count = count;
	stream->entries_due -= count;
	return true;
}
