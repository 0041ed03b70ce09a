/*
 * parquet.c
 *		Has the duckdb program convert Parquet files.
 *
 * The server reads a copy in place of its file: see converted_path() in
 * src/file/disk.c.  So the catalog has the file's own name and state.
 */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "cli/base/message.h"
#include "cli/base/path.h"
#include "cli/base/process.h"
#include "cli/base/session.h"
#include "cli/source/parquet.h"
#include "cli/store/folder.h"
#include "cli/store/layout.h"

#define DRAFT CONVERTED_FOLDER "/draft"

/*
 * Both files are descriptors, so no name is taken for SQL or for a pattern.
 * src/format/parquet/parquet.c says what the copy is to hold.
 */
static const char conversion[] =
	"SET autoinstall_known_extensions = false; "
	"COPY (SELECT CASE "
	"WHEN typeof(COLUMNS(*)) ~ '[A-Z]*INT|U?INTEGER|FLOAT|DOUBLE|DECIMAL[(][0-9,]*[)]' THEN 'n' "
	"WHEN typeof(COLUMNS(*)) ~ 'BOOLEAN|DATE|TIME[A-Z_ ]*' THEN 'o' "
	"WHEN typeof(COLUMNS(*)) = 'BLOB' THEN 'b' "
	"ELSE 's' END || COLUMNS(*)::VARCHAR, 'end' "
	"FROM read_parquet('/proc/self/fd/3')) TO '/proc/self/fd/4' "
	"(FORMAT csv, HEADER, USE_TMP_FILE false)";

static char *
copy_name(const struct stat *status)
{
	return text_format(
		"%llu-%lld-%lld.%09ld.typed", (unsigned long long) status->st_ino,
		(long long) status->st_size, (long long) status->st_mtim.tv_sec,
		status->st_mtim.tv_nsec);
}

/* Returns duckdb's complaint, or NULL. */
static const char *
run_duckdb(const char *duckdb, int source, int copy)
{
	const char *arguments[] = {duckdb,	"-init", "/dev/null", "-batch",
							   "-bail", "-c",	 conversion,  NULL};
	int errors = process_scratch("errors");
	int status = process_wait(
		process_start(&(Process){.program = duckdb,
								 .arguments = arguments,
								 .environment = process_environment(""),
								 .descriptor_count = 5,
								 .descriptors = {-1, -1, errors, source, copy},
								 .orphan_signal = SIGKILL}));
	char *complaint = process_read(errors);

	close(errors);
	if (status == 0)
		return NULL;

	/* The other lines quote our statement. */
	complaint[strcspn(complaint, "\n")] = '\0';
	return *complaint != '\0' ? complaint
							  : text_format("exit status %d", status);
}

static void
convert(const char *duckdb, const char *path, const char *copy_path)
{
	int source = open(path, O_RDONLY | O_CLOEXEC);
	const char *complaint;
	int copy;

	/* Sketching will say why. */
	if (source < 0)
		return;
	message_progress("converting %s", path);
	copy = folder_open_file(DRAFT, O_WRONLY | O_CREAT | O_TRUNC);
	complaint = run_duckdb(duckdb, source, copy);
	if (complaint == NULL && (fchmod(copy, 0644) < 0 || fsync(copy) < 0 ||
							  rename(folder_path(DRAFT), copy_path) < 0))
		fail_system("could not convert \"%s\"", path);
	unlink(folder_path(DRAFT));
	close(copy);
	close(source);
	if (complaint != NULL && strstr(complaint, strerror(ENOSPC)) != NULL)
		fail(HINT_DISK_FULL, "could not convert \"%s\": %s", path,
			 strerror(ENOSPC));
	if (complaint != NULL)
		message("warning", "duckdb could not read \"%s\": %s", path,
				complaint);
}

static void
visit_file(const char *path, const struct stat *status, void *unconverted)
{
	const char *duckdb;
	char *copy;

	if (!text_ends(path, ".parquet"))
		return;
	copy = folder_path(text_format(CONVERTED_FOLDER "/%s", copy_name(status)));
	if (access(copy, F_OK) == 0)
		return;
	if ((duckdb = process_find("duckdb")) == NULL)
	{
		++*(int *) unconverted;
		return;
	}

	/* It may have been skipped as it is now, and would not be tried again. */
	query(
		"DELETE FROM column_catalog WHERE relation IS NULL AND table_name = $1",
		PARAMETERS(path_to_name(path)));
	convert(duckdb, path, copy);
}

void
parquet_convert(const char *path)
{
	int unconverted = 0;

	path_walk(path, visit_file, &unconverted);
	if (unconverted == 0)
		return;
	message("warning",
			"%d Parquet %s the duckdb program, which is not on PATH",
			unconverted, unconverted == 1 ? "file needs" : "files need");
	message(
		"hint",
		"Install it, from duckdb.org or as conda-forge's duckdb-cli, and add again.");
}

static void
remove_unless_needed(const char *path, const struct stat *status, void *needed)
{
	if (!text_among(strrchr(path, '/') + 1, needed))
		unlink(path);
}

static void
list_copy(const char *path, const struct stat *status, void *out)
{
	fprintf(out, "%s ", copy_name(status));
}

/* A source may be a folder of parts, even one that is still to be read. */
void
parquet_tidy(void)
{
	const PGresult *sources = query(
		"SELECT DISTINCT table_name FROM column_catalog WHERE source_kind = 'file' "
		"AND (right(table_name, 8) ILIKE '.parquet' OR details #>> '{file,format}' = 'parquet' OR skipped LIKE '%Parquet%')",
		NO_PARAMETERS);
	TextStream needed;
	FILE *out = text_begin(&needed);

	for (int i = 0; i < PQntuples(sources); i++)
		path_walk(path_from_name(result_text(sources, i, 0)), list_copy, out);
	path_walk(folder_path(CONVERTED_FOLDER), remove_unless_needed,
			  text_end(&needed));
}
