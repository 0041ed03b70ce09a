/*
 * format.h
 *		The pages of an index.  README explains them.
 *
 * Every page is a standard header, a payload that ends at pd_lower, and a
 * PageStamp in the special space.  The payloads of directories and leaves are
 * in forest/layout.h.  A change to either file needs a new version.
 */
#ifndef LSHENSEMBLE_FORMAT_H
#define LSHENSEMBLE_FORMAT_H

#include "storage/bufpage.h"

#include "forest/layout.h"

#define FORMAT_MAGIC 0x4C534845 /* "LSHE" */

/*
 * Version 2 adds the values of INCLUDE columns, and is only for an index with
 * some.
 */
#define FORMAT_PLAIN 1
#define FORMAT_WITH_VALUES 2

#define META_BLOCK 0

typedef enum PageKind
{
	PAGE_META = 1,
	PAGE_PENDING = 2,
	PAGE_SEGMENT = 3,
	PAGE_FENCES = 4,
	PAGE_DIRECTORY = 5,
	PAGE_LEAF = 6
} PageKind;

typedef struct PageStamp
{
	uint64 owner; /* an Owner's id; 0 on the metapage */
	uint16 kind;
	uint16 level; /* of fences: 1 if they point to directories or leaves */
	uint16 unused;
	uint16 page_id; /* tells tools such as pg_filedump what the page is */
} PageStamp;

#define PAGE_ID 0xFF8E

#define PAYLOAD_OFFSET MAXALIGN(SizeOfPageHeaderData)
#define STAMP_OFFSET (BLCKSZ - sizeof(PageStamp))

StaticAssertDecl(PAYLOAD_OFFSET + PAYLOAD_SIZE == STAMP_OFFSET,
				 "the payload fills the page");
StaticAssertDecl(sizeof(PageStamp) == PAYLOAD_SLACK,
				 "the stamp is the payload's slack");

/* Searches read the first three, which are called live. */
typedef enum OwnerState
{
	OWNER_OPEN = 1,	  /* the pending list that takes new rows */
	OWNER_SEALED = 2, /* a pending list on its way to being a segment */
	OWNER_SEGMENT = 3,
	OWNER_BUILDING = 4, /* a segment being written, or abandoned */
	OWNER_RETIRED_LIST = 5,
	OWNER_RETIRED_SEGMENT = 6
} OwnerState;

/* A pending list or a segment.  A page whose owner is not listed is free. */
typedef struct Owner
{
	uint64 id; /* never reused */
	uint32 state;
	uint32 pages;
	BlockNumber head; /* a list's first page, or a segment's header */
	BlockNumber tail; /* a list's last page */

	/* Of a segment.  Each bulk delete sets the dead counts before it ends. */
	uint32 rows;
	uint32 dead_rows;
	uint64 entries;
	uint64 dead_entries;
} Owner;

StaticAssertDecl(sizeof(Owner) == 48, "Owner is stored");

#define MAX_OWNERS 160

typedef struct Meta
{
	uint32 magic;
	uint32 version;
	uint32 depth;
	uint32 owner_count;
	uint64 next_id;
	Owner owners[MAX_OWNERS]; /* by ascending id; owner_count are stored */
} Meta;

StaticAssertDecl(sizeof(Meta) <= PAYLOAD_SIZE, "pages must be 8 kB or more");

/* A pending page starts with this, and fragments follow. */
typedef struct PendingHeader
{
	uint32 position; /* in the list, from 0 */
	BlockNumber next;
} PendingHeader;

/*
 * Part of a pending row: its hashes from `start` on, six little-endian bytes
 * each, padded to a multiple of four bytes.  A row exists once its last
 * fragment does.
 *
 * In version 2 each fragment ends with a uint32, and with that many bytes of
 * the row's values, padded likewise.
 */
typedef struct Fragment
{
	Row row;
	uint32 start;
	uint32 count;
} Fragment;

StaticAssertDecl(sizeof(Fragment) == 24, "Fragment is stored");

/*
 * A fence is the last key under a page: an entry's hash and row, or for a
 * directory 0 and a row.  A page of fences is a sorted array of them.
 */
typedef struct Fence
{
	uint64 hash;
	uint32 row;
	BlockNumber block;
} Fence;

StaticAssertDecl(sizeof(Fence) == 16, "Fence is stored");

#define FENCES_PER_PAGE (PAYLOAD_SIZE / sizeof(Fence))

/* Enough to reach more pages than a relation can have. */
#define MAX_FENCE_LEVELS 4

typedef struct FenceRoot
{
	BlockNumber block;
	uint32 levels; /* 0 if there are no pages to reach */
} FenceRoot;

typedef struct SegmentHeader
{
	FenceRoot directories;
	FenceRoot leaves;
	uint32 partition_count;
	uint32 unused;
	Partition partitions[MAX_PARTITIONS]; /* partition_count are stored */
} SegmentHeader;

StaticAssertDecl(sizeof(SegmentHeader) <= PAYLOAD_SIZE,
				 "SegmentHeader is a payload");

#endif /* LSHENSEMBLE_FORMAT_H */
