/*
 * count.h
 *		The exact count of a match, by reading the rows.
 */
#ifndef LSHENSEMBLE_CATALOG_MATCH_COUNT_H
#define LSHENSEMBLE_CATALOG_MATCH_COUNT_H

#include "utils/array.h"
#include "utils/queryenvironment.h"

#include "catalog/match/estimate.h"

/* Of a source's values that are not NULL. */
typedef struct CheckCount
{
	int64 values; /* distinct ones */
	int64 rows;
} CheckCount;

typedef struct Check
{
	const Entry *source;
	const Entry *target; /* with as many parts */

	/* The estimate, until the rows have been read.  Then all is set. */
	Measure measure;
	bool is_read;
	bool is_sample; /* of the source's rows, so it is not verified */
	CheckCount all;
	CheckCount orphans;		 /* that the target lacks */
	CheckCount placeholders; /* that it lacks too, but that mean "none" */
	int64 target_rows;		 /* that match one of the source's values */
} Check;

/*
 * Verifies the check without reading, if the catalog alone shows the answer
 * for sources that have not changed.  With `with_counts`, that has to give the
 * counts too.
 */
extern bool check_is_proven(Catalog *catalog, Check *check, bool with_counts);

/*
 * Reads the source of all the checks once.  Where a side cannot be read the
 * estimate stands, with a warning if that is for an error.
 */
extern void checks_read(Catalog *catalog, Check *const *checks, int count);

/* The share of the source's rows that match, placeholders excused. */
extern double check_row_containment(const Check *check);

/* Whether no value repeats.  Reads the rows unless the catalog shows it. */
extern bool entry_verify_unique(Catalog *catalog, const Entry *entry);

/*
 * Whether a unique index on the columns would fail: 0 if not, 1 for a value
 * that repeats, 2 for one of more than `max_bytes`.  This is by their own
 * equality.  `failure` gets the reason if they cannot be read, and else NULL.
 */
extern int entry_index_fault(Catalog *catalog, const Entry *entry,
							 int max_bytes, const char **failure);

/* A source's distinct keys that a caller has read already. */
typedef struct ReadKeys
{
	EphemeralNamedRelation rows; /* n for the number of rows, and the parts */
	int part_count;
	Operand parts[INDEX_MAX_KEYS]; /* under the alias "keys" */
} ReadKeys;

/*
 * The keys that a target has, and in `target_rows` its rows that they match.
 * No placeholder is excused.
 */
extern CheckCount keys_count_matched(const ReadKeys *keys, Side *target,
									 const Entry *const *columns,
									 int64 *target_rows);

/* The first of the source's values that the target has, and that it lacks. */
extern void check_samples(Catalog *catalog, const Check *check, int32 limit,
						  ArrayType **matched, ArrayType **unmatched);

#endif /* LSHENSEMBLE_CATALOG_MATCH_COUNT_H */
