/*
 * space.h
 *		Finds free pages, and fills them.
 */
#ifndef LSHENSEMBLE_SPACE_H
#define LSHENSEMBLE_SPACE_H

#include "index/pages/page.h"

/* Writes the pages of one owner. */
typedef struct PageWriter
{
	Relation index;
	uint64 owner;
	uint32 pages;
} PageWriter;

/* Returns a free page, locked.  Call it with no page locked. */
extern Buffer space_claim_page(Relation index);

/* Gives back a page that was claimed and not written.  Hold no other. */
extern void space_return_page(Relation index, Buffer buffer);

extern BlockNumber space_write_page(PageWriter *writer, PageKind kind,
									int level, const void *payload, Size size);

/* Puts every free page into the free space map, and returns their number. */
extern BlockNumber space_sweep(Relation index, BufferAccessStrategy strategy);

#endif /* LSHENSEMBLE_SPACE_H */
