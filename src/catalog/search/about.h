/*
 * about.h
 *		Whether the names of a table and its columns have some words.
 */
#ifndef LSHENSEMBLE_CATALOG_SEARCH_ABOUT_H
#define LSHENSEMBLE_CATALOG_SEARCH_ABOUT_H

#include "catalog/source/name.h"

/*
 * The stems of the words to look for.  NIL for NULL, or a text without words.
 */
extern List *about_words(const char *text);

/* The share of those that the source has, or 1 if there are none. */
extern double about_share(List *words, const Source *source);

#endif /* LSHENSEMBLE_CATALOG_SEARCH_ABOUT_H */
