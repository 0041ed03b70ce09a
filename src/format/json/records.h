/*
 * records.h
 *		Finds the records of a JSON file that are its rows.
 */
#ifndef LSHENSEMBLE_FORMAT_JSON_RECORDS_H
#define LSHENSEMBLE_FORMAT_JSON_RECORDS_H

#include "file/notes.h"
#include "format/json/tokens.h"

/* Of the keys from a record down to a value, with points between them. */
#define JSON_MAX_PATH_BYTES 4096

typedef enum JsonRecordKind
{
	RECORD_OBJECT,
	RECORD_GEOJSON, /* its properties are the row */
	RECORD_ESRI,	/* its attributes are */
	RECORD_ARRAY	/* of values, which the document names elsewhere */
} JsonRecordKind;

typedef struct JsonLayout
{
	int encoding;
	int64 array_token; /* the number of the "[" inside a document, or 0 */
	JsonRecordKind kind;

	/* For RECORD_ARRAY. */
	char **names;
	int name_count;
} JsonLayout;

typedef struct JsonRecords
{
	JsonTokens tokens;
	bool wrapped; /* the records end with their array */
	bool in_array;
	JsonTokenType opening; /* of each record */
} JsonRecords;

/* With `lines`, a lone object is a row, whatever arrays it holds. */
extern JsonLayout json_find_records(const FileInput *input, int encoding,
									bool lines, FileNotes *notes);

extern void json_records_start(JsonRecords *records, const FileInput *input,
							   const JsonLayout *layout);

/*
 * Stops at the next record's bracket, which the caller must then pass whole.
 */
extern bool json_records_next(JsonRecords *records);

#endif /* LSHENSEMBLE_FORMAT_JSON_RECORDS_H */
