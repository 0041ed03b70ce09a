/*
 * convert.h
 *		PostgreSQL's own conversions between encodings.
 */
#ifndef LSHENSEMBLE_FILE_CONVERT_H
#define LSHENSEMBLE_FILE_CONVERT_H

#include "lib/stringinfo.h"
#include "mb/pg_wchar.h"

/*
 * Appends to the text all that precedes the first character that is invalid,
 * incomplete or has no equivalent, and returns how many of the bytes that was.
 */
extern int file_convert(int from, int to, const char *bytes, int length,
						StringInfo text);

/* In the database's encoding, with U+20AC for a character that it lacks. */
extern const char *file_to_server(const char *utf8);

/*
 * The same for the characters of a message that the client's encoding lacks,
 * which would turn a notice into an error.  It stays in the database's.
 */
extern const char *file_for_client(const char *message);

#endif /* LSHENSEMBLE_FILE_CONVERT_H */
