/*
 * print.c
 *		Writes rows.  In each format, a cell stays text to whatever reads it.
 */
#include <stdlib.h>
#include <string.h>

#include "cli/base/message.h"
#include "cli/base/output.h"
#include "cli/base/print.h"
#include "cli/base/session.h"

#define DIGITS "0123456789"
#define GAP 2

/* The OIDs of built-in types never change. */
#define BOOL_TYPE 16
#define IS_JSON_TYPE(type) ((type) == 114 || (type) == 3802)
#define IS_NUMBER_TYPE(type)                                                  \
	((type) == 20 || (type) == 21 || (type) == 23 || (type) == 700 ||         \
	 (type) == 701 || (type) == 1700)

long print_disarmed_cells;

/* As JSON writes numbers, but for leading zeros. */
static bool
is_number(const char *text)
{
	size_t digits;

	text += *text == '-';
	if ((digits = strspn(text, DIGITS)) == 0)
		return false;
	text += digits;
	if (*text == '.' && (digits = strspn(text + 1, DIGITS)) > 0)
		text += 1 + digits;
	if (*text == 'e' || *text == 'E')
	{
		text += 1 + (text[1] == '-' || text[1] == '+');
		if ((digits = strspn(text, DIGITS)) == 0)
			return false;
		text += digits;
	}
	return *text == '\0';
}

/*
 * Such as -1,200.50, +5% or a dash for none.  With one sign and no letter or
 * bracket, there is nothing for a spreadsheet to run.
 */
static bool
is_amount(const char *text)
{
	static const char *const currencies[] = {"$", "\u00A3", "\u20AC",
											 "\u00A5"};

	if (*text != '-' && *text != '+')
		return false;
	if (text[strspn(text, "-")] == '\0')
		return true;
	for (text++; *(text += strspn(text, DIGITS ".,% ")) != '\0';)
	{
		int i = 0;

		while (i < COUNT_OF(currencies) && !text_starts(text, currencies[i]))
			i++;
		if (i == COUNT_OF(currencies))
			return false;
		text += strlen(currencies[i]);
	}
	return true;
}

/* Some spreadsheets skip spaces, and some take the full-width signs too. */
static bool
could_be_formula(const char *cell)
{
	static const char *const signs[] = {"=",	  "+",		"-",	 "@",
										"\t",	  "\r",		"\n",	 "\uFF1D",
										"\uFF0B", "\uFF0D", "\uFF20"};

	if ((*cell >= '0' && *cell <= '9') || (*cell >= 'A' && *cell <= 'z'))
		return false;
	cell += strspn(cell, " ");
	for (int i = 0; i < COUNT_OF(signs); i++)
		if (*cell == *signs[i] && text_starts(cell, signs[i]))
			return !is_number(cell) && !is_amount(cell);
	return false;
}

/* As with COPY, NULL is nothing and the empty string is "". */
static void
write_csv_cell(FILE *out, const char *cell, bool guard)
{
	bool disarm = guard && could_be_formula(cell);

	if (!disarm && *cell != '\0' && strpbrk(cell, ",;\t\"\r\n") == NULL)
	{
		fputs(cell, out);
		return;
	}
	print_disarmed_cells += disarm;
	fputs(disarm ? "\"'" : "\"", out);
	for (; *cell != '\0'; cell++)
	{
		if (*cell == '"')
			fputc('"', out);
		fputc(*cell, out);
	}
	fputc('"', out);
}

/* Without cells, it writes the header. */
static void
write_csv_row(FILE *out, const PGresult *columns, const char *const *cells,
			  bool guard)
{
	for (int i = 0, count = PQnfields(columns); i < count; i++)
	{
		const char *cell = cells != NULL ? cells[i] : PQfname(columns, i);

		if (i > 0)
			putc_unlocked(',', out);
		if (cell != NULL && cells != NULL && PQftype(columns, i) == BOOL_TYPE)
			cell = *cell == 't' ? "true" : "false";
		if (cell != NULL)
			write_csv_cell(out, cell, guard);
	}
	putc_unlocked('\n', out);
}

static void
write_json_string(FILE *out, const char *text)
{
	fputc('"', out);
	for (; *text != '\0'; text++)
	{
		if (*text == '"' || *text == '\\')
			fprintf(out, "\\%c", *text);
		else if (*text == '\n')
			fputs("\\n", out);
		else if ((unsigned char) *text < ' ' || *text == '\x7F')
			fprintf(out, "\\u%04X", (unsigned) *text);
		else
			fputc(*text, out);
	}
	fputc('"', out);
}

static void
write_json_row(FILE *out, const PGresult *rows, const char *const *cells)
{
	fputc('{', out);
	for (int i = 0; i < PQnfields(rows); i++)
	{
		const char *cell = cells[i];
		Oid type = PQftype(rows, i);

		fputs(i > 0 ? ", " : "", out);
		write_json_string(out, PQfname(rows, i));
		fputs(": ", out);
		if (cell == NULL)
			fputs("null", out);
		else if (type == BOOL_TYPE)
			fputs(*cell == 't' ? "true" : "false", out);
		else if (IS_JSON_TYPE(type) ||
				 (IS_NUMBER_TYPE(type) && is_number(cell)))
			fputs(cell, out);
		else
			write_json_string(out, cell);
	}
	fputc('}', out);
}

void
print_row(FILE *out, PrintFormat format, const PGresult *columns,
		  const char *const *cells, long *done)
{
	if (format == PRINT_JSON)
	{
		fputs(*done == 0 ? "[\n  " : ",\n  ", out);
		write_json_row(out, columns, cells);
	}
	else
	{
		if (*done == 0)
			write_csv_row(out, columns, NULL, format == PRINT_CSV);
		write_csv_row(out, columns, cells, format == PRINT_CSV);
	}
	++*done;
	output_check();
}

void
print_end(FILE *out, PrintFormat format, const PGresult *columns, long done)
{
	if (format == PRINT_JSON)
		fputs(done == 0 ? "[]\n" : "\n]\n", out);
	else if (done == 0)
		write_csv_row(out, columns, NULL, format == PRINT_CSV);
	output_check();
}

static void
write_rows(FILE *out, PrintFormat format, const PGresult *rows, long *done)
{
	const char **cells = calloc(PQnfields(rows) + 1, sizeof(char *));

	if (cells == NULL)
		fail_system("could not lay out rows");
	for (int row = 0; row < PQntuples(rows); row++)
	{
		for (int i = 0; i < PQnfields(rows); i++)
			cells[i] = result_text(rows, row, i);
		print_row(out, format, rows, cells, done);
	}
	free(cells);
}

static char *
shown_cell(const PGresult *rows, int row, int column)
{
	return text_harmless(
		row < 0 ? PQfname(rows, column) : PQgetvalue(rows, row, column), "");
}

static int
column_width(const PGresult *rows, int column)
{
	int widest = 0;

	for (int row = -1; row < PQntuples(rows); row++)
	{
		char *cell = shown_cell(rows, row, column);
		int width = text_width(cell);

		widest = width > widest ? width : widest;
		free(cell);
	}
	return widest;
}

/* Spaces are owed until some text follows them. */
static void
write_line(FILE *out, const PGresult *rows, int row, const int *widths)
{
	int owed = 0;

	for (int i = 0; i < PQnfields(rows); i++)
	{
		char *cell = shown_cell(rows, row, i);
		int spare = widths[i] - text_width(cell);
		int before = IS_NUMBER_TYPE(PQftype(rows, i)) ? spare : 0;

		owed += before;
		if (*cell != '\0')
		{
			fprintf(out, "%*s%s", owed, "", cell);
			owed = 0;
		}
		owed += spare - before + GAP;
		free(cell);
	}
	fputc('\n', out);
}

static void
write_rule(FILE *out, const int *widths, int count)
{
	for (int i = 0; i < count; i++)
	{
		fprintf(out, "%*s", i > 0 ? GAP : 0, "");
		for (int j = 0; j < widths[i]; j++)
			fputc('-', out);
	}
	fputc('\n', out);
}

/* For rows that would wrap: the first cell, and below it the others. */
static void
write_records(FILE *out, const PGresult *rows)
{
	for (int row = 0; row < PQntuples(rows); row++)
	{
		int used = output_width();

		fprintf(out, "%s%s", row > 0 ? "\n" : "", shown_cell(rows, row, 0));
		for (int i = 1; i < PQnfields(rows); i++)
		{
			char *field = text_format("%s: %s", shown_cell(rows, -1, i),
									  shown_cell(rows, row, i));
			int width = 2 * GAP + text_width(field);

			if (PQgetlength(rows, row, i) == 0)
				continue;
			if (used + width > output_width())
			{
				fputc('\n', out);
				used = 0;
			}
			fprintf(out, "%*s%s", 2 * GAP, "", field);
			used += width;
		}
		fputc('\n', out);
	}
}

static void
write_table(FILE *out, const PGresult *rows)
{
	int count = PQnfields(rows);
	int *widths = calloc(count + 1, sizeof(int));
	int total = -GAP;

	if (widths == NULL)
		fail_system("could not lay out a table");
	for (int i = 0; i < count; i++)
		total += (widths[i] = column_width(rows, i)) + GAP;
	if (output_width() > 0 && total > output_width())
		write_records(out, rows);
	else
	{
		write_line(out, rows, -1, widths);
		write_rule(out, widths, count);
		for (int row = 0; row < PQntuples(rows); row++)
			write_line(out, rows, row, widths);
	}
	free(widths);
}

void
print_result(FILE *out, PrintFormat format, const PGresult *rows)
{
	long done = 0;

	if (format == PRINT_TABLE)
		write_table(out, rows);
	else
	{
		write_rows(out, format, rows, &done);
		print_end(out, format, rows, done);
	}
}

void
print_query(FILE *out, PrintFormat format, const char *sql)
{
	PGresult *result;
	long done = 0;

	if (!PQsendQuery(session, sql))
		session_fail();
	if (format != PRINT_TABLE)
		PQsetSingleRowMode(session);
	while ((result = PQgetResult(session)) != NULL)
	{
		ExecStatusType status = PQresultStatus(query_check(result));

		if (status == PGRES_COPY_IN || status == PGRES_COPY_OUT)
			fail("Give it to psql: lshensemble sql <SCRIPT",
				 "COPY cannot use standard input or output here");
		if (status == PGRES_SINGLE_TUPLE)
			write_rows(out, format, result, &done);
		else if (status == PGRES_TUPLES_OK && done > 0)
			print_end(out, format, result, done);
		else if (status == PGRES_TUPLES_OK)
			print_result(out, format, result);
		if (status != PGRES_SINGLE_TUPLE)
			done = 0;
		PQclear(result);
	}
}
