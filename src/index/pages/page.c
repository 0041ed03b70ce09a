/*
 * page.c
 *		What all pages have in common, and the error for a damaged one.
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "pgstat.h"
#include "storage/buf_internals.h"

#include "index/pages/page.h"

/* The pages whose buffers a backend remembers: 128 MB of them. */
#define RECENT_BUFFERS 16384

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

static inline bool
is_most_used(Buffer shared)
{
	uint32 state = pg_atomic_read_u32(&GetBufferDescriptor(shared - 1)->state);

	return BUF_STATE_GET_USAGECOUNT(state) == BM_MAX_USAGE_COUNT;
}

/*
 * ReadRecentBuffer spares the look-up in the server's table of buffers.  It
 * does not count as a use, so it serves only where that count is at its most.
 * A temporary index may have the same file number as one in shared buffers.
 */
Buffer
page_pin_again(Relation index, BlockNumber block)
{
	static Buffer recent[RECENT_BUFFERS];
	Buffer *hint = &recent[(murmurhash32(RelationGetRelid(index)) + block) %
						   RECENT_BUFFERS];

	if (*hint > InvalidBuffer && !RelationUsesLocalBuffers(index) &&
		is_most_used(*hint) && compat_read_recent_buffer(index, block, *hint))
	{
		pgstat_count_buffer_read(index);
		pgstat_count_buffer_hit(index);
	}
	else
		*hint = page_pin(index, block, NULL);
	return *hint;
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
