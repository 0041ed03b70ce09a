/*
 * page.h
 *		The map as one HTML page that needs no network.
 */
#ifndef LSHENSEMBLE_CLI_PAGE_PAGE_H
#define LSHENSEMBLE_CLI_PAGE_PAGE_H

#include <stdbool.h>
#include <stdio.h>

#include <libpq-fe.h>

/*
 * Writes the page of the default catalog, under a title in UTF-8.  If its one
 * query fails, writes nothing and returns false, with the message in
 * PQerrorMessage.  The caller checks the stream for errors.
 */
extern bool page_write(PGconn *conn, const char *title, FILE *out);

#endif /* LSHENSEMBLE_CLI_PAGE_PAGE_H */
