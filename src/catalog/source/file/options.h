/*
 * options.h
 *		The options of the routines that read files, checked.
 */
#ifndef LSHENSEMBLE_CATALOG_FILES_OPTIONS_H
#define LSHENSEMBLE_CATALOG_FILES_OPTIONS_H

#include "fmgr.h"
#include "utils/jsonb.h"

#include "format/options.h"

/* The named arguments of the CSV routines, from delimiter to max_size. */
#define FILE_OPTION_COUNT 16
#define FILE_OPTION_SIZE 14

typedef struct FileOptions
{
	FormatOptions format;
	char *json; /* those that differ from their defaults, in one spelling */
} FileOptions;

/* Each raises an error if an option is wrong.  `given` may be NULL. */
extern FileOptions file_options_from_json(Jsonb *given);
extern FileOptions file_options_from_arguments(const NullableDatum *given);

#endif /* LSHENSEMBLE_CATALOG_FILES_OPTIONS_H */
