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
#include "cli/base/records.h"

#define BINARY_FORMAT 1
#define ARRAY_COUNT_OFFSET 12
#define ARRAY_ITEMS_OFFSET 20

#define BYTES_PRINTED_AT_ONCE 65536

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

static void
begin_part(RowPrinter *printer)
{
	PQclear(printer->rows);
	if ((printer->rows = PQcopyResult(printer->heading, PG_COPYRES_ATTRS)) ==
		NULL)
		fail_system("could not lay out rows");
}

RowPrinter
printer_begin(FILE *out, PrintFormat format, int count,
			  const char *const *names, const char *const *types)
{
	RowPrinter printer = {
		out, format, PQmakeEmptyPGresult(NULL, PGRES_TUPLES_OK), .done = -1};
	PGresAttDesc *columns = calloc(count, sizeof(PGresAttDesc));

	for (int i = 0; columns != NULL && i < count; i++)
		columns[i] =
			(PGresAttDesc){.name = (char *) names[i],
						   .typid = (Oid) strtoul(types[i], NULL, 10)};
	if (columns == NULL || !PQsetResultAttrs(printer.heading, count, columns))
		fail_system("could not lay out rows");
	free(columns);
	begin_part(&printer);
	return printer;
}

void
printer_add(RowPrinter *printer, const char *const *cells)
{
	int row = PQntuples(printer->rows);

	for (int i = 0; i < PQnfields(printer->rows); i++)
		if (!PQsetvalue(printer->rows, row, i, (char *) cells[i],
						cells[i] != NULL ? (int) strlen(cells[i]) : -1))
			fail_system("could not lay out rows");
	if (printer->format == PRINT_TABLE ||
		PQresultMemorySize(printer->rows) < BYTES_PRINTED_AT_ONCE)
		return;
	print_part(printer->out, printer->format, printer->rows, &printer->done,
			   false);
	begin_part(printer);
}

void
printer_end(RowPrinter *printer)
{
	print_part(printer->out, printer->format, printer->rows, &printer->done,
			   true);
	PQclear(printer->rows);
	PQclear(printer->heading);
}
