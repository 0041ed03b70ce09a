/*
 * settle.h
 *		What a join with one target comes to, by reading it where that is
 *		wanted and possible.
 */
#ifndef LSHENSEMBLE_CATALOG_JOINABLE_SETTLE_H
#define LSHENSEMBLE_CATALOG_JOINABLE_SETTLE_H

#include "catalog/joinable/match.h"

typedef struct Outcome
{
	KeyForm form;
	double containment;
	double kept; /* the share of the source's rows with a key that match */
	double fan_out;
	bool is_read;

	/* The numbers of the target's columns that the source has already. */
	Bitmapset *known;

	const char *obstacle; /* why the target cannot be read, or NULL */
} Outcome;

/*
 * Text is folded only where the exact containment is below `enough`. `columns`
 * are the match's.
 */
extern Outcome settle_match(const SourceKey *key, const Match *match,
							const Source *target, const Entry *const *columns,
							double enough, bool verify);

#endif /* LSHENSEMBLE_CATALOG_JOINABLE_SETTLE_H */
