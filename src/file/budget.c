/*
 * budget.c
 *		The limits on what unpacking one file may give.
 */
#include "postgres.h"

#include "file/budget.h"

static void
refuse(const char *excess)
{
	ereport(ERROR, (errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
					errmsg("archive %s", excess),
					errhint("If you trust it, unpack it first.")));
}

/* For so many more bytes, be they only announced. */
void
budget_check_size(const UnpackBudget *budget, int64 bytes)
{
	if (bytes > UNPACK_MAX_BYTES - budget->unpacked)
		refuse(psprintf("expands past the limit of %d GB",
						(int) (UNPACK_MAX_BYTES >> 30)));
}

/* Asked as an archive is read, this stops a large one early. */
void
budget_check_ratio(int64 packed, int64 unpacked)
{
	if (unpacked > UNPACK_FREE_BYTES && unpacked / UNPACK_MAX_RATIO > packed)
		refuse(psprintf("expands past the limit of %d times its size",
						UNPACK_MAX_RATIO));
}

void
budget_add_bytes(UnpackBudget *budget, int count)
{
	budget_check_size(budget, count);
	budget->unpacked += count;
	budget_check_ratio(budget->file_size, budget->unpacked);
}

void
budget_add_members(UnpackBudget *budget, int count)
{
	if (count > UNPACK_MAX_MEMBERS - budget->members)
		refuse(psprintf("has more than the limit of %d members",
						UNPACK_MAX_MEMBERS));
	budget->members += count;
}

void
budget_add_name(UnpackBudget *budget, const char *name)
{
	int length = (int) strlen(name);

	if (length > UNPACK_MAX_NAME_BYTES - budget->name_bytes)
		refuse(psprintf("has names that together pass the limit of %d MB",
						UNPACK_MAX_NAME_BYTES / MEGABYTE));
	budget->name_bytes += length;
}

void
budget_check_depth(int depth)
{
	if (depth > UNPACK_MAX_DEPTH)
		refuse(psprintf("is nested deeper than the limit of %d levels",
						UNPACK_MAX_DEPTH));
}
