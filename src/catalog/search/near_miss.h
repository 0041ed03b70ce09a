/*
 * near_miss.h
 *		When nothing joins to a key: what came nearest, and why it failed.
 */
#ifndef LSHENSEMBLE_CATALOG_SEARCH_NEAR_MISS_H
#define LSHENSEMBLE_CATALOG_SEARCH_NEAR_MISS_H

#include "catalog/search/settle.h"

/* Raises a notice, for a search of the catalog that gave no answer. */
extern void report_near_miss(const SourceKey *key, const TableSearch *search);

#endif /* LSHENSEMBLE_CATALOG_SEARCH_NEAR_MISS_H */
