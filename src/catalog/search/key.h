/*
 * key.h
 *		The columns of a source that a caller wants to join on, and their
 *		values.
 */
#ifndef LSHENSEMBLE_CATALOG_SEARCH_KEY_H
#define LSHENSEMBLE_CATALOG_SEARCH_KEY_H

#include "catalog/source/name.h"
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

/* Whether folding applies to a pair of columns. */
static inline bool
columns_fold(const ColumnFacts *a, const ColumnFacts *b)
{
	return (a->kind == KIND_TEXT &&
			(b->kind == KIND_TEXT || b->kind == KIND_INTEGER)) ||
		   (a->kind == KIND_INTEGER && b->kind == KIND_TEXT);
}

/* The form in which a part of the key is compared with a target's column. */
extern KeyForm key_part_form(const SourceKey *key, int part,
							 const Entry *column, KeyForm form);

/* The condition that joins the key's source to some columns of a target. */
extern char *key_condition_sql(const SourceKey *key, Side *source,
							   Side *target, const Entry *const *columns,
							   KeyForm form);

#endif /* LSHENSEMBLE_CATALOG_SEARCH_KEY_H */
