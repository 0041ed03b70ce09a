/*
 * notes.c
 *		A file's notes as messages and as SQL values.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/array.h"
#include "utils/builtins.h"

#include "catalog/source/file/notes.h"
#include "file/encoding.h"

void
notes_raise(const FileNotes *notes, const char *name, bool quiet)
{
	for (const FileNote *note = notes->first; note != NULL; note = note->next)
	{
		const char *text = file_to_server(note->text);

		if (name != NULL)
			text = psprintf("file \"%s\": %s", name, text);
		text = file_for_client(text);
		if (note->kind == NOTE_WARNING || !quiet)
			ereport(note->kind == NOTE_WARNING ? WARNING : NOTICE,
					(errmsg("%s", text)));
	}
}

static void
add_notes(ArrayBuildState *array, const FileNotes *notes, FileNoteKind kind)
{
	for (const FileNote *note = notes->first; note != NULL; note = note->next)
	{
		if (note->kind == kind)
			accumArrayResult(array,
							 CStringGetTextDatum(file_to_server(note->text)),
							 false, TEXTOID, CurrentMemoryContext);
	}
}

Datum
notes_array(const FileNotes *notes, const FileNotes *more, FileNoteKind kind)
{
	ArrayBuildState *array =
		initArrayResult(TEXTOID, CurrentMemoryContext, false);

	add_notes(array, notes, kind);
	if (more != NULL)
		add_notes(array, more, kind);
	return makeArrayResult(array, CurrentMemoryContext);
}

static void
name_the_file(void *name)
{
	errcontext("file \"%s\"", (const char *) name);
}

void
notes_name_errors(ErrorContextCallback *context, const char *name)
{
	*context = (ErrorContextCallback){.previous = error_context_stack,
									  .callback = name_the_file,
									  .arg = pstrdup(file_for_client(name))};
	error_context_stack = context;
}
