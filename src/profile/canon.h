/*
 * canon.h
 *		The canonical text of a cell, once it is settled how its column is
 *		read.
 */
#ifndef LSHENSEMBLE_PROFILE_CANON_H
#define LSHENSEMBLE_PROFILE_CANON_H

#include "file/block.h"
#include "profile/evidence.h"

/* All that it takes to read a column again as it was sketched. */
typedef struct CellReading
{
	CellKind kind;
	int convention;	   /* a DecimalMark or a CellDateOrder, else 0 */
	bool from_numbers; /* a date may be written as a number */
	bool drops_flags;  /* "6.3 e" is 6.3 */
	bool keeps_na;	   /* "NA" is a value */
} CellReading;

/* Is the value read as one of the column's kind, and not as text? */
static inline bool
cell_is_typed(const CellValue *value, const CellReading *reading)
{
	return value->kind == CELL_FLAGGED
			   ? reading->drops_flags
			   : value->kind == reading->kind && value->kind != CELL_TEXT;
}

/*
 * Each returns the cell itself, or what it leaves in `scratch`.  A result of
 * no length is no value.
 */
extern Cell cell_canonical_value(Cell cell, const CellValue *value,
								 const CellReading *reading,
								 const CellOptions *options,
								 StringInfo scratch);
extern Cell cell_canonical_text(Cell cell, const CellOptions *options,
								StringInfo scratch);

/* From the cell as it is written, through either of those. */
extern Cell cell_canonical(Cell cell, const CellReading *reading,
						   const CellOptions *options, StringInfo scratch);

static inline bool
cell_is_ascii(Cell cell)
{
	return block_ascii_span(cell.text, cell.length) == cell.length;
}

static inline int
cell_earliest_year(const CellOptions *options)
{
	return options->earliest_year != OPTION_GUESS ? options->earliest_year
												  : USUAL_EARLIEST_YEAR;
}

static inline ByteBlock
cell_odd_bytes(ByteBlock block)
{
	return (block == (signed char) 0xA0) |
		   ((block < 0) & (block >= (signed char) FIRST_COMBINING_BYTE));
}

/*
 * Might a cell that is not blank have a no-break space, or an accent as a
 * character of its own?
 */
static inline bool
cell_has_odd_bytes(Cell cell)
{
	return block_any(cell.text, cell.length, cell_odd_bytes);
}

/* Is a marker such as "NA" a value in this column after all? */
static inline bool
cell_keeps_marker(Cell cell, const CellReading *reading,
				  const CellOptions *options)
{
	if (cell.stated == STATED_STRING && reading->kind == CELL_TEXT)
		return cell.length > 0 && options->null_values == NULL;
	return reading->keeps_na && cell_is_na(cell);
}

/* The caller's word on dates or decimals overrules that of the format. */
static inline void
cell_read_value(Cell cell, const CellReading *reading,
				const CellOptions *options, CellValue *value)
{
	if (cell_is_stated_text(cell) &&
		(reading->from_numbers || options->decimal_mark != OPTION_GUESS))
		cell.stated = STATED_NOTHING;
	cell_parse_value(cell, cell_earliest_year(options), value);
	if (reading->from_numbers)
		cell_take_for_date(value);
}

#endif /* LSHENSEMBLE_PROFILE_CANON_H */
