/*
 * nearest.h
 *		The value of a target that is nearest to a misspelt one.
 */
#ifndef LSHENSEMBLE_CATALOG_JOIN_NEAREST_H
#define LSHENSEMBLE_CATALOG_JOIN_NEAREST_H

#include "catalog/source/scan.h"

typedef struct Nearest Nearest;

/* Each is better than the one before. */
typedef enum Closeness
{
	CLOSE_NOT,
	CLOSE_AMONG_OTHERS,
	CLOSE_CLEARLY
} Closeness;

typedef struct NearValue
{
	KeyText value; /* its text is NULL if none is at all alike */
	Closeness closeness;
	bool differs_in_words; /* one has a word that the other lacks */
} NearValue;

/* It stays in the current memory context, in which all three are called. */
extern Nearest *nearest_begin(void);

/* The text has to last.  A value may be added many times. */
extern void nearest_add(Nearest *nearest, KeyText value);
extern void nearest_finish(Nearest *nearest);

/* A value that is there loosely, or cannot be misspelt, is its own nearest. */
extern NearValue nearest_find(Nearest *nearest, KeyText value);

#endif /* LSHENSEMBLE_CATALOG_JOIN_NEAREST_H */
