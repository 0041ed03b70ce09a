/*
 * column.c
 *		Takes a column's cells: as evidence, and into its summary.
 */
#include "postgres.h"

#include "catalog/pg_type_d.h"

#include "profile/column.h"

static inline Summary *
summary_of(CellColumn *column, const CellIntake *intake)
{
	if (unlikely(column->summary == NULL))
	{
		MemoryContext caller = MemoryContextSwitchTo(intake->summaries);

		column->summary = summary_create(&intake->plan);
		MemoryContextSwitchTo(caller);
	}
	return column->summary;
}

static inline void
add_text(CellColumn *column, Cell cell, CellIntake *intake)
{
	if (intake->options->normalize || cell_has_odd_bytes(cell))
	{
		cell = cell_canonical_text(cell, intake->options, &intake->scratch);
		if (cell.length == 0)
			return;
		column->has_hard_spaces |= strstr(cell.text, "\u00A0") != NULL;
	}
	summary_add_text(summary_of(column, intake), cell.text, cell.length);
}

static void
add_typed(CellColumn *column, Cell cell, const CellValue *value,
		  CellIntake *intake)
{
	if (value->kind != CELL_NUMBER || !value->number.canonical)
		cell = cell_canonical_value(cell, value, &column->reading,
									intake->options, &intake->scratch);
	if (column->reading.kind != CELL_NUMBER)
		summary_add_other(summary_of(column, intake), cell.text, cell.length);
	else if (cell.length > 0)
		summary_add_number(summary_of(column, intake), cell.text, cell.length);
}

void
cell_column_take(CellColumn *column, Cell cell, int64 times,
				 CellIntake *intake)
{
	const CellOptions *options = intake->options;
	CellValue value;

	if (cell_is_null(cell, options->null_values))
	{
		evidence_observe_null(&column->evidence, cell);
		if (cell_keeps_marker(cell, &column->reading, options))
			add_text(column, cell, intake);
		return;
	}
	cell_read_value(cell, &column->reading, options, &value);
	if (times > 0)
	{
		/* Until the first review, a column is of its first value's kind. */
		if (column->evidence.values == 0 && column->summary == NULL &&
			!column->as_text && value.kind != CELL_CODE &&
			value.kind != CELL_FLAGGED)
			column->reading.kind = value.kind;
		evidence_observe(&column->evidence, cell, &value, times);
	}
	if (column->checks_spellings && value.kind == CELL_NUMBER)
		spellings_add(&column->spellings, cell, &value.number);

	if (cell_is_typed(&value, &column->reading))
		add_typed(column, cell, &value, intake);
	else
		add_text(column, cell, intake);
}

/*
 * Changes the reading.  If it would have made something else of the rows taken
 * so far, they are forgotten, and the caller must give their cells again.
 */
void
cell_column_adopt(CellColumn *column, CellReading reading, int64 rows_taken)
{
	const CellEvidence *evidence = &column->evidence;
	const CellReading *old = &column->reading;
	const CellBallot *ballot =
		reading.kind == CELL_NUMBER ? &evidence->marks : &evidence->orders;
	bool starts_checking = !column->checks_spellings &&
						   reading.kind == CELL_NUMBER &&
						   evidence_may_respell(evidence);

	if (reading.kind != old->kind || reading.drops_flags != old->drops_flags ||
		reading.keeps_na != old->keeps_na ||
		(reading.convention != old->convention &&
		 ballot->example.text != NULL) ||
		starts_checking)
	{
		if (column->summary != NULL)
			summary_free(column->summary);
		column->summary = NULL;
		column->missed_rows = rows_taken;
		column->has_hard_spaces = false;
	}
	column->checks_spellings |= starts_checking;
	column->reading = reading;
}

void
cell_column_note(CellColumn *column, FileNoteKind kind, const char *text)
{
	file_note(&column->notes, kind,
			  psprintf("column \"%s\": %s", column->name, text));
}

ValueKind
cell_column_kind(const CellColumn *column)
{
	switch (column->reading.kind)
	{
		case CELL_NUMBER:
			return column->summary != NULL &&
						   column->summary->counts.fractions > 0
					   ? KIND_NUMBER
					   : KIND_INTEGER;
		case CELL_DATE:
		case CELL_TIME:
			return KIND_DATETIME;
		case CELL_BOOLEAN:
			return KIND_BOOLEAN;
		case CELL_UUID:
			return KIND_UUID;
		default:
			return KIND_TEXT;
	}
}

static bool
fits_bigint(const Summary *summary)
{
	return summary->counts.fractions == 0 &&
		   summary->least.whole > -PG_INT64_MAX &&
		   summary->greatest.whole < PG_INT64_MAX;
}

Oid
cell_column_type(const CellColumn *column)
{
	const CellEvidence *evidence = &column->evidence;
	int64 flagged =
		column->reading.drops_flags ? evidence->kinds[CELL_FLAGGED] : 0;

	if (column->summary == NULL ||
		evidence->kinds[column->reading.kind] + flagged < evidence->values)
		return TEXTOID;
	switch (column->reading.kind)
	{
		case CELL_NUMBER:
			return fits_bigint(column->summary) ? INT8OID : NUMERICOID;
		case CELL_DATE:
			return evidence->before_calendar ? TEXTOID
				   : evidence->has_times	 ? TIMESTAMPOID
											 : DATEOID;
		case CELL_TIME:
			return TIMEOID;
		case CELL_BOOLEAN:
			return BOOLOID;
		case CELL_UUID:
			return UUIDOID;
		default:
			return TEXTOID;
	}
}
