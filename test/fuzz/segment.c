/*
 * segment.c
 *		Fuzzes the decoding of a segment, as a merge and as a search read it.
 *
 * Chance seldom makes a segment that is nearly sound, so the input describes
 * one for the writer.  It has to read back as written.  Then the input changes
 * some of its bytes, and it has to be safe to read.  Last, the input is itself
 * taken for a leaf.
 */
#include "postgres.h"

#include "forest/directory.h"
#include "forest/stream.h"
#include "forest/tally.h"
#include "shim/fuzz.h"

/* Enough for several directories and several leaves. */
#define MOST_ROWS 2048
#define MOST_ENTRIES 4096
#define MOST_VALUES_SIZE 24
#define MOST_PAYLOADS 48

#define MOST_CHANGES 8

typedef struct Stored
{
	PayloadKind kind;
	Size size;
	uint8 *bytes; /* with the slack that a decoder may read, and no more */
} Stored;

/* Static, because the callbacks of Input and Output need it. */
static struct
{
	int depth;
	uint32 rows;
	uint32 values_size; /* the greatest, or 0 */
	Entry entries[MOST_ENTRIES];
	uint32 entry_count;
	Stored payloads[MOST_PAYLOADS];
	int payload_count;
	int payloads_read;
	bool is_dense;
	bool changed;
} segment;

static const uint8 *unread;
static const uint8 *input_end;

static void
require(bool holds)
{
	if (!holds)
		abort();
}

/* Takes a number from the input, which goes on with zeros. */
static uint32
take(int bytes)
{
	uint32 number = 0;

	while (bytes-- > 0 && unread < input_end)
		number = number << 8 | *unread++;
	return number;
}

static void
invent_entries(void)
{
	uint64 hash = 0;

	segment.entry_count = 0;
	while (unread < input_end && hash < HASH_LIMIT)
	{
		uint32 step = 1U << take(1) % 10;
		uint32 length = 1 + take(1);

		for (uint32 row = take(2) % segment.rows;
			 row < segment.rows && length-- > 0 &&
			 segment.entry_count < MOST_ENTRIES;
			 row += step)
			segment.entries[segment.entry_count++] =
				(Entry){.hash = hash,
						.labels = segment.depth > 1 && row % 2,
						.row = row};
		hash += UINT64CONST(1) << take(1) % (HASH_BITS - 2);
	}
}

static Stored
store(PayloadKind kind, const void *payload, Size size)
{
	return (Stored){kind, size,
					memcpy(palloc0(size + PAYLOAD_SLACK), payload, size)};
}

static void
put_payload(Output *output, PayloadKind kind, const void *payload, Size size,
			Entry last)
{
	require(size <= PAYLOAD_SIZE && segment.payload_count < MOST_PAYLOADS);
	segment.payloads[segment.payload_count++] = store(kind, payload, size);
}

static RowValues
values_of(uint32 row)
{
	static const uint8 letters[2 * MOST_VALUES_SIZE] =
		"abcdefghijklmnopqrstuvwxyz0123456789";

	return (RowValues){letters + row % MOST_VALUES_SIZE,
					   segment.values_size > 0 ? 1 + row % segment.values_size
											   : 0};
}

/* A stream checks only the sum of the hashes kept, so the last row has all. */
static void
write_segment(void)
{
	Output output = {.put = put_payload, .is_dense = segment.is_dense};
	Writer *writer = writer_begin(&output, segment.depth);
	ItemPointerData tid = {.ip_posid = FirstOffsetNumber};
	Row row = row_make(&tid, NULL);

	segment.payload_count = 0;
	segment.changed = false;
	for (uint32 i = 1; i < segment.rows; i++)
		writer_add_row(writer, &row, values_of(i - 1));
	row.kept = segment.entry_count;
	writer_add_row(writer, &row, values_of(segment.rows - 1));
	writer_end_rows(writer);
	for (uint32 i = 0; i < segment.entry_count; i++)
		writer_add_entry(writer, segment.entries[i]);
	writer_end(writer);
}

static bool
get_payload(Input *input, PayloadKind kind, Payload *payload)
{
	const Stored *stored = &segment.payloads[segment.payloads_read];

	if (segment.payloads_read == segment.payload_count)
		return false;
	segment.payloads_read++;
	payload->size = stored->size;
	memcpy(payload->bytes, stored->bytes, stored->size + PAYLOAD_SLACK);
	return true;
}

static void
refuse(Input *input, const char *detail)
{
	require(segment.changed);
	ereport(ERROR, (errcode(ERRCODE_INDEX_CORRUPTED), errmsg("%s", detail)));
}

/* A merge takes the rows of the entries as places in an array. */
static void
read_as_merge(void)
{
	Input input = {segment.rows, get_payload, refuse, segment.is_dense};
	Stream *stream = palloc(sizeof(Stream));
	const Entry *written = segment.entries;

	segment.payloads_read = 0;
	stream_begin(stream, &input, segment.depth);
	while (stream_next_row(stream))
	{
		RowValues found = stream->values;
		RowValues due = values_of(stream->rows_read - 1);

		require(row_kept(stream->row) <= SIGNATURE_MAX_HASHES);
		require(found.size == 0 ||
				found.bytes + found.size <=
					stream->payload.bytes + stream->payload.size);
		require(segment.changed ||
				(found.size == due.size &&
				 (due.size == 0 ||
				  memcmp(found.bytes, due.bytes, due.size) == 0)));
	}
	while (stream_next_chunk(stream))
		for (uint32 i = 0; i < stream->count; i++)
		{
			const Entry *entry = &stream->entries[i];

			require(entry->row < segment.rows);
			if (segment.changed)
				continue;
			require(entry->hash == written->hash &&
					entry->row == written->row &&
					entry->labels == written->labels);
			written++;
		}
	require(segment.changed ||
			written == segment.entries + segment.entry_count);
}

static void
count_in_leaf(Tally *tally, const Stored *stored, const Branch *branch)
{
	Leaf leaf;

	if (leaf_open(&leaf, stored->bytes, stored->size, segment.depth))
	{
		bool marks_are_sound = leaf_marks_are_sound(leaf);
		uint32 next = tally_branch(tally, &leaf, branch);

		/* A search goes on from there, and would never end on a lesser. */
		require(next >= branch->to);
		require(marks_are_sound || segment.changed);
	}
	require(!leaf.damaged || segment.changed);
}

/* Whatever the leaves are, only the branch's rows are counted. */
static void
read_as_search(const Branch *branch)
{
	Tally tally = {.base = branch->from - branch->from % 100};
	uint32 wanted[MOST_ROWS] = {0};

	tally_reserve(&tally, branch->to - tally.base);
	for (int i = 0; i < segment.payload_count; i++)
		if (segment.payloads[i].kind == PAYLOAD_LEAF)
			count_in_leaf(&tally, &segment.payloads[i], branch);

	for (const Entry *entry = segment.entries;
		 entry < segment.entries + segment.entry_count; entry++)
		wanted[entry->row] +=
			entry->hash == branch->hash &&
			(branch->depth == 1 || entry->labels == branch->labels);
	for (uint32 slot = 0; slot < tally.capacity; slot++)
	{
		uint32 row = tally.base + slot;

		if (row < branch->from || row >= branch->to)
			require(tally.counts[slot] == 0);
		else
			require(tally.counts[slot] == wanted[row] || segment.changed);
		require(tally.counts[slot] == 0 || tally.touched[slot / TALLY_BLOCK]);
	}
}

/* Gives the bytes a header that agrees with their length. */
static Stored
as_leaf(const uint8 *data, Size size, uint32 marks)
{
	Stored stored = store(PAYLOAD_LEAF, data, Min(size, PAYLOAD_SIZE));
	LeafHeader *header = (LeafHeader *) stored.bytes;

	header->marks = marks;
	header->chunk_bytes =
		(uint32) (stored.size - sizeof(LeafHeader) - marks * sizeof(uint64));
	return stored;
}

void
fuzz_one(const uint8 *data, size_t size)
{
	uint32 changes[MOST_CHANGES];
	uint32 change_count;
	uint32 tree;
	Stored first;
	Branch branch = {.labels = 1};

	unread = data;
	input_end = data + size;
	segment.depth = 1 + (int) take(1) % MAX_DEPTH;
	segment.rows = 1 + take(2) % MOST_ROWS;
	segment.values_size = take(1) % 2 ? take(1) % MOST_VALUES_SIZE : 0;
	segment.is_dense = take(1) % 4 == 1;
	branch.depth = 1 + (int) take(1) % segment.depth;
	branch.from = take(2) % segment.rows;
	branch.to = segment.rows - take(2) % (segment.rows - branch.from);
	tree = take(2);
	change_count = take(1) % MOST_CHANGES;
	for (uint32 i = 0; i < change_count; i++)
		changes[i] = take(4);

	invent_entries();
	if (segment.entry_count > 0)
		branch.hash = segment.entries[tree % segment.entry_count].hash;
	write_segment();
	if (!segment.is_dense)
		read_as_search(&branch);
	read_as_merge();

	segment.changed = true;
	for (uint32 i = 0; i < change_count; i++)
	{
		Stored *stored =
			&segment.payloads[(changes[i] >> 24) % segment.payload_count];

		stored->bytes[(uint16) (changes[i] >> 8) % stored->size] =
			(uint8) changes[i];
	}

	/* A merge's refusal ends the input, so it comes last. */
	first = segment.payloads[0];
	segment.payloads[0] = as_leaf(data, size, 1 + tree % 4);
	read_as_search(&branch);
	segment.payloads[0] = first;
	read_as_merge();
}
