/*
 * archive.h
 *		Unpacks a compressed file, or the members of an archive.
 */
#ifndef LSHENSEMBLE_FILE_ARCHIVE_H
#define LSHENSEMBLE_FILE_ARCHIVE_H

#include "file/budget.h"
#include "file/kind.h"
#include "file/spool.h"

typedef struct ArchiveMember
{
	char *name; /* any bytes, and never used as a path */
	bool wanted;
	const char *problem; /* why a wanted member has no content, or NULL */
	FileInput content;
} ArchiveMember;

typedef struct FileArchive
{
	FileSpool *spool; /* holds the contents; the caller closes it */
	int count;
	ArchiveMember *members; /* its regular files, in order */
} FileArchive;

typedef bool (*ArchiveFilter)(const char *name, void *argument);

/* Each raises an error if the file is damaged or passes a limit. */
extern FileSpool *archive_decompress(const FileInput *input,
									 FilePacking packing,
									 UnpackBudget *budget);
extern FileArchive archive_unpack(const FileInput *input, FilePacking packing,
								  UnpackBudget *budget, ArchiveFilter wants,
								  void *argument);

#endif /* LSHENSEMBLE_FILE_ARCHIVE_H */
