/*
 * guard.h
 *		Frees what a library has allocated, even if an error is raised.
 */
#ifndef LSHENSEMBLE_FILE_GUARD_H
#define LSHENSEMBLE_FILE_GUARD_H

typedef struct FileGuard FileGuard;

/*
 * The guard holds nothing yet, so that making it cannot fail once there is
 * something to free.  It belongs to the current memory context.
 */
extern FileGuard *guard_create(void (*release)(void *resource));

/* Returns the resource, which is released with that context at the latest. */
extern void *guard_hold(FileGuard *guard, void *resource);
extern void guard_release(FileGuard *guard);

#endif /* LSHENSEMBLE_FILE_GUARD_H */
