/*
 * spelling.h
 *		Finds a number that a column writes in two ways, as 250.1 and 250.10.
 */
#ifndef LSHENSEMBLE_PROFILE_SPELLING_H
#define LSHENSEMBLE_PROFILE_SPELLING_H

#include "profile/number.h"

/* A longer fraction is a measure's, and no code's. */
#define SPELLING_MAX_FRACTION 3

/* Starts as all zeros. */
typedef struct Spellings
{
	uint32 *slots;
	uint32 slot_count;
	uint32 filled;

	/* Each is such as "2.5" and "2.50", with the quotes; or NULL. */
	char *two_fractions;
	char *whole_and_fraction;
} Spellings;

extern void spellings_add(Spellings *spellings, Cell cell,
						  const CellNumber *number);

#endif /* LSHENSEMBLE_PROFILE_SPELLING_H */
