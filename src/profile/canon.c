/*
 * canon.c
 *		The canonical text of a cell, once it is settled how its column is
 *		read.
 */
#include "postgres.h"

#include "port/pg_bitutils.h"

#include "profile/canon.h"
#include "signature/unicode.h"

/* The column's convention, or else the first that the cell fits. */
static int
convention_for(const CellReading *reading, int fits)
{
	int convention = reading->convention;

	return fits >> convention & 1 ? convention : pg_rightmost_one_pos32(fits);
}

static Cell
text_of(const StringInfoData *scratch)
{
	return cell_of(scratch->data, scratch->len);
}

Cell
cell_canonical_value(Cell cell, const CellValue *value,
					 const CellReading *reading, const CellOptions *options,
					 StringInfo scratch)
{
	scratch->len = 0;
	switch (value->kind)
	{
		case CELL_NUMBER:
		case CELL_FLAGGED:
			if (value->number.canonical)
				return cell;
			if (value->number.digit_count > 0)
				cell_append_number(
					scratch, &value->number,
					convention_for(reading, value->number.fits));
			break;
		case CELL_DATE:
			if (value->date.canonical)
				return cell;
			cell_append_date(scratch, &value->date,
							 convention_for(reading, value->date.fits),
							 cell_earliest_year(options));
			break;
		case CELL_TIME:
			cell_append_time(scratch, value->time);
			break;
		case CELL_BOOLEAN:
			appendStringInfoString(scratch, value->truth ? "true" : "false");
			break;
		case CELL_UUID:
			for (int i = 0; i < cell.length; i++)
				appendStringInfoCharMacro(
					scratch, (char) pg_ascii_tolower(cell.text[i]));
			break;
		case CELL_TEXT:
		case CELL_CODE:
			pg_unreachable();
	}
	return text_of(scratch);
}

Cell
cell_canonical_text(Cell cell, const CellOptions *options, StringInfo scratch)
{
	scratch->len = 0;
	if (options->normalize)
		canonical_normalize(scratch, cell.text, cell.length);
	else if (cell_is_ascii(cell) || !cell_is_decomposed(cell))
		return cell;
	else
	{
		Cell composed = cell_compose(cell);

		appendBinaryStringInfo(scratch, composed.text, composed.length);
		pfree(composed.text);
	}
	return text_of(scratch);
}

Cell
cell_canonical(Cell cell, const CellReading *reading,
			   const CellOptions *options, StringInfo scratch)
{
	CellValue value;
	int64 count;

	if (cell_is_null(cell, options->null_values) &&
		!cell_keeps_marker(cell, reading, options))
		return cell_of(cell.text, 0);
	if (reading->kind == CELL_NUMBER && cell_is_count(cell, &count))
		return cell;
	if (reading->kind != CELL_TEXT)
	{
		cell_read_value(cell, reading, options, &value);
		if (cell_is_typed(&value, reading))
			return cell_canonical_value(cell, &value, reading, options,
										scratch);
	}
	return cell_canonical_text(cell, options, scratch);
}
