/*
 * records.h
 *		The records of join_cells and stack_cells, which are arrays of text.
 */
#ifndef LSHENSEMBLE_CATALOG_SEARCH_RECORDS_H
#define LSHENSEMBLE_CATALOG_SEARCH_RECORDS_H

#include "nodes/pg_list.h"

/* A record is first a List of texts, any of which may be NULL. */
extern List *record_add_text(List *record, const char *text);
extern List *record_add_number(List *record, int64 number);
extern Datum record_as_array(const List *record);

/* The array of some text Datums. */
extern Datum record_of_items(Datum *items, bool *nulls, int count);

#endif /* LSHENSEMBLE_CATALOG_SEARCH_RECORDS_H */
