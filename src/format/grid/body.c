/*
 * body.c
 *		The rows of a file that are data: not its titles, header, comments,
 * 		totals or footnotes, nor a second table.
 *
 * A total or a footnote has no data below it.  So a row that looks like one is
 * held back, and is data after all if data follows.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "format/grid/body.h"
#include "format/grid/sequel.h"
#include "format/grid/total.h"
#include "profile/value.h"

#define MAX_FOOTER_ROWS 64
#define MAX_FOOTNOTE_BYTES 4096

/* Each takes a pass over the table to check. */
#define MAX_TOTALS 4

static const char *const footnote_words[] = {
	"source", "sources", "note", "notes", "quelle", "fuente", "fonte", "bron"};

struct GridBody
{
	const Grid *grid;
	void *scan;
	const GridHeader *header;
	const FormatOptions *options;
	int least_cells; /* of a row that is not ragged */
	int most_cells;

	int64 row_count;
	bool has_lone_cells; /* some row of data has just one value */
	bool ended;			 /* and the rows still held are the last */
	int64 sequel_line;	 /* where another table starts, or 0 */

	CellRow held[MAX_FOOTER_ROWS];
	int held_count;
	int released;
	int kept;				/* of the held rows, those that are data */
	const CellRow *waiting; /* the data that follows them */

	GridFlaw ragged;
	GridFlaw mended;
	GridFlaw swallowing;
	GridFlaw headers;
	GridFlaw comments;
	GridFlaw false_totals;
	GridFlaw footer;
	GridFlaw sequels;
};

/* Is the row one text, in a table whose other rows have more? */
static bool
is_remark(const GridBody *body, const CellRow *row)
{
	Cell cell = row->cells[0];

	return row->filled == 1 && body->least_cells > 1 &&
		   !body->has_lone_cells && cell.length > 0 &&
		   cell.length <= MAX_FOOTNOTE_BYTES &&
		   cell_kind_of(cell) == CELL_TEXT;
}

/*
 * Can a remark start a footer?  "Alien: Covenant" may be a row with no other
 * values, so it takes a gap, a short row, a word such as "Source" or a column
 * of numbers as well.
 */
static bool
is_footnote(const GridBody *body, const CellRow *row)
{
	Cell cell = row->cells[0];
	const char *colon = strchr(cell.text, ':');
	bool labelled = colon != NULL && (colon[1] == ' ' || colon[1] == '\0');
	char word[sizeof("sources") + 1] = "";

	if (row->after_gap)
		return labelled || strchr(cell.text, ' ') != strrchr(cell.text, ' ');
	if (!labelled)
		return false;
	memcpy(word, cell.text, Min(colon - cell.text, (int) sizeof(word) - 1));
	return row->count < body->least_cells || body->header->typed[0] ||
		   cell_is_among(word, footnote_words, lengthof(footnote_words));
}

/* A remark below a gap may also be the title of another table. */
static bool
may_be_footer(const GridBody *body, const CellRow *row)
{
	if (body->options->last_line != OPTION_GUESS || body->row_count < 2 ||
		body->held_count == MAX_FOOTER_ROWS)
		return false;
	if (row->filled > 1)
		return grid_looks_like_total(row);
	return is_remark(body, row) &&
		   (body->held_count > 0 || row->after_gap || is_footnote(body, row));
}

/* At the table's end, tells the held rows that are data from its footer. */
static void
settle_footer(GridBody *body)
{
	int totals = 0;

	body->kept = body->held_count;
	for (int i = body->held_count - 1; i >= 0; i--)
	{
		const CellRow *row = &body->held[i];

		if (row->filled > 1 &&
			(++totals > MAX_TOTALS ||
			 !grid_total_adds_up(body->grid, body->header, row)))
		{
			grid_count_flaw(&body->false_totals, row->line);
			break;
		}
		if (row->filled > 1 || is_footnote(body, row) ||
			(row->after_gap && body->sequel_line > 0))
			body->kept = i;
	}
	for (int i = body->kept; i < body->held_count; i++)
		grid_count_flaw(&body->footer, body->held[i].line);
	body->ended = true;
}

static bool
starts_another_table(GridBody *body, const CellRow *row)
{
	Sequel sequel;

	if (body->row_count == 0 || body->options->last_line != OPTION_GUESS)
		return false;
	sequel = grid_judge_sequel(body->header, row,
							   row->after_gap || body->held_count > 0);
	if (sequel == SEQUEL_PERHAPS)
		grid_count_flaw(&body->sequels, row->line);
	else if (sequel == SEQUEL_SURELY)
		body->sequel_line = row->line;
	return sequel == SEQUEL_SURELY;
}

/*
 * The first row from this one on that is data, a total or a footnote; or NULL.
 */
static const CellRow *
skip_to_body(GridBody *body, const CellRow *row)
{
	const CellRow *header = &body->header->row;
	int last_line = body->options->last_line;

	for (;
		 row != NULL && (last_line == OPTION_GUESS || row->line <= last_line);
		 row = body->grid->next(body->scan))
	{
		CHECK_FOR_INTERRUPTS();
		if (row->mended && row->line >= header->line)
			grid_count_flaw(&body->mended, row->line);
		if (row->swallows && body->options->quote == OPTION_GUESS)
			grid_count_flaw(&body->swallowing, row->line);
		if (row->line < body->header->first_line)
			continue;

		/* Files that were joined, or printed in pages, repeat the header. */
		if (header->filled > 1 && row_equals(row, header))
			grid_count_flaw(&body->headers, row->line);
		else if (row->count == 1 && body->least_cells > 1 &&
				 row->cells[0].text[0] == '#')
			grid_count_flaw(&body->comments, row->line);
		else
			return starts_another_table(body, row) ? NULL : row;
	}
	return NULL;
}

static inline const CellRow *
accept_row(GridBody *body, const CellRow *row)
{
	if (row->count < body->least_cells ||
		(row->count > body->most_cells &&
		 row_used_cells(row) > body->most_cells))
		grid_count_flaw(&body->ragged, row->line);
	body->row_count++;
	return row;
}

static void
drop_held_rows(GridBody *body)
{
	while (body->held_count > 0)
		pfree(body->held[--body->held_count].cells);
	body->released = body->kept = 0;
}

GridBody *
grid_body_start(const Grid *grid, const GridHeader *header,
				const FormatOptions *options)
{
	GridBody *body = palloc0(sizeof(GridBody));
	bool named = header->row.count > 0;

	body->grid = grid;
	body->scan = grid->start(grid, GRID_ALL);
	body->header = header;
	body->options = options;
	body->least_cells = named ? row_used_cells(&header->names) : grid->width;
	body->most_cells = named ? header->names.count : grid->width;
	return body;
}

/*
 * `row` is the next of the grid, unless a row is waiting or all have been
 * read.
 */
static pg_noinline const CellRow *
next_with_care(GridBody *body, const CellRow *row)
{
	if (body->waiting != NULL)
		row = body->waiting;
	else if (!body->ended)
	{
		for (; (row = skip_to_body(body, row)) != NULL &&
			   may_be_footer(body, row);
			 row = body->grid->next(body->scan))
			body->held[body->held_count++] = row_copy(row);
		body->kept = body->held_count;
		if (row == NULL)
			settle_footer(body);
		else
			body->has_lone_cells |= row->filled == 1;
	}
	if (body->released < body->kept)
	{
		body->waiting = row;
		return accept_row(body, &body->held[body->released++]);
	}
	drop_held_rows(body);
	body->waiting = NULL;
	return row != NULL ? accept_row(body, row) : NULL;
}

/*
 * A short cut for nearly all rows: those that go on a run of data, and whose
 * first cell is unlike the header's and unlike a total's.
 */
static inline bool
is_plainly_data(const GridBody *body, const CellRow *row)
{
	const CellRow *header = &body->header->row;
	Cell first = row->cells[0];

	return body->row_count > 0 && body->options->last_line == OPTION_GUESS &&
		   row->filled > 1 && !row->after_gap && !row->mended &&
		   !row->swallows && first.length > 0 &&
		   (header->count == 0 || first.length != header->cells[0].length) &&
		   grid_is_no_total_word(first);
}

const CellRow *
grid_body_next(GridBody *body)
{
	const CellRow *row;

	if (body->waiting != NULL || body->ended)
		return next_with_care(body, NULL);
	CHECK_FOR_INTERRUPTS();
	row = body->grid->next(body->scan);
	return row != NULL && is_plainly_data(body, row)
			   ? accept_row(body, row)
			   : next_with_care(body, row);
}

static void
note_rows(const GridBody *body, FileNotes *notes)
{
	grid_note_flaw(
		notes, NOTE_WARNING, &body->mended,
		"a stray quote was read as text; check the row, or set quote and escape");
	grid_note_flaw(
		notes, NOTE_WARNING, &body->swallowing,
		"a quoted cell holds what look like whole rows; set quote, to '' if its quotes are stray");
	grid_note_flaw(
		notes, NOTE_WARNING, &body->ragged,
		"the row has more or fewer cells than the table has columns, and was read from the left; check it, or set delimiter, header_line or last_line");
	grid_note_flaw(notes, body->header->in_doubt ? NOTE_WARNING : NOTE_NOTICE,
				   &body->headers, "a repeat of the header was left out");
	grid_note_flaw(notes, NOTE_NOTICE, &body->comments,
				   "a comment was left out");
	grid_note_flaw(
		notes, NOTE_NOTICE, &body->false_totals,
		"the row is named like a total, but the rows do not add up to it, so it was read as data; set last_line to leave it out");
	grid_note_flaw(
		notes, NOTE_NOTICE, &body->footer,
		"a total or a footnote was left out; set last_line if it is data");
	grid_note_flaw(
		notes, NOTE_WARNING, &body->sequels,
		"the row was read as data, but may be the header of another table; set last_line");
	if (body->sequel_line > 0)
		file_note(
			notes, NOTE_WARNING,
			psprintf(
				"another table starts at line %lld, and all from there on was left out; set header_line to read it, or last_line to read on",
				(long long) body->sequel_line));
}

void
grid_body_end(GridBody *body, FileNotes *notes)
{
	if (notes != NULL)
		note_rows(body, notes);
	drop_held_rows(body);
	body->grid->end(body->scan, notes);
	pfree(body);
}
