/*
 * operand.h
 *		An argument of a comparison, read no further than needed.
 */
#ifndef LSHENSEMBLE_OPERAND_H
#define LSHENSEMBLE_OPERAND_H

#include "fmgr.h"

#include "signature/format.h"

typedef struct Operand
{
	Signature head;		 /* all but the hashes */
	PackedHashes loaded; /* the first hashes, and mostly all */
	Datum source;		 /* where to get more */
} Operand;

/*
 * Open argument 0 or 1 of the call, a minhash or a minhash_query.  The operand
 * is valid until the call returns.  They take over fn_extra.
 */
extern void operand_open(Operand *operand, FunctionCallInfo fcinfo,
						 int argument);
extern void operand_open_query(Operand *operand, FunctionCallInfo fcinfo,
							   int argument, double *threshold);

/* Opens a minhash that is no argument, or is not worth keeping. */
extern void operand_open_datum(Operand *operand, Datum minhash);

extern uint32 operand_count_below(Operand *operand, uint64 limit);
extern PackedHashes operand_hashes_below(Operand *operand, uint64 limit);

#endif /* LSHENSEMBLE_OPERAND_H */
