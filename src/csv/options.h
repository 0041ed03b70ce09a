/*
 * options.h
 *		What the caller may say about a CSV file, in place of a guess.
 */
#ifndef LSHENSEMBLE_CSV_OPTIONS_H
#define LSHENSEMBLE_CSV_OPTIONS_H

/* An integer option that the caller left out. */
#define CSV_GUESS (-1)

/* A quote or an escape that the file does not have. */
#define CSV_NO_CHARACTER 0

typedef struct CsvWords
{
	int count;
	const char *const *words; /* UTF-8 */
} CsvWords;

typedef struct CsvOptions
{
	int encoding; /* a pg_enc or a CSV_ENCODING_ value */
	int delimiter;
	int quote;
	int escape;

	/* Lines count from 1.  A header_line of 0 says that there is no header. */
	int header_line;
	int first_line;
	int last_line;

	int date_order;	  /* a CsvDateOrder */
	int decimal_mark; /* a CsvDecimalMark */
	int earliest_year;
	const CsvWords *null_values; /* NULL: the usual markers */
	CsvWords text_columns;
	CsvWords date_columns;

	bool normalize;
	int size;
	int max_size;
} CsvOptions;

#endif /* LSHENSEMBLE_CSV_OPTIONS_H */
