/*
 * stack.h
 *		The columns of several sources' rows, one source under another.
 */
#ifndef LSHENSEMBLE_CATALOG_SEARCH_STACK_H
#define LSHENSEMBLE_CATALOG_SEARCH_STACK_H

#include "catalog/search/alignment.h"
#include "catalog/source/source.h"

typedef struct StackColumn
{
	const char *name;
	CellType cell; /* text, unless all its sources have one type */
} StackColumn;

/* One source. */
typedef struct Layer
{
	const Source *source;
	SourceShape *shape;

	/* For each column of the shape: where it goes in the stack, and why. */
	int *places;
	Grounds *grounds; /* BY_NOTHING if the column is new */
} Layer;

typedef struct Stack
{
	List *layers;
	List *columns; /* of StackColumn; the last names each row's source */
} Stack;

/*
 * Each Source is aligned with the columns that the stack has so far, and adds
 * its others.  Raises an error if one cannot be read.
 */
extern Stack *stack_plan(Catalog *catalog, const List *sources);

/* A SELECT of its rows, or NULL if it has more columns than one can have. */
extern char *stack_sql(const Catalog *catalog, const Stack *stack);

#endif /* LSHENSEMBLE_CATALOG_SEARCH_STACK_H */
