/*
 * key.h
 *		The columns of a source that a caller wants to join on, and their
 *		values.
 */
#ifndef LSHENSEMBLE_CATALOG_JOINABLE_KEY_H
#define LSHENSEMBLE_CATALOG_JOINABLE_KEY_H

#include "catalog/joinable/side.h"
#include "catalog/search/estimate.h"

/* So many keys are tried against the signatures of each target. */
#define KEY_SAMPLE 1024

/* The aliases in all SQL of this folder. */
#define SOURCE_ALIAS "source"
#define TARGET_ALIAS "target"

typedef enum KeyForm
{
	FORM_EXACT,
	FORM_LOOSE, /* text as minhash_fold leaves it */
	FORMS
} KeyForm;

/* One column of the key, in one form. */
typedef struct PartValues
{
	Seeker *seeker; /* of its signature; no placeholder is excused */

	/* A target that holds a smaller share of these misses the threshold. */
	double need;

	/* The distinct hashes among the sampled keys, and each key's place there.
	 */
	int hash_count;
	uint64 *hashes;
	uint16 *places;
} PartValues;

typedef struct KeyPart
{
	const Entry *entry;
	PartValues forms[FORMS];
	JoinOperand operand; /* in `keys` */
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
	EphemeralNamedRelation keys;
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

/*
 * The condition that joins the key to some columns of a target.  `source` is
 * NULL for the rows of `keys`.
 */
extern char *key_condition_sql(const SourceKey *key, Side *source,
							   Side *target, const Entry *const *columns,
							   KeyForm form);

#endif /* LSHENSEMBLE_CATALOG_JOINABLE_KEY_H */
