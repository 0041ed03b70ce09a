/*
 * scan.h
 *		A source's rows, one at a time, with both forms of each cell.
 *
 * An item of FROM cannot do this for a file: it would store all the rows
 * first, and have at most 1,600 columns.
 */
#ifndef LSHENSEMBLE_CATALOG_SOURCE_SCAN_H
#define LSHENSEMBLE_CATALOG_SOURCE_SCAN_H

#include "nodes/bitmapset.h"

#include "profile/number.h"

/* A cell as it is hashed, in UTF-8.  The text is NULL if it has no value. */
typedef struct KeyText
{
	const char *text;
	int length;

	/* What a file's number is in, which its text lacks: $5 is not £5. */
	NumberUnit unit;
} KeyText;

typedef struct CellType
{
	Oid type;
	int32 modifier;
	Oid collation;
} CellType;

/* Which forms of which columns will be asked for, by their places. */
typedef struct ScanNeeds
{
	const Bitmapset *cells;
	const Bitmapset *keys;
} ScanNeeds;

/*
 * None of these needs query_pin.  A cell or a key is good until the next row,
 * and may be allocated in the current memory context.
 */
typedef struct RowScan
{
	bool (*next)(struct RowScan *scan);

	/*
	 * As it is written or, if `clean`, as a value of its column's type.  It is
	 * not toasted.
	 */
	NullableDatum (*cell)(struct RowScan *scan, int place, bool clean);
	KeyText (*key)(struct RowScan *scan, int place);

	/* It need not have come to the last row. */
	void (*end)(struct RowScan *scan);
} RowScan;

static inline KeyText
key_text(const char *text, int length)
{
	return (KeyText){.text = text, .length = length};
}

static inline bool
key_texts_equal(KeyText a, KeyText b)
{
	return a.length == b.length && (a.text == NULL) == (b.text == NULL) &&
		   (a.text == NULL || memcmp(a.text, b.text, a.length) == 0);
}

#endif /* LSHENSEMBLE_CATALOG_SOURCE_SCAN_H */
