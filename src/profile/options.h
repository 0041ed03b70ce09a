/*
 * options.h
 *		What the caller may say about a file's cells, in place of a guess.
 */
#ifndef LSHENSEMBLE_PROFILE_OPTIONS_H
#define LSHENSEMBLE_PROFILE_OPTIONS_H

/* An integer option that the caller left out. */
#define OPTION_GUESS (-1)

typedef struct CellWords
{
	int count;
	const char *const *words; /* UTF-8 */
} CellWords;

typedef struct CellOptions
{
	int date_order;	  /* a CellDateOrder */
	int decimal_mark; /* a DecimalMark */
	int earliest_year;
	const CellWords *null_values; /* NULL: the usual markers */
	CellWords text_columns;
	CellWords date_columns;

	bool normalize;

	/* For a catalog they are as summary_plan() takes them, and else exact. */
	bool for_catalog;
	int size;
	int max_size;
} CellOptions;

#endif /* LSHENSEMBLE_PROFILE_OPTIONS_H */
