/*
 * page.c
 *		The map as one HTML page that needs no network.
 *
 * page.html is a template.  Its slots, such as {{title}}, take the title, the
 * style, the script and the columns of page.sql.
 */
#include <string.h>

#include "cli/page/assets.h"
#include "cli/page/page.h"

#define BINARY 1
#define LONGEST_SLOT 31

static void
write_escaped(const char *text, FILE *out)
{
	for (; *text != '\0'; text++)
	{
		if (strchr("<>&\"'", *text) != NULL)
			fprintf(out, "&#%d;", *text);
		else
			fputc(*text, out);
	}
}

static void
write_slot(const char *name, const char *title, const PGresult *row, FILE *out)
{
	if (strcmp(name, "title") == 0)
		write_escaped(title, out);
	else if (strcmp(name, "style") == 0)
		fputs(page_css, out);
	else if (strcmp(name, "script") == 0)
		fputs(page_js, out);
	else
		fputs(PQgetvalue(row, 0, PQfnumber(row, name)), out);
}

static void
write_template(const char *title, const PGresult *row, FILE *out)
{
	const char *rest = page_html;
	const char *slot;

	while ((slot = strstr(rest, "{{")) != NULL)
	{
		char name[LONGEST_SLOT + 1];
		int length = (int) strcspn(slot + 2, "}");

		snprintf(name, sizeof(name), "%.*s", length, slot + 2);
		fwrite(rest, 1, slot - rest, out);
		write_slot(name, title, row, out);
		rest = slot + length + strlen("{{}}");
	}
	fputs(rest, out);
}

bool
page_write(PGconn *conn, const char *title, FILE *out)
{
	/* Binary both ways, so that the client's encoding changes no byte. */
	const char *values[] = {page_js, page_css};
	int lengths[] = {(int) strlen(page_js), (int) strlen(page_css)};
	int formats[] = {BINARY, BINARY};
	PGresult *row = PQexecParams(conn, page_sql, 2, NULL, values, lengths,
								 formats, BINARY);
	bool is_read = PQresultStatus(row) == PGRES_TUPLES_OK;

	if (is_read)
		write_template(title, row, out);
	PQclear(row);
	return is_read;
}
