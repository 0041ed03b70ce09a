/*
 * parts.c
 *		Tells a folder of Parquet parts from a folder of tables.
 *
 * Spark, Hive, Arrow and DuckDB write one table as many files.  Such a folder
 * has nothing else in it, and its names show that a program chose them.
 */
#include "postgres.h"

#include <sys/stat.h>

#include "miscadmin.h"
#include "storage/fd.h"

#include "file/ascii.h"

#include "file/parts.h"

#define MAX_DEPTH 16

/* Each is followed by a number. */
static const char *const part_prefixes[] = {"part-", "part_", "part.",
											"data_"};

static bool
is_parquet(const char *name)
{
	const char *point = strrchr(name, '.');

	return point != NULL && pg_strcasecmp(point, ".parquet") == 0;
}

/* Such as part-00000.parquet, 000000_0.parquet, or one that starts a UUID. */
static bool
is_named_as_part(const char *name)
{
	for (size_t i = 0; i < lengthof(part_prefixes); i++)
	{
		size_t length = strlen(part_prefixes[i]);

		/* data_2023.parquet is more likely a person's choice. */
		if (strncmp(name, part_prefixes[i], length) == 0 &&
			ascii_is_digit(name[length]))
			return strspn(name + length, "0123456789") != strlen("2023") ||
				   name[length] == '0';
	}
	return strncmp(name, "0000", strlen("0000")) == 0 ||
		   strspn(name, "0123456789abcdef-") >= 32;
}

/* What a publisher puts beside the parts, under any extension. */
static bool
is_about_the_data(const char *name)
{
	return !is_parquet(name) &&
		   (pg_strncasecmp(name, "README", strlen("README")) == 0 ||
			pg_strncasecmp(name, "LICENSE", strlen("LICENSE")) == 0);
}

/*
 * Adds the parts below `prefix`, or returns false.  Files such as _SUCCESS are
 * a writer's notes.  A folder such as _delta_log is not: it says that some of
 * the parts no longer count.
 */
static bool
add_parts(List **parts, const char *folder, const char *prefix, int depth)
{
	char *path = psprintf("%s/%s", folder, prefix);
	DIR *directory = depth < MAX_DEPTH ? AllocateDir(path) : NULL;
	const struct dirent *entry;
	List *folders = NIL;
	bool fits = directory != NULL;
	int freely_named = 0;
	ListCell *cell;

	while (fits && (entry = ReadDir(directory, path)) != NULL)
	{
		const char *name = entry->d_name;
		struct stat status;

		CHECK_FOR_INTERRUPTS();
		if (*name == '.' && strcmp(name, ".hoodie") != 0)
			continue;
		if (lstat(psprintf("%s%s", path, name), &status) == 0 &&
			S_ISDIR(status.st_mode))
		{
			fits = strchr(name, '=') != NULL;
			folders = lappend(folders, psprintf("%s%s/", prefix, name));
		}
		else if (*name != '_' && !is_about_the_data(name))
		{
			/* Two files with names of their own are two tables. */
			freely_named += !is_named_as_part(name);
			fits = is_parquet(name) &&
				   (is_parquet(folder) || freely_named <= (depth > 0));
			*parts = lappend(*parts, psprintf("%s%s", prefix, name));
		}
	}
	if (directory != NULL)
		FreeDir(directory);
	foreach(cell, folders)
		fits = fits && add_parts(parts, folder, lfirst(cell), depth + 1);
	return fits;
}

/* Runs of digits go by their values, so that part-2 comes before part-10. */
static int
compare_paths(const ListCell *a, const ListCell *b)
{
	const char *first = lfirst(a);
	const char *second = lfirst(b);

	for (; *first != '\0' || *second != '\0'; first++, second++)
	{
		int longer = (int) strspn(first, "0123456789") -
					 (int) strspn(second, "0123456789");

		if (longer != 0 && ascii_is_digit(*first) && ascii_is_digit(*second))
			return longer;
		if (*first != *second)
			return (uint8) *first - (uint8) *second;
	}
	return 0;
}

List *
parts_list(const char *folder)
{
	List *parts = NIL;

	if (!add_parts(&parts, folder, "", 0))
		return NIL;
	list_sort(parts, compare_paths);
	return parts;
}
