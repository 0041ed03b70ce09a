/*
 * header.h
 *		Finds where a file's table starts.
 */
#ifndef LSHENSEMBLE_FORMAT_GRID_HEADER_H
#define LSHENSEMBLE_FORMAT_GRID_HEADER_H

#include "format/grid/sample.h"

typedef struct GridHeader
{
	CellRow row;	/* of no cells, at line 0, if there is no header */
	CellRow names;	/* the same, unless it was shifted or joined to another */
	int confidence; /* by how much the votes for it outweigh those against */
	bool typed[MAX_WITNESSES]; /* the first rows of data are mostly no text */
	bool in_doubt;			   /* there is a warning that it may be data */
	int64 first_line;		   /* rows that start above it are not data */
} GridHeader;

extern GridHeader grid_detect_header(const Grid *grid,
									 const FormatOptions *options,
									 FileNotes *notes);

extern void grid_note_title(FileNotes *notes, FileNoteKind kind, int64 line);

#endif /* LSHENSEMBLE_FORMAT_GRID_HEADER_H */
