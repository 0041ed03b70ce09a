/*
 * total.c
 *		Tells a row of totals from one that is only named so.
 *
 * It is not yet known how each column writes its numbers, nor whether there
 * are subtotals, so each is added up in every way that it might have been.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"

#include "format/grid/total.h"
#include "profile/value.h"

/* However coarsely its rows were rounded, a total is within this share. */
#define ROUNDING_SHARE 0.01

#define DECIMAL_MARKS 2

static const char *const total_words[] = {
	"total", "total:", "totals",	"grand total", "sum",
	"summe", "gesamt", "insgesamt", "totale",	   "totaal"};

typedef enum SumRange
{
	SUM_OF_ALL,
	SUM_WITHOUT_SUBTOTALS,
	SUM_SINCE_SUBTOTAL,
	SUM_RANGES
} SumRange;

typedef struct ColumnSums
{
	double sums[SUM_RANGES][DECIMAL_MARKS];
	int64 numbers;
	int64 values;
} ColumnSums;

/* The column of the first cell that is not blank. */
static int
first_filled(const CellRow *row)
{
	int first = row->count;

	for (int i = 0; i < row_place_count(row) && first > 0; i++)
	{
		if (row->cells[row_place(row, i)].length > 0)
			first = Min(first, row_place(row, i));
	}
	return first;
}

bool
grid_looks_like_total(const CellRow *row)
{
	int first = row->cells[0].length > 0 ? 0 : first_filled(row);
	Cell label = row->cells[first];

	if (grid_is_no_total_word(label) ||
		!cell_is_among(label.text, total_words, lengthof(total_words)))
		return false;
	for (int i = 0; i < row_place_count(row); i++)
	{
		Cell cell = row->cells[row_place(row, i)];

		if (row_place(row, i) != first && !cell_is_null(cell, NULL) &&
			cell_kind_of(cell) != CELL_NUMBER)
			return false;
	}
	return true;
}

static bool
is_subtotal(const CellRow *row)
{
	for (int i = 0; i < row_place_count(row); i++)
	{
		if (strcasestr(row->cells[row_place(row, i)].text, "total") != NULL)
			return true;
	}
	return grid_looks_like_total(row);
}

/* By that mark if it fits, else by the other.  `unit` is its last digit's. */
static double
value_of(const CellNumber *number, DecimalMark mark, double *unit)
{
	int whole = number->whole_count[number->fits & 1 << mark ? mark : !mark];
	int power = number->exponent_length > 0
					? (int) strtol(number->exponent + 1, NULL, 10)
					: 0;
	double digits = 0;

	for (int i = 0; i < number->digit_count; i++)
		digits = digits * 10 + (number->digits[i] - '0');
	*unit = pow(10, power + whole - number->digit_count);
	return (number->negative ? -digits : digits) * *unit;
}

static void
add_cell(ColumnSums *column, Cell cell, bool subtotal)
{
	CellNumber number;
	double unit;

	column->values += cell.length > 0 && !subtotal;
	if (subtotal)
		memset(column->sums[SUM_SINCE_SUBTOTAL], 0, sizeof(column->sums[0]));
	if (!cell_parse_number(cell, &number))
		return;
	column->numbers++;
	for (int mark = 0; mark < DECIMAL_MARKS; mark++)
	{
		double value = value_of(&number, mark, &unit);

		for (int range = 0; range < (subtotal ? 1 : SUM_RANGES); range++)
			column->sums[range][mark] += value;
	}
}

/* Below words, a total counts them. */
static bool
agrees(const ColumnSums *column, const CellNumber *number)
{
	for (int mark = 0; mark < DECIMAL_MARKS; mark++)
	{
		double unit;
		double total = value_of(number, mark, &unit);
		double slack = Min(unit * sqrt((double) column->numbers),
						   ROUNDING_SHARE * fabs(total)) +
					   fabs(total) * 1e-9;

		if (column->numbers == 0 && total == (double) column->values)
			return true;
		for (int range = 0; range < SUM_RANGES; range++)
		{
			if (fabs(column->sums[range][mark] - total) <= slack)
				return true;
		}
	}
	return false;
}

static void
add_rows(const Grid *grid, const GridHeader *header, const CellRow *total,
		 ColumnSums *columns, int count)
{
	void *scan = grid->start(grid, GRID_ALL);
	const CellRow *row;

	while ((row = grid->next(scan)) != NULL && row->line < total->line)
	{
		bool subtotal = is_subtotal(row);

		CHECK_FOR_INTERRUPTS();
		if (row->line < header->first_line || row_equals(row, &header->row))
			continue;
		for (int i = 0; i < row_place_count(row); i++)
		{
			int column = row_place(row, i);

			if (column < count && total->cells[column].length > 0)
				add_cell(&columns[column], row->cells[column], subtotal);
		}
	}
	grid->end(scan, NULL);
}

/*
 * Some columns hold averages or rates, so a third of them are enough.  A zero
 * shows nothing either way.
 */
bool
grid_total_adds_up(const Grid *grid, const GridHeader *header,
				   const CellRow *total)
{
	ColumnSums *columns = palloc0(total->count * sizeof(ColumnSums));
	int numbers = 0;
	int agreeing = 0;

	add_rows(grid, header, total, columns, total->count);
	for (int i = 0; i < total->count; i++)
	{
		CellNumber number;
		double unit;

		if (!cell_parse_number(total->cells[i], &number) ||
			value_of(&number, MARK_POINT, &unit) == 0)
			continue;
		numbers++;
		agreeing += agrees(&columns[i], &number);
	}
	pfree(columns);
	return agreeing > 0 && agreeing * 3 >= numbers;
}
