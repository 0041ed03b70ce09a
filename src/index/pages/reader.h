/*
 * reader.h
 *		Reads an owner's pages, trusting none that has been recycled.
 */
#ifndef LSHENSEMBLE_READER_H
#define LSHENSEMBLE_READER_H

#include "index/pages/meta.h"

/* A pin for the upper fences, the lowest fences, and all else. */
#define READER_PINS 3

/*
 * The pages that may be pinned before their turn.  The server keeps track of
 * eight pins cheaply, and of more in a hash table.
 */
#define READER_AHEAD 3

typedef struct Pin
{
	Buffer buffer;
	BlockNumber block;
} Pin;

typedef struct Reader
{
	Relation index;
	uint64 owner;	   /* whose pages are being read */
	Snapshot snapshot; /* a scan's, for old_snapshot_threshold; else NULL */

	/*
	 * A recycled page is an error, unless the caller sets may_go_stale.  Then
	 * it sets `stale`, and every read returns NULL until the caller clears it.
	 */
	bool may_go_stale;
	bool stale;

	/* A page was not in its buffer, so others are worth a reader_prefetch. */
	bool cold;

	/* The page last read. */
	BlockNumber block;
	Size size; /* of its payload */

	BlockNumber known_blocks;
	Buffer locked;
	Pin pins[READER_PINS];
	Pin ahead[READER_AHEAD];
	uint32 pinned_ahead; /* ever */
} Reader;

/*
 * The live owners at one moment: the pending lists, then the segments by
 * ascending size.  On a primary, their pages stay theirs.
 */
typedef struct View
{
	Meta meta;
	Buffer pins[MAX_OWNERS];
} View;

extern void reader_begin(Reader *reader, Relation index);

/*
 * Returns a page's payload, which is share-locked until the next call of this,
 * reader_unlock or reader_release.
 */
extern const void *reader_page(Reader *reader, BlockNumber block,
							   PageKind kind, int level);
extern bool reader_copy(Reader *reader, BlockNumber block, PageKind kind,
						int level, Payload *copy);
extern Buffer reader_page_for_update(Reader *reader, BlockNumber block,
									 PageKind kind);

/*
 * Pins a page that will be read after at most READER_AHEAD - 1 others, and has
 * the processor fetch `start` bytes of its payload.  Returns that, neither
 * locked nor checked: it is good only for telling what else to fetch.
 */
extern const void *reader_pin_ahead(Reader *reader, BlockNumber block,
									Size start);

/* Asks the kernel to start reading a page, unless it is in a buffer. */
extern void reader_prefetch(Reader *reader, BlockNumber block);

/*
 * Locks any page exclusively.  reader_page then checks it, with no new lock.
 */
extern Buffer reader_lock_unchecked(Reader *reader, BlockNumber block);

extern void reader_unlock(Reader *reader);
extern void reader_release(Reader *reader);

/* Errors: about the page last read, and for giving up when stale. */
compat_noreturn extern void reader_damaged(Reader *reader, const char *detail);
compat_noreturn extern void reader_conflict(Reader *reader);

extern void view_open(View *view, Reader *reader);
extern void view_close(View *view, Reader *reader);

/*
 * If true, VACUUM has so far freed the TID of no row that was found alive
 * through the view.
 */
extern bool view_is_current(const View *view, Relation index);

#endif /* LSHENSEMBLE_READER_H */
