/*
 * options.h
 *		What the caller may say about a file, in place of a guess.
 */
#ifndef LSHENSEMBLE_FORMAT_OPTIONS_H
#define LSHENSEMBLE_FORMAT_OPTIONS_H

#include "profile/options.h"

/* A quote or an escape that the file does not have. */
#define CSV_NO_CHARACTER 0

typedef struct FormatOptions
{
	int encoding; /* a pg_enc or a FILE_ENCODING_ value */
	int delimiter;
	int quote;
	int escape;

	/* Lines count from 1.  A header_line of 0 says that there is no header. */
	int header_line;
	int first_line;
	int last_line;

	CellOptions cells;

} FormatOptions;

#endif /* LSHENSEMBLE_FORMAT_OPTIONS_H */
