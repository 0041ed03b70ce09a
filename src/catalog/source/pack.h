/*
 * pack.h
 *		An entry and all that it points to, as one run of bytes.
 */
#ifndef LSHENSEMBLE_CATALOG_SOURCE_PACK_H
#define LSHENSEMBLE_CATALOG_SOURCE_PACK_H

#include "lib/stringinfo.h"

#include "catalog/source/entry.h"

/*
 * Of an entry as entry_read gave it.  The bytes have offsets in place of
 * pointers, so they may be copied, or written to a temporary file.  What a
 * comparison reads comes first.
 */
extern StringInfo entry_pack(Entry entry);

/* Makes an entry of such bytes, in place.  They must be aligned. */
extern Entry *entry_unpack(Entry *entry);

#endif /* LSHENSEMBLE_CATALOG_SOURCE_PACK_H */
