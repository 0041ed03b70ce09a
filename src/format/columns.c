/*
 * columns.c
 *		The columns of a table whose rows name their cells, as they come.
 */
#include "postgres.h"

#include "common/hashfn.h"

#include "format/columns.h"
#include "format/names.h"
#include "format/table.h"

typedef struct KeyEntry
{
	const char *text;
	int column;
	char status;
} KeyEntry;

#define SH_PREFIX keyset
#define SH_ELEMENT_TYPE KeyEntry
#define SH_KEY_TYPE const char *
#define SH_KEY text
#define SH_HASH_KEY(table, key)                                               \
	hash_bytes((const unsigned char *) (key), (int) strlen(key))
#define SH_EQUAL(table, a, b) (strcmp(a, b) == 0)
#define SH_SCOPE static inline
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

typedef struct KeyColumn
{
	char *path;
	char *name;
} KeyColumn;

struct NamedColumns
{
	keyset_hash *paths;
	keyset_hash *names;
	KeyColumn *columns;
	int count;
	int capacity;
	int expected; /* records mostly have their keys in one order */
};

NamedColumns *
named_columns_create(void)
{
	NamedColumns *keys = palloc0(sizeof(NamedColumns));

	keys->capacity = 16;
	keys->columns = palloc(keys->capacity * sizeof(KeyColumn));
	keys->paths = keyset_create(CurrentMemoryContext, keys->capacity, NULL);
	keys->names = keyset_create(CurrentMemoryContext, keys->capacity, NULL);
	return keys;
}

/* Keys that differ only in their spaces would have one name. */
static char *
choose_name(NamedColumns *keys, const char *path)
{
	Cell cell = cell_of(pstrdup(path), (int) strlen(path));
	StringInfoData copy;
	char *name;
	bool taken;

	initStringInfo(&copy);
	cell = cell_trim(cell, false, &copy, cell.length + 1);
	name = cell.length > 0 ? format_tidy_name(cell)
						   : psprintf("column_%d", keys->count + 1);
	pfree(copy.data);
	for (;;)
	{
		keyset_insert(keys->names, name, &taken);
		if (!taken)
			return name;
		name = psprintf("%s_%d", name, keys->count + 1);
	}
}

int
named_columns_add(NamedColumns *keys, const char *path, int64 line)
{
	KeyColumn column;
	bool found;

	if (keys->count == FORMAT_MAX_COLUMNS)
		ereport(
			ERROR,
			(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
			 errmsg(
				 "keys up to line %lld make more than the limit of %d columns",
				 (long long) line, FORMAT_MAX_COLUMNS),
			 errhint(
				 "Where keys are data, such as identifiers, turn them into values.")));
	if (keys->count == keys->capacity)
	{
		keys->capacity *= 2;
		keys->columns =
			repalloc(keys->columns, keys->capacity * sizeof(KeyColumn));
	}
	column = (KeyColumn){pstrdup(path), choose_name(keys, path)};
	keyset_insert(keys->paths, column.path, &found)->column = keys->count;
	keys->columns[keys->count] = column;
	return keys->count++;
}

int
named_columns_find(NamedColumns *keys, const char *path, int64 line)
{
	int column = keys->expected < keys->count ? keys->expected : 0;

	if (keys->count == 0 || strcmp(keys->columns[column].path, path) != 0)
	{
		const KeyEntry *entry = keyset_lookup(keys->paths, path);

		column = entry != NULL ? entry->column
							   : named_columns_add(keys, path, line);
	}
	keys->expected = column + 1;
	return column;
}

int
named_columns_count(const NamedColumns *keys)
{
	return keys->count;
}

char *
named_columns_name(const NamedColumns *keys, int column)
{
	Assert(column < keys->count);
	return keys->columns[column].name;
}
