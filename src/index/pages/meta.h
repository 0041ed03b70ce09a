/*
 * meta.h
 *		The metapage: the list of pending lists and segments.
 */
#ifndef LSHENSEMBLE_META_H
#define LSHENSEMBLE_META_H

#include "access/generic_xlog.h"

#include "index/pages/page.h"

/* A change to the metapage, and to any pages registered with `record`. */
typedef struct MetaEdit
{
	Relation index;
	Buffer buffer;
	GenericXLogState *record;
	Page page;
	Meta *meta;
} MetaEdit;

extern void meta_create(Relation index, ForkNumber fork, int depth);

/* Returns the metapage with a share lock, once it has copied it. */
extern Buffer meta_read_and_hold(Relation index, Meta *copy);
extern void meta_read(Relation index, Meta *copy);

/* Whether the metapage lists that owner now, and as what; else 0. */
extern uint32 meta_state_of(Relation index, uint64 id);

/* The metapage is locked last: lock the record's other pages before this. */
extern MetaEdit meta_edit(Relation index);
extern Owner *meta_add(MetaEdit *edit, OwnerState state);
extern Owner *meta_get(MetaEdit *edit, uint64 id);
extern void meta_remove(MetaEdit *edit, uint64 id);
extern void meta_commit(MetaEdit *edit);
extern void meta_abandon(MetaEdit *edit);

/* These return NULL if there is none. */
extern Owner *meta_find(Meta *meta, uint64 id);
extern Owner *meta_first(Meta *meta, OwnerState state);

extern int meta_count(const Meta *meta, OwnerState state);

static inline bool
state_is_live(uint32 state)
{
	return state >= OWNER_OPEN && state <= OWNER_SEGMENT;
}

#endif /* LSHENSEMBLE_META_H */
