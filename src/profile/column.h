/*
 * column.h
 *		One column of a file: what its cells have shown, how they are to be
 * 		read, and what has been made of them.
 */
#ifndef LSHENSEMBLE_PROFILE_COLUMN_H
#define LSHENSEMBLE_PROFILE_COLUMN_H

#include "file/notes.h"
#include "profile/canon.h"
#include "profile/evidence.h"
#include "profile/repeats.h"
#include "profile/spelling.h"
#include "profile/summary.h"
#include "rank/column.h"

typedef enum CellShortcut
{
	SHORTCUT_NONE,
	SHORTCUT_NUMBER,
	SHORTCUT_TEXT
} CellShortcut;

typedef struct CellColumn
{
	char *name;	  /* UTF-8 */
	bool as_text; /* the caller says so */
	CellReading reading;
	CellEvidence evidence;
	FileNotes notes;

	/* What the reading has made of the cells. */
	Summary *summary;	  /* NULL if there are no values */
	int64 missed_rows;	  /* at the top, taken before this reading was */
	bool has_hard_spaces; /* no-break ones, in text kept as written */
	bool checks_spellings;
	Spellings spellings;

	/* See intake.c. */
	CellShortcut shortcut;
	Repeats repeats;
} CellColumn;

/* What the columns of a table share as they take cells. */
typedef struct CellIntake
{
	const CellOptions *options;
	SummaryPlan plan;
	MemoryContext summaries;
	StringInfoData scratch;
} CellIntake;

/*
 * Takes a cell into the summary, once, and as evidence so many times.  That is
 * none if its row has been read before.
 */
extern void cell_column_take(CellColumn *column, Cell cell, int64 times,
							 CellIntake *intake);
extern void cell_column_adopt(CellColumn *column, CellReading reading,
							  int64 rows_taken);

extern void cell_column_note(CellColumn *column, FileNoteKind kind,
							 const char *text);

/* Whole numbers give KIND_INTEGER. */
extern ValueKind cell_column_kind(const CellColumn *column);

/* The SQL type that holds all its values, and keeps their canonical texts. */
extern Oid cell_column_type(const CellColumn *column);

#endif /* LSHENSEMBLE_PROFILE_COLUMN_H */
