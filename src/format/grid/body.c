/*
 * body.c
 *		The rows of a file that are data: not its titles, header, comments,
 *		totals or footnotes.
 *
 * A total or a footnote is known by having no data below it.  So a row that
 * looks like one is held back, and is data after all if data follows.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "format/grid/body.h"
#include "profile/value.h"

#define MAX_FOOTER_ROWS 64
#define MAX_FOOTNOTE_BYTES 4096

static const char *const total_words[] = {
	"total", "total:", "totals",	"grand total", "sum",
	"summe", "gesamt", "insgesamt", "totale",	   "totaal"};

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

	CellRow held[MAX_FOOTER_ROWS];
	int held_count;
	int released;
	const CellRow *waiting; /* the data that follows the held rows */

	GridFlaw ragged;
	GridFlaw mended;
	GridFlaw swallowing;
	GridFlaw headers;
	GridFlaw comments;
};

/* A word such as "Total", then numbers and nothing else. */
static bool
is_total(const CellRow *row)
{
	int first = 0;

	while (row->cells[first].length == 0)
		first++;
	if (!ascii_is_letter(row->cells[first].text[0]) ||
		!cell_is_among(row->cells[first].text, total_words,
					   lengthof(total_words)))
		return false;
	for (int i = first + 1; i < row->count; i++)
	{
		if (!cell_is_null(row->cells[i], NULL) &&
			cell_kind_of(row->cells[i]) != CELL_NUMBER)
			return false;
	}
	return true;
}

/* Is the row's only value such as "Source: ONS", or a sentence set apart? */
static bool
is_footnote(const GridBody *body, const CellRow *row)
{
	Cell cell = row->cells[0];

	if (body->least_cells < 2 || body->has_lone_cells || cell.length == 0 ||
		cell.length > MAX_FOOTNOTE_BYTES || cell_kind_of(cell) != CELL_TEXT)
		return false;
	return body->held_count > 0 || strstr(cell.text, ": ") != NULL ||
		   cell.text[cell.length - 1] == ':' ||
		   (row->after_gap &&
			strchr(cell.text, ' ') != strrchr(cell.text, ' '));
}

static bool
may_be_footer(const GridBody *body, const CellRow *row)
{
	return body->options->last_line == OPTION_GUESS && body->row_count > 1 &&
		   body->held_count < MAX_FOOTER_ROWS &&
		   (row->filled > 1 ? is_total(row) : is_footnote(body, row));
}

/* The next row that is data, a total or a footnote; or NULL. */
static const CellRow *
read_body_row(GridBody *body)
{
	const CellRow *header = &body->header->row;
	int last_line = body->options->last_line;
	const CellRow *row;

	while ((row = body->grid->next(body->scan)) != NULL &&
		   (last_line == OPTION_GUESS || row->line <= last_line))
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
			return row;
	}
	return NULL;
}

static const CellRow *
accept_row(GridBody *body, const CellRow *row)
{
	if (row->count < body->least_cells ||
		row_used_cells(row) > body->most_cells)
		grid_count_flaw(&body->ragged, row->line);
	body->row_count++;
	return row;
}

static void
drop_held_rows(GridBody *body)
{
	while (body->held_count > 0)
		pfree(body->held[--body->held_count].cells);
	body->released = 0;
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

const CellRow *
grid_body_next(GridBody *body)
{
	const CellRow *row = body->waiting;

	if (row == NULL)
	{
		while ((row = read_body_row(body)) != NULL && may_be_footer(body, row))
			body->held[body->held_count++] = row_copy(row);
		if (row == NULL)
			return NULL;
		body->has_lone_cells |= row->filled == 1;
	}
	if (body->released < body->held_count)
	{
		body->waiting = row;
		return accept_row(body, &body->held[body->released++]);
	}
	drop_held_rows(body);
	body->waiting = NULL;
	return accept_row(body, row);
}

static void
note_rows(const GridBody *body, FileNotes *notes)
{
	GridFlaw footer = {body->held_count, body->held[0].line};

	grid_note_flaw(
		notes, NOTE_WARNING, &body->mended,
		"a stray quote was read as text; check the row, or set quote and escape");
	grid_note_flaw(
		notes, NOTE_WARNING, &body->swallowing,
		"a quoted cell holds what look like whole rows; set quote, to '' if its quotes are stray");
	grid_note_flaw(
		notes, NOTE_WARNING, &body->ragged,
		"the row has more or fewer cells than the table has columns, and was read from the left; check it, or set delimiter, header_line or last_line");
	grid_note_flaw(notes, NOTE_NOTICE, &body->headers,
				   "a repeat of the header was left out");
	grid_note_flaw(notes, NOTE_NOTICE, &body->comments,
				   "a comment was left out");
	grid_note_flaw(
		notes, NOTE_NOTICE, &footer,
		"a total or a footnote was left out; set last_line if it is data");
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
