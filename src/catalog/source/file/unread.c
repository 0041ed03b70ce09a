/*
 * unread.c
 *		Counts the files that a run passes over, by kind.
 */
#include "postgres.h"

#include "lib/stringinfo.h"

#include "catalog/source/file/unread.h"
#include "file/kind.h"

/* More kinds of unread file than this are counted together. */
#define MAX_UNREAD_KINDS 50

typedef struct UnreadKind
{
	char *label;
	int64 count;
} UnreadKind;

void
unread_count(UnreadFiles *unread, const char *name)
{
	const char *extension = file_extension(name);
	const char *last = strrchr(name, '.');
	const char *compression =
		last != NULL && pg_strcasecmp(last + 1, extension) != 0 ? last : NULL;
	char label[NAMEDATALEN] = "without an extension";
	MemoryContext caller;
	UnreadKind *kind;
	ListCell *cell;

	if (*extension != '\0')
		snprintf(label, sizeof(label), ".%s%s", extension,
				 compression != NULL ? compression : "");
	foreach(cell, unread->kinds)
	{
		kind = lfirst(cell);
		if (strcmp(kind->label, label) == 0 ||
			foreach_current_index(cell) == MAX_UNREAD_KINDS)
		{
			kind->count++;
			return;
		}
	}

	caller = MemoryContextSwitchTo(unread->context);
	kind = palloc(sizeof(UnreadKind));
	*kind = (UnreadKind){pstrdup(list_length(unread->kinds) < MAX_UNREAD_KINDS
									 ? label
									 : "of other kinds"),
						 1};
	unread->kinds = lappend(unread->kinds, kind);
	MemoryContextSwitchTo(caller);
}

static int
compare_kinds(const ListCell *a, const ListCell *b)
{
	const UnreadKind *first = lfirst(a);
	const UnreadKind *second = lfirst(b);

	return first->count != second->count
			   ? (first->count > second->count ? -1 : 1)
			   : strcmp(first->label, second->label);
}

void
unread_tell(const UnreadFiles *unread, const char *hint)
{
	StringInfoData counts;
	ListCell *cell;

	if (unread->kinds == NIL)
		return;
	list_sort(unread->kinds, compare_kinds);
	initStringInfo(&counts);
	foreach(cell, unread->kinds)
	{
		const UnreadKind *kind = lfirst(cell);

		appendStringInfo(&counts, "%s%lld %s", counts.len > 0 ? ", " : "",
						 (long long) kind->count, kind->label);
	}
	ereport(NOTICE,
			(errmsg("left unread: %s", counts.data), errhint("%s", hint)));
}
