/*
 * page.h
 *		What all pages have in common, and the error for a damaged one.
 */
#ifndef LSHENSEMBLE_PAGE_H
#define LSHENSEMBLE_PAGE_H

#include "storage/bufmgr.h"
#include "utils/rel.h"

#include "compat.h"
#include "index/pages/format.h"

compat_noreturn extern void page_damaged(Relation index, BlockNumber block,
										 const char *detail);
extern Buffer page_pin(Relation index, BlockNumber block,
					   BufferAccessStrategy strategy);

/*
 * The same, and quicker for a page that this backend has pinned so before.  It
 * is for searches, which read a few bytes each of many pages.
 */
extern Buffer page_pin_again(Relation index, BlockNumber block);

/* Returns the payload, zeroed. */
extern void *page_init(Page page, uint64 owner, PageKind kind, int level,
					   Size size);

/* NULL unless the page has our shape, which the two below rely on. */
static inline const PageStamp *
page_stamp(Page page)
{
	const PageHeaderData *header = (PageHeader) page;
	const PageStamp *stamp = (const PageStamp *) (page + STAMP_OFFSET);

	if (header->pd_special != STAMP_OFFSET ||
		header->pd_upper != STAMP_OFFSET || header->pd_lower > STAMP_OFFSET ||
		header->pd_lower < PAYLOAD_OFFSET || stamp->page_id != PAGE_ID)
		return NULL;
	return stamp;
}

static inline void *
page_payload(Page page)
{
	return page + PAYLOAD_OFFSET;
}

static inline Size
page_payload_size(Page page)
{
	return ((PageHeader) page)->pd_lower - PAYLOAD_OFFSET;
}

/* Generic WAL zeroes whatever lies past the size. */
static inline void
page_set_payload_size(Page page, Size size)
{
	Assert(size <= PAYLOAD_SIZE);
	((PageHeader) page)->pd_lower = (LocationIndex) (PAYLOAD_OFFSET + size);
}

#endif /* LSHENSEMBLE_PAGE_H */
