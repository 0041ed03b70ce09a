/*
 * choices.h
 *		Which columns of a target may stand for the key, by their signatures.
 */
#ifndef LSHENSEMBLE_CATALOG_SEARCH_CHOICES_H
#define LSHENSEMBLE_CATALOG_SEARCH_CHOICES_H

#include "catalog/search/key.h"

/* Four standard errors of a share of KEY_SAMPLE keys. */
#define SAMPLE_MARGIN 0.06

/* Below this, shared values are likelier to be chance than meaning. */
#define CHANCE_MEANING 0.5

/* What reading the target may show, in one form.  All 0 if nothing. */
typedef struct Prospect
{
	double most;   /* containment */
	double likely; /* the same, as an answer that is not verified gives it */
	double kept;   /* the share of the source's rows, at most */
} Prospect;

typedef struct ColumnChoice
{
	Prospect prospects[FORMS];
	bool is_unseen; /* some signature sees none of its part's values */

	/* How sure it is that the columns mean what the key's do, up to 1. */
	double meaning;

	/* The target's rows for each of its own keys, at least. */
	double fan_out;

	int64
		columns[FLEXIBLE_ARRAY_MEMBER]; /* entries' ids, in the key's order */
} ColumnChoice;

static inline size_t
choice_size(const SourceKey *key)
{
	return offsetof(ColumnChoice, columns) + key->part_count * sizeof(int64);
}

/*
 * How sure it is that a column which holds so much of a part means the same; 0
 * if it cannot stand for the part.  `sketch` is the column's.
 */
extern double part_meaning(const SourceKey *key, const KeyPart *part,
						   const Entry *column, const Sketch *sketch,
						   double containment);

/*
 * The most of a part's values that a column's signatures allow it to hold, or
 * 0 if that is too little.  Otherwise it also sets `meaning`, unless NULL.
 */
extern double part_held(const SourceKey *key, const KeyPart *part,
						const Entry *column, double *meaning);

/*
 * The ColumnChoices that may reach the key's threshold: seldom more than one.
 * Unless `columns` is NULL, they are the one choice.
 */
extern List *choices_find(const SourceKey *key, const Source *target,
						  const Entry *const *columns);

/* A match's columns in its target.  False if one has gone since. */
extern bool choice_columns(const SourceKey *key, const ColumnChoice *choice,
						   const Source *target, const Entry **columns);

#endif /* LSHENSEMBLE_CATALOG_SEARCH_CHOICES_H */
