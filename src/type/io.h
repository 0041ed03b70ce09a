/*
 * io.h
 *		The text and binary forms of a signature.
 *
 * `soft` is an input function's fcinfo->context, or NULL.  If it asks for
 * errors to be saved rather than raised, bad input makes the result NULL.
 */
#ifndef LSHENSEMBLE_IO_H
#define LSHENSEMBLE_IO_H

#include "lib/stringinfo.h"
#include "nodes/nodes.h"

#include "signature/format.h"

extern struct varlena *minhash_from_text(const char *string, Node *soft);
extern struct varlena *minhash_from_message(StringInfo message);
extern char *minhash_to_text(const char *bytes, size_t length);

/* `bytes` are the packed signature that has the fault. */
extern void minhash_report_fault(PackedFault fault, const uint8 *bytes,
								 int sqlstate, Node *soft);

#endif /* LSHENSEMBLE_IO_H */
