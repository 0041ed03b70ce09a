/*
 * server.c
 *		As much of the server as code under a fuzzer needs: memory and errors.
 *
 * Each allocation is its own malloc, so that AddressSanitizer sees its edges.
 */
#include "postgres.h"

#include <setjmp.h>

#include "miscadmin.h"
#include "utils/memutils.h"

#include "fuzz.h"

extern int LLVMFuzzerTestOneInput(const uint8 *data, size_t size);

/* Allocations form a ring, so that an error can free them all. */
typedef struct Chunk
{
	struct Chunk *previous;
	struct Chunk *next;
} Chunk;

MemoryContext CurrentMemoryContext;
volatile sig_atomic_t InterruptPending;
sigjmp_buf *PG_exception_stack;
ErrorContextCallback *error_context_stack;

static Chunk ring = {&ring, &ring};

static MemoryContextCallback *reset_callbacks;

static int error_code;
static char error_message[1024];

void *
palloc(Size size)
{
	Chunk *chunk =
		AllocSizeIsValid(size) ? malloc(sizeof(Chunk) + size) : NULL;

	if (chunk == NULL)
		elog(ERROR, "invalid memory alloc request size %zu", size);
	*chunk = (Chunk){.previous = &ring, .next = ring.next};
	ring.next->previous = chunk;
	ring.next = chunk;
	return chunk + 1;
}

void
pfree(void *pointer)
{
	Chunk *chunk = (Chunk *) pointer - 1;

	chunk->previous->next = chunk->next;
	chunk->next->previous = chunk->previous;
	free(chunk);
}

void *
repalloc(void *pointer, Size size)
{
	Chunk *chunk = AllocSizeIsValid(size)
					   ? realloc((Chunk *) pointer - 1, sizeof(Chunk) + size)
					   : NULL;

	if (chunk == NULL)
		elog(ERROR, "invalid memory alloc request size %zu", size);
	chunk->previous->next = chunk;
	chunk->next->previous = chunk;
	return chunk + 1;
}

void *
palloc0(Size size)
{
	return memset(palloc(size), 0, size);
}

void *
MemoryContextAlloc(MemoryContext context pg_attribute_unused(), Size size)
{
	return palloc(size);
}

void *
MemoryContextAllocZero(MemoryContext context, Size size)
{
	return palloc0(size);
}

void *
MemoryContextAllocExtended(MemoryContext context, Size size, int flags)
{
	return palloc0(size);
}

/* All contexts are one, and none is measured. */
MemoryContext
AllocSetContextCreateInternal(MemoryContext parent, const char *name,
							  Size minContextSize, Size initBlockSize,
							  Size maxBlockSize)
{
	return parent;
}

void
MemoryContextRegisterResetCallback(MemoryContext context,
								   MemoryContextCallback *cb)
{
	cb->next = reset_callbacks;
	reset_callbacks = cb;
}

Size
MemoryContextMemAllocated(MemoryContext context, bool recurse)
{
	return 0;
}

char *
pnstrdup(const char *in, Size len)
{
	len = strnlen(in, len);
	return memcpy(palloc0(len + 1), in, len);
}

char *
pstrdup(const char *in)
{
	return pnstrdup(in, strlen(in));
}

void
ProcessInterrupts(void)
{
}

bool
errstart(int elevel, const char *domain pg_attribute_unused())
{
	error_code = ERRCODE_INTERNAL_ERROR;
	return elevel >= ERROR;
}

bool
errstart_cold(int elevel, const char *domain)
{
	return errstart(elevel, domain);
}

void
pg_re_throw(void)
{
	siglongjmp(*PG_exception_stack, 1);
}

void
errfinish(const char *filename, int lineno, const char *funcname)
{
	if (error_code != ERRCODE_INTERNAL_ERROR)
		pg_re_throw();
	fprintf(stderr, "%s:%d: %s: %s\n", filename, lineno, funcname,
			error_message);
	abort();
}

int
errcode(int sqlerrcode)
{
	error_code = sqlerrcode;
	return 0;
}

/* Messages are formatted, so that their arguments are checked too. */
#define MESSAGE_FUNCTION(name)                                                \
	int name(const char *fmt, ...)                                            \
	{                                                                         \
		va_list arguments;                                                    \
                                                                              \
		va_start(arguments, fmt);                                             \
		vsnprintf(error_message, sizeof(error_message), fmt, arguments);      \
		va_end(arguments);                                                    \
		return 0;                                                             \
	}

MESSAGE_FUNCTION(errmsg)
MESSAGE_FUNCTION(errmsg_internal)
MESSAGE_FUNCTION(errdetail)
MESSAGE_FUNCTION(errhint)

/* Named by its symbol, because its later parameters differ by version. */
void fail_assertion(const char *condition) __asm__("ExceptionalCondition");

void
fail_assertion(const char *condition)
{
	fprintf(stderr, "failed: Assert(%s)\n", condition);
	abort();
}

int
LLVMFuzzerTestOneInput(const uint8 *data, size_t size)
{
	static sigjmp_buf on_error;

	PG_exception_stack = &on_error;
	if (sigsetjmp(on_error, 0) == 0)
		fuzz_one(data, size);
	for (; reset_callbacks != NULL; reset_callbacks = reset_callbacks->next)
		reset_callbacks->func(reset_callbacks->arg);
	for (Chunk *chunk = ring.next, *next; chunk != &ring; chunk = next)
	{
		next = chunk->next;
		free(chunk);
	}
	ring = (Chunk){&ring, &ring};
	return 0;
}
