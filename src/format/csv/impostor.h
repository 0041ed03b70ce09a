/*
 * impostor.h
 *		Files that are named .csv and are something else.
 */
#ifndef LSHENSEMBLE_FORMAT_CSV_IMPOSTOR_H
#define LSHENSEMBLE_FORMAT_CSV_IMPOSTOR_H

#include "lib/stringinfo.h"

#include "file/input.h"

/* Each raises an error that says what the file is, or returns. */
extern void csv_refuse_binary_formats(const FileInput *input);
extern void csv_refuse_text_formats(const StringInfoData *head);

/* These go by looks, and may be wrong. */
extern bool csv_looks_like_json(const char *text);
extern void csv_refuse_unlikely_text(const StringInfoData *head);

#endif /* LSHENSEMBLE_FORMAT_CSV_IMPOSTOR_H */
