/*
 * match.h
 *		Which columns of a target may stand for the key, by their signatures.
 */
#ifndef LSHENSEMBLE_CATALOG_JOINABLE_MATCH_H
#define LSHENSEMBLE_CATALOG_JOINABLE_MATCH_H

#include "catalog/joinable/key.h"

/* What reading the target may show, in one form.  All 0 if nothing. */
typedef struct Prospect
{
	double most;   /* containment */
	double likely; /* the same, as an answer that is not verified gives it */
	double kept;   /* the share of the source's rows, at most */
} Prospect;

typedef struct Match
{
	Prospect prospects[FORMS];
	bool is_unseen; /* some signature sees none of its part's values */

	/* How sure it is that the columns mean what the key's do, up to 1. */
	double meaning;

	/* The target's rows for each of its own keys, at least. */
	double fan_out;

	int64
		columns[FLEXIBLE_ARRAY_MEMBER]; /* entries' ids, in the key's order */
} Match;

static inline size_t
match_size(const SourceKey *key)
{
	return offsetof(Match, columns) + key->part_count * sizeof(int64);
}

/* Whether a column's signatures allow it to stand for a part of the key. */
extern bool match_admits(const KeyPart *part, const Entry *column);

/* The Matches that may reach the key's threshold: seldom more than one. */
extern List *matches_find(const SourceKey *key, const Source *target);

/* A match's columns in its target.  False if one has gone since. */
extern bool match_columns(const SourceKey *key, const Match *match,
						  const Source *target, const Entry **columns);

#endif /* LSHENSEMBLE_CATALOG_JOINABLE_MATCH_H */
