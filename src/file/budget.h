/*
 * budget.h
 *		The limits on what unpacking one file may give.
 */
#ifndef LSHENSEMBLE_FILE_BUDGET_H
#define LSHENSEMBLE_FILE_BUDGET_H

#include "file/input.h"

/*
 * Real tables shrink 5 to 50 times.  The ratio is held against a file only
 * past its first megabytes, which cost little whatever they hold.
 */
#define UNPACK_MAX_BYTES (INT64CONST(100) * 1024 * 1024 * 1024)
#define UNPACK_MAX_RATIO 500
#define UNPACK_FREE_BYTES (100 * MEGABYTE)
#define UNPACK_MAX_MEMBERS 100000
#define UNPACK_MAX_DEPTH 8

/* Names stay in memory, and each part's repeats those of its archives. */
#define UNPACK_MAX_NAME_BYTES (64 * MEGABYTE)

/* Shared by a file and all the archives inside it. */
typedef struct UnpackBudget
{
	int64 file_size;
	int64 unpacked; /* bytes, at all levels together */
	int members;
	int name_bytes;
} UnpackBudget;

/* Each raises an error with SQLSTATE 54000 past a limit. */
extern void budget_check_size(const UnpackBudget *budget, int64 bytes);
extern void budget_add_bytes(UnpackBudget *budget, int count);
extern void budget_check_ratio(int64 packed, int64 unpacked);
extern void budget_add_members(UnpackBudget *budget, int count);
extern void budget_add_name(UnpackBudget *budget, const char *name);
extern void budget_check_depth(int depth);

#endif /* LSHENSEMBLE_FILE_BUDGET_H */
