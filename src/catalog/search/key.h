/*
 * key.h
 *		The columns of a source that a caller wants to join on, and their
 *		values.
 */
#ifndef LSHENSEMBLE_CATALOG_SEARCH_KEY_H
#define LSHENSEMBLE_CATALOG_SEARCH_KEY_H

#include "catalog/join/join.h"
#include "catalog/match/count.h"

/* So many keys are tried against the signatures of each target. */
#define KEY_SAMPLE 1024

/* The aliases in all SQL of this folder. */
#define SOURCE_ALIAS "source"
#define TARGET_ALIAS "target"

/* One column of the key, in one form. */
typedef struct PartValues
{
	Seeker *seeker; /* of its signature; no placeholder is excused */

	/* A target that holds a smaller share of these misses the threshold. */
	double need;

	/*
	 * The distinct hashes among the sampled keys, and each key's place there.
	 */
	int hash_count;
	uint64 *hashes;
	uint16 *places;
} PartValues;

typedef struct KeyPart
{
	const Entry *entry;
	PartValues forms[FORMS];

} KeyPart;

typedef struct SourceKey
{
	Catalog *catalog;
	const Source *source;
	const Entry *whole; /* the one column, or the list */
	int part_count;
	KeyPart parts[INDEX_MAX_KEYS];
	double threshold;
	List *confirmed;	 /* all the catalog's KnownJoins */
	struct Twins *twins; /* see twins.h; or NULL */

	/* Why the source cannot be read, or NULL. */
	const char *obstacle;

	/*
	 * Its distinct keys without NULLs, if they were read: id, n for the number
	 * of rows, and the parts.  They spill to a temporary file past work_mem.
	 */
	ReadKeys read;
	int64 count;
	int64 rows;
	bool
		is_sampled; /* the table was sketched from a sample, and read as one */

	int sample_count;
	int64 sample_rows[KEY_SAMPLE];
} SourceKey;

/* Raises an error that says what to do, unless the names make a key. */
extern SourceKey *key_create(Catalog *catalog, const Source *source,
							 List *names, double threshold);

/*
 * Scans the source once, unless there is an obstacle.  False if that finds no
 * row with all the parts filled.
 */
extern bool key_read(SourceKey *key);
extern void key_end(SourceKey *key);

/*
 * The join of the key with some columns of a target, or with NULL those that a
 * join would choose.  NULL if it would find none.
 */
extern JoinPlan *key_join(const SourceKey *key, const Source *target,
						  const Entry *const *columns);

/* As keys_count_matched, but by the exact and the loose tier of that join. */
extern CheckCount key_count_joined(const SourceKey *key, JoinPlan *join,
								   int64 *target_rows);

/* Whether folding applies to a pair of columns. */
static inline bool
columns_fold(const ColumnFacts *a, const ColumnFacts *b)
{
	return (a->kind == KIND_TEXT &&
			(b->kind == KIND_TEXT || b->kind == KIND_INTEGER)) ||
		   (a->kind == KIND_INTEGER && b->kind == KIND_TEXT);
}

/* Near enough to the join's own condition to compare other columns by. */
extern char *key_condition_sql(const SourceKey *key, Side *source,
							   Side *target, const Entry *const *columns,
							   KeyForm form);

#endif /* LSHENSEMBLE_CATALOG_SEARCH_KEY_H */
