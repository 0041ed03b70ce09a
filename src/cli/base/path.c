/*
 * path.c
 *		Spelling paths, and walking folders.
 */
#include <errno.h>
#include <fts.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/base/message.h"
#include "cli/base/path.h"

#define ESCAPE_BYTES 4

char *
path_parent(const char *path)
{
	return dirname(text_format("%s", path));
}

char *
path_absolute(const char *path)
{
	struct stat status;
	bool is_folder = stat(path, &status) == 0 && S_ISDIR(status.st_mode);
	char *folder = realpath(is_folder ? path : path_parent(path), NULL);
	char *whole;

	if (folder == NULL)
		fail_system("could not find \"%s\"", path);
	if (is_folder)
		return folder;
	whole = text_format("%s/%s", text_equal(folder, "/") ? "" : folder,
						basename(text_format("%s", path)));
	free(folder);
	return whole;
}

/* The byte that the text starts with an escape for, or 0. */
static int
escaped_byte(const char *text)
{
	int byte;

	if (!text_starts(text, "\\x") || strspn(text + 2, "0123456789ABCDEF") < 2)
		return 0;
	byte = (int) strtol((char[]){text[2], text[3], '\0'}, NULL, 16);
	return byte >= 0x80 || byte == '\\' ? byte : 0;
}

char *
path_to_name(const char *path)
{
	TextStream name;
	FILE *out = text_begin(&name);

	while (*path != '\0')
	{
		unsigned code;
		int length = text_character(path, &code);

		if (length == 0 || escaped_byte(path) != 0)
			fprintf(out, "\\x%02X", (unsigned char) *path++);
		else
			path += fwrite(path, 1, length, out);
	}
	return text_end(&name);
}

char *
path_from_name(const char *name)
{
	TextStream path;
	FILE *out = text_begin(&path);

	while (*name != '\0')
	{
		int byte = escaped_byte(name);

		fputc(byte != 0 ? byte : *name, out);
		name += byte != 0 ? ESCAPE_BYTES : 1;
	}
	return text_end(&path);
}

static FTS *
open_tree(const char *path, int flags)
{
	FTS *tree = fts_open((char *[]){text_format("%s", path), NULL},
						 FTS_PHYSICAL | FTS_NOCHDIR | flags, NULL);

	if (tree == NULL)
		fail_system("could not open \"%s\"", path);
	return tree;
}

void
path_walk(const char *path, PathVisitor visit, void *state)
{
	FTS *tree = open_tree(path, FTS_COMFOLLOW);
	FTSENT *entry;
	struct stat status;

	while ((entry = fts_read(tree)) != NULL)
	{
		if (entry->fts_info == FTS_D && entry->fts_level > FTS_ROOTLEVEL &&
			access(text_format("%s/" PATH_IGNORE_MARK, entry->fts_path),
				   F_OK) == 0)
			fts_set(tree, entry, FTS_SKIP);
		else if (stat(entry->fts_path, &status) == 0 &&
				 S_ISREG(status.st_mode))
			visit(entry->fts_path, &status, state);
	}
	fts_close(tree);
}

void
path_remove(const char *path)
{
	FTS *tree = open_tree(path, 0);
	const FTSENT *entry;

	while ((entry = fts_read(tree)) != NULL)
		if (entry->fts_info != FTS_D && remove(entry->fts_path) < 0 &&
			errno != ENOENT)
			fail_system("could not remove \"%s\"", entry->fts_path);
	fts_close(tree);
}
