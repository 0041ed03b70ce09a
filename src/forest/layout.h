/*
 * layout.h
 *		The stored form of a segment's rows, entries and partitions.
 *
 * A segment is a series of payloads: first the directories, which list its
 * rows, then the leaves, which hold its entries.  index/pages/format.h puts
 * each payload in a page; a sort's temporary file holds them bare, with the
 * leaves of dense.h.
 */
#ifndef LSHENSEMBLE_LAYOUT_H
#define LSHENSEMBLE_LAYOUT_H

#include "storage/itemptr.h"

#include "signature/signature.h"

/* A page less its header and its stamp. */
#define PAYLOAD_SIZE (BLCKSZ - 40)

/* Decoders load whole words, so this much past a payload must be readable. */
#define PAYLOAD_SLACK 16

typedef struct Payload
{
	Size size;
	uint8 bytes[PAYLOAD_SIZE + PAYLOAD_SLACK];
} Payload;

/* An entry's labels have to fit in one word, beside a byte for the sort. */
#define MAX_DEPTH 8

/*
 * A segment numbers its rows from 0, by ascending cardinality.  NO_ROW is
 * above them all.
 */
#define NO_ROW PG_UINT32_MAX
#define MAX_ROWS (NO_ROW - 1)

/* What the index knows of a heap row, apart from its hashes. */
typedef struct Row
{
	ItemPointerData tid;
	uint16 theta_high; /* of theta - 1, which fits in 48 bits */
	uint32 theta_low;
	uint32 kept; /* the number of hashes, or KEPT_NULL */
} Row;

#define KEPT_NULL 0x80000000U

StaticAssertDecl(sizeof(Row) == 16, "Row is stored");

/*
 * The values of a row's INCLUDE columns, which are mere bytes here.  Their
 * size is 0 if the index has no such column.
 */
typedef struct RowValues
{
	const uint8 *bytes;
	uint32 size;
} RowValues;

#define MAX_VALUES_SIZE (PAYLOAD_SIZE / 3)

/*
 * Without values, every directory but a segment's last is full.  With them it
 * has as many rows as fit, and after those a uint16 for each, and then the
 * values of each.  The uint16 is where the row's values end, from the start of
 * the first row's.
 */
#define DIRECTORY_ROWS ((PAYLOAD_SIZE - 16) / (8 * sizeof(Row) + 1) * 8)

typedef struct Directory
{
	uint32 first; /* the number of rows[0] */
	uint32 count;

	/* A bit for each row: the only part of a segment that ever changes. */
	uint8 dead[INTALIGN(DIRECTORY_ROWS / 8)];

	Row rows[DIRECTORY_ROWS]; /* only `count` are stored */
} Directory;

StaticAssertDecl(sizeof(Directory) <= PAYLOAD_SIZE, "Directory is a payload");

/*
 * Each hash of each row makes one entry.  Its labels are the low bytes of the
 * row's next depth - 1 hashes, or 0 where there is none.  The entries of one
 * hash are a tree.  Entries are sorted by hash and then row, so a partition
 * is one stretch of each tree.
 *
 * A leaf is a LeafHeader, its marks, and then chunks.  A chunk holds up to
 * CHUNK_ENTRIES entries of one tree; its numbers are little-endian:
 *
 * - 1 byte: a tag, whose bits 0-2 are H, bits 3-4 R - 1 and bits 5-7 G
 * - H bytes: the hash, less that of the leaf's chunk before, if any
 * - R bytes: the first row
 * - 1 byte: the number of entries; absent, and 1, if G is 0
 * - G bytes for each further entry: its row less the one before
 * - depth - 1 bytes for each entry: its labels
 *
 * A mark is (hash << 16 | offset among the chunks) of a chunk where a search
 * can start.  The first chunk has one, and so does each chunk that starts
 * MARK_SPACING bytes or more after the last mark.
 */
typedef struct LeafHeader
{
	uint32 marks;
	uint32 chunk_bytes;
} LeafHeader;

StaticAssertDecl(sizeof(LeafHeader) == 8, "LeafHeader is stored");

#define CHUNK_ENTRIES 128

/* Two cache lines to walk, for a sixteenth more space. */
#define MARK_SPACING 128
#define MAX_MARKS (PAYLOAD_SIZE / MARK_SPACING + 1)

/* A range of rows, and the least and greatest values among them. */
typedef struct Partition
{
	uint32 first;
	uint32 rows;
	uint64 entries;
	uint64 min_cardinality;
	uint64 max_cardinality;
	uint64 min_theta;
	uint64 max_theta;
	uint32 min_kept;
	uint32 max_kept;
} Partition;

StaticAssertDecl(sizeof(Partition) == 56, "Partition is stored");

/* A segment's partitions share one page. */
#define MAX_PARTITIONS 128

#endif /* LSHENSEMBLE_LAYOUT_H */
