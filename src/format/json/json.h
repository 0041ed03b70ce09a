/*
 * json.h
 *		A JSON file as a table.
 */
#ifndef LSHENSEMBLE_FORMAT_JSON_JSON_H
#define LSHENSEMBLE_FORMAT_JSON_JSON_H

#include "file/text.h"
#include "format/table.h"

/* With `lines`, the file's name says that each line is a record. */
extern FormatTable *json_open_table(const FileText *text, bool lines);

#endif /* LSHENSEMBLE_FORMAT_JSON_JSON_H */
