/*
 * seen.h
 *		The edges that a person has been shown, with which check_keys compares.
 */
#ifndef LSHENSEMBLE_CATALOG_EXPORT_SEEN_H
#define LSHENSEMBLE_CATALOG_EXPORT_SEEN_H

#include "catalog/export/schema.h"

extern void seen_init(void);

/* Records the model's edges, if lshensemble.mark_seen is on and it can. */
extern void seen_record(const SchemaModel *model);

#endif /* LSHENSEMBLE_CATALOG_EXPORT_SEEN_H */
