/*
 * block.c
 *		Finds the main table below a long preamble, or below other tables.
 *
 * Blank rows and runs of comments cut a grid into blocks.  The longest is the
 * main table if it has a header of its own.  Else it is the rest of a table
 * that starts higher up, and the grid is read from its top.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "format/grid/block.h"

/* The main table starts within so many rows and bytes. */
#define MAX_ROWS_ABOVE 100000
#define MAX_BYTES_ABOVE (8 * MEGABYTE)

/* Fewer rows above a table are told from it as titles are. */
#define LEAST_ROWS_ABOVE 4

/* So many rows of several cells make a table. */
#define LEAST_TABLE_ROWS 3

/* The confidence that a header needs, and below a table of its own width. */
#define CLEAR_HEADER 3
#define SURE_HEADER 5

typedef struct Block
{
	int64 line;
	int64 rows;
	int64 bytes;
	int64 wide_rows; /* with several values */
	bool comments;
} Block;

/* What stands above a block. */
typedef struct Preamble
{
	int64 rows;
	int64 bytes;
	bool has_table;
	bool has_text;	 /* rows that are no comments */
	int64 last_line; /* of the last row */
	int cells;		 /* in each row, if all have as many; else 0 */
} Preamble;

static void
add_row(Block *block, Preamble *seen, const CellRow *row)
{
	int64 bytes = row->count;

	for (int i = 0; i < row->count; i++)
		bytes += row->cells[i].length;
	block->rows++;
	block->bytes += bytes;
	block->wide_rows += row->filled > 1;

	seen->cells =
		seen->rows++ == 0 || seen->cells == row->count ? row->count : 0;
	seen->bytes += bytes;
	seen->has_table |=
		!block->comments && block->wide_rows >= LEAST_TABLE_ROWS;
	seen->has_text |= !block->comments;
	seen->last_line = row->line;
}

/* The first block that fills a sample counts as the longest. */
static Block
find_longest(const Grid *grid, Preamble *above)
{
	void *scan = grid->start(grid, GRID_SEARCH);
	Block longest = {0};
	Block block = {0};
	Preamble before = {0};
	Preamble seen = {0};
	const CellRow *row;

	while (!grid_sample_is_full(longest.rows, longest.bytes) &&
		   seen.rows < MAX_ROWS_ABOVE && seen.bytes < MAX_BYTES_ABOVE &&
		   (row = grid->next(scan)) != NULL)
	{
		bool comment = row->cells[0].text[0] == '#';

		CHECK_FOR_INTERRUPTS();
		if (block.rows == 0 || row->after_gap || (block.comments && !comment))
		{
			block = (Block){.line = row->line, .comments = comment};
			before = seen;
		}
		add_row(&block, &seen, row);
		if (!block.comments && block.rows > longest.rows)
		{
			longest = block;
			*above = before;
		}
	}
	grid->end(scan, NULL);
	return longest;
}

static GridHeader
read_from(Grid *grid, int64 skip_lines, const FormatOptions *options,
		  FileNotes *notes)
{
	*notes = (FileNotes){0};
	grid->survey(grid, skip_lines, notes);
	return grid_detect_header(grid, options, notes);
}

/* Tries the block as the main table, in place of the one that `top` heads. */
static bool
read_block(Grid *grid, const Block *block, const Preamble *above,
		   const FormatOptions *options, GridHeader *header, FileNotes *notes)
{
	CellRow top = header->row;
	bool comments = !above->has_text && above->cells <= 1;

	*header = read_from(grid, block->line - 1, options, notes);
	if (grid->width <= 1)
		return comments && header->row.count > 0;
	if (header->row.count > 0 && top.line < block->line &&
		row_equals(&top, &header->row))
		return false;
	if (header->confidence >=
		(above->has_table &&
				 row_used_cells(&top) == row_used_cells(&header->row)
			 ? SURE_HEADER
			 : CLEAR_HEADER))
		return true;

	/* The last comment may name the columns. */
	if (comments)
		*header = read_from(grid, above->last_line - 1, options, notes);
	return comments;
}

/* What stands above the table is no evidence of how to read it. */
static int64
lines_above(const FormatOptions *options)
{
	if (options->header_line > 0)
		return options->header_line - 1;
	if (options->header_line == 0 && options->first_line != OPTION_GUESS)
		return options->first_line - 1;
	return 0;
}

static GridHeader
find_table(Grid *grid, const FormatOptions *options, FileNotes *notes)
{
	GridHeader header = read_from(grid, lines_above(options), options, notes);
	Preamble above = {0};
	Block block;

	if (options->header_line != OPTION_GUESS ||
		options->first_line != OPTION_GUESS)
		return header;
	block = find_longest(grid, &above);
	if (above.rows < LEAST_ROWS_ABOVE || block.rows < 2 ||
		header.row.line >= block.line)
		return header;
	if (!read_block(grid, &block, &above, options, &header, notes))
		return read_from(grid, 0, options, notes);

	if (above.has_table)
		file_note(
			notes, NOTE_WARNING,
			psprintf(
				"the longest table starts at line %lld, and those above it were left out; set header_line and last_line to read another",
				(long long) block.line));
	else if (header.row.line <= block.line)
		grid_note_title(notes, NOTE_NOTICE,
						header.row.line > 0 ? header.row.line : block.line);
	return header;
}

GridHeader
grid_find_table(Grid *grid, const FormatOptions *options, FileNotes *notes)
{
	FileNotes found;
	GridHeader header = find_table(grid, options, &found);

	file_notes_append(notes, found);
	return header;
}
