/*
 * alignment.h
 *		Which columns of two tables would stand under one another.
 */
#ifndef LSHENSEMBLE_CATALOG_SEARCH_ALIGNMENT_H
#define LSHENSEMBLE_CATALOG_SEARCH_ALIGNMENT_H

#include "catalog/match/estimate.h"
#include "catalog/source/name.h"

typedef struct UnionColumn
{
	const char *name;
	const char *loose_name; /* NULL if the name only numbers the column */
	const Entry *entry;		/* NULL if no value of it is known */

	/* Each is made when it is first needed. */
	const char *words; /* the loose name, with spaces */
	Seeker *seeker;
	Sketch *sketch;
} UnionColumn;

typedef enum Grounds
{
	BY_NOTHING,
	BY_NAME,
	BY_SIMILAR_NAME,
	BY_VALUES,
	BY_POSITION,
	BY_ELIMINATION
} Grounds;

/* The other table's column that is most like one column. */
typedef struct Partner
{
	int place;		 /* or -1 */
	double sameness; /* of the two alone, from 0 to 1 */

	/* BY_NOTHING if it is too unsure to put them under one another. */
	Grounds grounds;
} Partner;

/* `entry` may be NULL.  The column lives in the current memory context. */
extern UnionColumn *union_column(const char *name, const Entry *entry);

/* The UnionColumns that the caller may know of, as they were sketched. */
extern List *union_columns(const Source *source);

/*
 * A Partner for each of the `own` UnionColumns; no two with grounds agree.  If
 * `like_own` is less than their number, the rest came from other tables, and
 * their positions say nothing.
 */
extern Partner *align_columns(const List *own, int like_own,
							  const List *others);

#endif /* LSHENSEMBLE_CATALOG_SEARCH_ALIGNMENT_H */
