/*
 * options.h
 *		The options of the routines that read files, checked.
 */
#ifndef LSHENSEMBLE_CATALOG_SOURCE_FILE_OPTIONS_H
#define LSHENSEMBLE_CATALOG_SOURCE_FILE_OPTIONS_H

#include "utils/jsonb.h"

#include "format/options.h"

typedef struct FileOptions
{
	FormatOptions format;
	Jsonb *json; /* those that differ from their defaults */
} FileOptions;

/* Raises an error if an option is wrong or unknown.  `given` may be NULL. */
extern FileOptions file_options_from_json(Jsonb *given);

#endif /* LSHENSEMBLE_CATALOG_SOURCE_FILE_OPTIONS_H */
