/*
 * records.c
 *		A query whose rows are arrays of text, read and printed as they come.
 *
 * The arrays come in their binary form, which needs no unquoting: a heading
 * of five numbers, and then each item after its length.
 */
#include <arpa/inet.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "cli/base/message.h"
#include "cli/base/output.h"
#include "cli/base/records.h"

#define BINARY_FORMAT 1
#define ARRAY_COUNT_OFFSET 12
#define ARRAY_ITEMS_OFFSET 20

void
records_begin(const char *sql, Parameters parameters)
{
	if (!PQsendQueryParams(session, sql, parameters.count, NULL,
						   parameters.values, NULL, NULL, BINARY_FORMAT) ||
		!PQsetSingleRowMode(session))
		session_fail();
}

static int32_t
number_at(const char *bytes)
{
	uint32_t number;

	memcpy(&number, bytes, sizeof(number));
	return (int32_t) ntohl(number);
}

static void
take_array(Record *record, const char *bytes, size_t size)
{
	size_t offset = ARRAY_ITEMS_OFFSET;

	if (size > record->room)
	{
		record->room = 2 * size;
		free(record->texts);
		free(record->items);
		record->texts = malloc(record->room);
		record->items = calloc(record->room / sizeof(int32_t), sizeof(char *));
	}
	if (record->texts == NULL || record->items == NULL)
		fail_system("could not read a row");

	/* An item's zero byte takes the place of the next one's length. */
	memcpy(record->texts, bytes, size);
	record->count = number_at(bytes + ARRAY_COUNT_OFFSET);
	for (int i = 0; i < record->count; i++)
	{
		int32_t length = number_at(bytes + offset);

		offset += sizeof(int32_t);
		record->items[i] = length >= 0 ? record->texts + offset : NULL;
		offset += length >= 0 ? length : 0;
		record->texts[offset] = '\0';
	}
}

bool
records_next(Record *record)
{
	PGresult *result;

	while ((result = PQgetResult(session)) != NULL)
	{
		bool has_row = PQntuples(query_check(result)) > 0;

		if (has_row)
			take_array(record, PQgetvalue(result, 0, 0),
					   PQgetlength(result, 0, 0));
		PQclear(result);
		if (has_row)
			return true;
	}
	return false;
}

char *
record_split_line(char *line, const char **cells, int count)
{
	for (int i = 0; i < count; i++)
	{
		char *end;

		cells[i] = line[0] == '\\' && line[1] == 'N' ? NULL : line;
		end = line += strcspn(line, "\\\t\n");
		for (; *line != '\t' && *line != '\n' && *line != '\0'; line++, end++)
		{
			*end = *line;
			if (*line != '\\' || line[1] == '\0')
				continue;
			line++;
			*end = (char) (*line == 't'	  ? '\t'
						   : *line == 'n' ? '\n'
						   : *line == 'r' ? '\r'
										  : *line);
		}
		line += *line != '\0';
		*end = '\0';
	}
	return line;
}

RowPrinter
printer_begin(FILE *out, PrintFormat format, int count,
			  const char *const *names, const char *const *types)
{
	RowPrinter printer = {out, format,
						  PQmakeEmptyPGresult(NULL, PGRES_TUPLES_OK), 0};
	PGresAttDesc *columns = calloc(count, sizeof(PGresAttDesc));

	for (int i = 0; columns != NULL && i < count; i++)
		columns[i] =
			(PGresAttDesc){.name = (char *) names[i],
						   .typid = (Oid) strtoul(types[i], NULL, 10)};
	if (columns == NULL || !PQsetResultAttrs(printer.rows, count, columns))
		fail_system("could not lay out rows");
	free(columns);
	return printer;
}

void
printer_add(RowPrinter *printer, const char *const *cells)
{
	int row = PQntuples(printer->rows);

	if (printer->format != PRINT_TABLE)
	{
		print_row(printer->out, printer->format, printer->rows, cells,
				  &printer->done);
		return;
	}
	for (int i = 0; i < PQnfields(printer->rows); i++)
		if (!PQsetvalue(printer->rows, row, i, (char *) cells[i],
						cells[i] != NULL ? (int) strlen(cells[i]) : -1))
			fail_system("could not lay out rows");
}

void
printer_end(RowPrinter *printer)
{
	if (printer->format == PRINT_TABLE)
		print_result(printer->out, PRINT_TABLE, printer->rows);
	else
		print_end(printer->out, printer->format, printer->rows, printer->done);
	PQclear(printer->rows);
}

RowPrinter
printer_of_records(const char *path, PrintFormat format, Record *names)
{
	Record types = {0};
	RowPrinter printer;

	if (!records_next(names) || !text_equal(names->items[0], "names") ||
		!records_next(&types) || !text_equal(types.items[0], "types"))
		fail("Run \"make install\".", "the extension is of another release");
	printer = printer_begin(output_open(path), format, names->count - 1,
							names->items + 1, types.items + 1);
	free(types.texts);
	free(types.items);
	return printer;
}

void
printer_close(RowPrinter *printer)
{
	printer_end(printer);
	output_close();
	if (print_disarmed_cells > 0)
		message(
			"note",
			"%ld cell%s got an apostrophe, so that no spreadsheet runs %s; --raw leaves that out",
			print_disarmed_cells, print_disarmed_cells == 1 ? "" : "s",
			print_disarmed_cells == 1 ? "it" : "them");
}
