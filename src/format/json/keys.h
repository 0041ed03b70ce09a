/*
 * keys.h
 *		The columns of a JSON file: one for each path of keys, as they come.
 */
#ifndef LSHENSEMBLE_FORMAT_JSON_KEYS_H
#define LSHENSEMBLE_FORMAT_JSON_KEYS_H

#include "lib/stringinfo.h"

/* Of the keys from a record down to a value, with points between them. */
#define JSON_MAX_PATH_BYTES 4096

typedef struct JsonKeys JsonKeys;

extern JsonKeys *json_keys_create(void);

/* The path's column, which is added if new.  `line` is for an error. */
extern int json_keys_column(JsonKeys *keys, const StringInfoData *path,
							int64 line);
extern int json_keys_count(const JsonKeys *keys);
extern char *json_keys_name(const JsonKeys *keys, int column);

#endif /* LSHENSEMBLE_FORMAT_JSON_KEYS_H */
