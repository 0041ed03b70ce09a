/*
 * records.h
 *		Finds the objects of a JSON file that are its rows.
 */
#ifndef LSHENSEMBLE_FORMAT_JSON_RECORDS_H
#define LSHENSEMBLE_FORMAT_JSON_RECORDS_H

#include "format/json/tokens.h"

typedef struct JsonLayout
{
	int encoding;
	int64 array_token; /* the number of the "[" inside a document, or 0 */
	bool features;	   /* GeoJSON: a record's properties are the row */
} JsonLayout;

typedef struct JsonRecords
{
	JsonTokens tokens;
	bool wrapped; /* the records end with their array */
	bool in_array;
} JsonRecords;

/* With `lines`, a lone object is a row, whatever arrays it holds. */
extern JsonLayout json_find_records(const FileInput *input, int encoding,
									bool lines, FileNotes *notes);

extern void json_records_start(JsonRecords *records, const FileInput *input,
							   const JsonLayout *layout);

/* Stops at the next record's "{", which the caller must then pass whole. */
extern bool json_records_next(JsonRecords *records);

#endif /* LSHENSEMBLE_FORMAT_JSON_RECORDS_H */
