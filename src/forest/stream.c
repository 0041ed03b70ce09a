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

/* Call it only after the last row. */
bool
stream_next_chunk(Stream *stream)
{
	Input *input = stream->input;
	Leaf *leaf = &stream->leaf;
	const Entry *entries = stream->entries;
	Entry before = entries[Max(stream->count, 1) - 1];
	bool ordered;

	while (!leaf_step(leaf))
	{
		require(stream, !leaf->damaged, "A leaf is malformed.");
		if (!input->get(input, PAYLOAD_LEAF, &stream->payload))
		{
			require(stream, stream->entries_due == 0,
					"The entries are not as many as the rows' hashes.");
			return false;
		}
		require(stream,
				leaf_open(leaf, stream->payload.bytes, stream->payload.size,
						  stream->depth),
				"A leaf is malformed.");
	}

	leaf_entries(leaf, stream->entries);
	ordered = stream->count == 0 ||
			  key_precedes(before.hash, before.row, leaf->hash, leaf->first);
	for (uint32 i = 1; i < leaf->count; i++)
		ordered &= entries[i - 1].row < entries[i].row;
	require(stream, ordered, "The entries are out of order.");
	require(stream,
			leaf->hash < HASH_LIMIT &&
				entries[leaf->count - 1].row < input->rows,
			"An entry is out of range.");

	stream->count = leaf->count;
	stream->entries_due -= leaf->count;
	return true;
}
