/*
 * diagram.h
 *		The map in the formats of other programs.
 */
#ifndef LSHENSEMBLE_CLI_DIAGRAM_H
#define LSHENSEMBLE_CLI_DIAGRAM_H

#include "cli/options.h"

/* From --format or --output.  NULL if they ask for rows. */
extern const char *diagram_format(const Options *options);

extern void diagram_write(const char *format, const char *title, FILE *out);

#endif /* LSHENSEMBLE_CLI_DIAGRAM_H */
