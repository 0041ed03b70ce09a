/*
 * page.c
 *		What all pages have in common, and the error for a damaged one.
 */
#include "postgres.h"

#include "index/pages/page.h"

typedef struct PageAddress
{
	Relation index;
	BlockNumber block;
} PageAddress;

void
page_damaged(Relation index, BlockNumber block, const char *detail)
{
	ereport(ERROR, (errcode(ERRCODE_INDEX_CORRUPTED),
					errmsg("index \"%s\" is damaged in block %u",
						   RelationGetRelationName(index), block),
					errdetail_internal("%s", detail),
					errhint("Rebuild it with REINDEX.")));
}

static void
name_page(void *arg)
{
	const PageAddress *address = arg;

	errcontext("reading block %u of index \"%s\"", address->block,
			   RelationGetRelationName(address->index));
}

/* The server's own errors for a bad page name only a file. */
Buffer
page_pin(Relation index, BlockNumber block, BufferAccessStrategy strategy)
{
	PageAddress address = {index, block};
	ErrorContextCallback context = {.previous = error_context_stack,
									.callback = name_page,
									.arg = &address};
	Buffer buffer;

	error_context_stack = &context;
	buffer =
		ReadBufferExtended(index, MAIN_FORKNUM, block, RBM_NORMAL, strategy);
	error_context_stack = context.previous;
	return buffer;
}

void *
page_init(Page page, uint64 owner, PageKind kind, int level, Size size)
{
	PageInit(page, BLCKSZ, sizeof(PageStamp));
	*(PageStamp *) PageGetSpecialPointer(page) = (PageStamp){
		.owner = owner, .kind = kind, .level = level, .page_id = PAGE_ID};
	page_set_payload_size(page, size);
	return page_payload(page);
}
