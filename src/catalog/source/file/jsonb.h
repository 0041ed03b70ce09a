/*
 * jsonb.h
 *		Takes values out of jsonb, which a user may have written or changed.
 */
#ifndef LSHENSEMBLE_CATALOG_FILES_JSONB_H
#define LSHENSEMBLE_CATALOG_FILES_JSONB_H

#include "utils/jsonb.h"

/* NULL if `object` is NULL or no object, or lacks the key. */
extern JsonbValue *stored_member(Jsonb *object, const char *key);

/* Each gives NULL or false if the value is NULL or of another type. */
extern Jsonb *stored_object(JsonbValue *value);
extern char *stored_string(const JsonbValue *value);
extern bool stored_integer(const JsonbValue *value, int *number);

#endif /* LSHENSEMBLE_CATALOG_FILES_JSONB_H */
