/*
 * plan.c
 *		Compares a directory with the catalog's rows from it.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "catalog/source/file/details.h"
#include "catalog/source/file/plan.h"
#include "catalog/store/writer.h"
#include "file/path.h"

typedef struct Planner
{
	FileRun *run;
	int count;
	PlannedFile *files;
	List *gone;
} Planner;

static int
compare_files(const void *a, const void *b)
{
	return strcmp(((const PlannedFile *) a)->entry->name,
				  ((const PlannedFile *) b)->entry->name);
}

/* The file of this name, or the archive or the closed folder that has it. */
static PlannedFile *
find_holder(const Planner *planner, const char *name)
{
	DiskEntry entry = {.name = pstrdup(name)};
	PlannedFile key = {.entry = &entry};
	PlannedFile *file;
	char *slash;

	while ((file = bsearch(&key, planner->files, planner->count,
						   sizeof(PlannedFile), compare_files)) == NULL &&
		   (slash = strrchr(entry.name, '/')) != NULL)
		*slash = '\0';
	pfree(entry.name);
	return file;
}

static bool
is_current(const FileRun *run, const DiskEntry *entry, const char *state)
{
	char *wanted;
	size_t length;
	bool current;

	if (entry->state == NULL)
		return false;
	wanted = details_state(entry->state, &run->options);
	length = strlen(wanted);
	current = strncmp(state, wanted, length) == 0 &&
			  (state[length] == '\0' || run->options.format.csv_only);
	pfree(wanted);
	return current;
}

/* The rows come in order of name. */
static void
take_known(TupleTableSlot *row, void *argument)
{
	Planner *planner = argument;
	char *name = row_text(row, 0);
	char *state = row_text(row, 1);
	PlannedFile *file = find_holder(planner, name);
	List **names = file != NULL ? &file->known : &planner->gone;

	if (*names == NIL || strcmp(llast(*names), name) != 0)
		*names = lappend(*names, name);
	if (file != NULL && !is_current(planner->run, file->entry, state))
		file->changed = true;
	pfree(state);
}

static bool
is_wanted(const FileRun *run, const DiskEntry *entry)
{
	return entry->problem != NULL ||
		   (run->pattern != NULL ? file_run_matches(run, entry->name)
								 : format_is_known(entry->name));
}

DirectoryPlan
plan_directory(FileRun *run, const char *root)
{
	List *entries = disk_list(root);
	char *name = path_to_name(root);
	char *prefix = strcmp(root, "/") == 0 ? "/" : psprintf("%s/", name);
	bool is_file = entries != NIL &&
				   strcmp(((DiskEntry *) linitial(entries))->name, name) == 0;
	Planner planner = {
		.run = run,
		.count = list_length(entries),
		.files = palloc0(list_length(entries) * sizeof(PlannedFile))};
	CatalogQuery query = {
		.sql = psprintf(
			"SELECT DISTINCT table_name COLLATE \"C\", source_state COLLATE \"C\" FROM %s "
			"WHERE relation IS NULL AND source_state IS NOT NULL AND starts_with(table_name || '/', $1) ORDER BY 1",
			run->catalog->name),
		.flags = QUERY_VOLATILE,
		.handler = take_known,
		.state = &planner};
	DirectoryPlan plan = {0};
	ListCell *cell;

	run->pattern_offset =
		(int) (is_file ? strrchr(name, '/') + 1 - name : (int) strlen(prefix));
	for (int i = 0; i < planner.count; i++)
		planner.files[i].entry = list_nth(entries, i);
	qsort(planner.files, planner.count, sizeof(PlannedFile), compare_files);
	query_add_text(&query, prefix);
	query_run(&query);

	foreach(cell, planner.gone)
		catalog_forget(run->catalog, InvalidOid, lfirst(cell));
	plan.forgotten = list_length(planner.gone);
	for (int i = 0; i < planner.count; i++)
	{
		PlannedFile *file = &planner.files[i];

		CHECK_FOR_INTERRUPTS();
		if (!is_file && !is_wanted(run, file->entry))
			unread_count(&run->unread, file->entry->name);
		else if (file->known == NIL || file->changed)
			plan.due = lappend(plan.due, file);
		else
			plan.unchanged += list_length(file->known);
	}
	return plan;
}
