/*
 * lookup.h
 *		A target, read once and ready to be looked up by its key.
 */
#ifndef LSHENSEMBLE_CATALOG_JOIN_LOOKUP_H
#define LSHENSEMBLE_CATALOG_JOIN_LOOKUP_H

#include "catalog/join/keys.h"
#include "catalog/join/map.h"

/* One of a step's rows: a cell and a key for each of its columns. */
typedef struct AddedRow
{
	NullableDatum *cells;
	KeyText *keys; /* only if a later step may ask for them */
} AddedRow;

typedef struct Lookup
{
	TargetKeys *keys;

	HashMap *classes; /* of the keys that are wanted, or NULL for all */
	int64 class_notes;

	MemoryContext context;
	int column_count;
	bool has_cells;
	bool has_keys;
	Stash *stash;
	Totalling *totalling;
	NullableDatum *values; /* a row of the stash: the cells, then the keys */
} Lookup;

/* An empty one, in a memory context of its own. */
extern Lookup *lookup_begin(const JoinPlan *join, const JoinStep *step);

/* Once this is called, only rows that such keys could match are loaded. */
extern void lookup_want(Lookup *lookup, KeyText key);
extern bool lookup_wants(Lookup *lookup, KeyText key);
extern void lookup_load(Lookup *lookup, const JoinPlan *join,
						const JoinStep *step);

/*
 * The key's row that follows `row`, or its first for NULL.  Returns what to
 * pass for the next, or NULL if this was the last.
 */
extern const StashedRow *lookup_row(Lookup *lookup, const TargetKey *key,
									const StashedRow *row, AddedRow *added);
extern void lookup_end(Lookup *lookup);

/* Scans the target for these, and for its key and its filters. */
extern RowScan *target_scan(const JoinStep *step, ScanNeeds needs);
extern KeyText target_key(const JoinStep *step, RowScan *scan,
						  StringInfo buffer);
extern bool target_row_passes(const JoinStep *step, RowScan *scan);

/*
 * A column's key text.  With `as_written`, a number or a date is instead as
 * its cell has it, since a column of text has 1.10 and not 1.1 for that cell.
 */
extern KeyText column_key(RowScan *scan, const JoinColumns *columns, int place,
						  bool as_written);

/* By its type's output function.  NULL for NULL. */
extern char *cell_shown(NullableDatum cell, Oid type);

#endif /* LSHENSEMBLE_CATALOG_JOIN_LOOKUP_H */
