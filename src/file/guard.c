/*
 * guard.c
 *		Frees what a library has allocated, even if an error is raised.
 */
#include "postgres.h"

#include "file/guard.h"

struct FileGuard
{
	MemoryContextCallback callback;
	void (*release)(void *resource);
	void *resource;
};

static void
on_reset(void *guard)
{
	guard_release(guard);
}

FileGuard *
guard_create(void (*release)(void *resource))
{
	FileGuard *guard = palloc(sizeof(FileGuard));

	*guard = (FileGuard){.callback = {.func = on_reset, .arg = guard},
						 .release = release};
	MemoryContextRegisterResetCallback(CurrentMemoryContext, &guard->callback);
	return guard;
}

void *
guard_hold(FileGuard *guard, void *resource)
{
	return guard->resource = resource;
}

void
guard_release(FileGuard *guard)
{
	if (guard->resource != NULL)
		guard->release(guard->resource);
	guard->resource = NULL;
}
