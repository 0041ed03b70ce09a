/*
 * upload.c
 *		Passes files to sketch_file(), where the server cannot read them.
 */
#include <fcntl.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#include "cli/base/message.h"
#include "cli/base/path.h"
#include "cli/base/session.h"
#include "cli/source/upload.h"

/* A bytea, less room for the rest of the message. */
#define MAX_UPLOAD_BYTES 1000000000

/* The file that a row of the catalog came from. */
#define HOLDER "coalesce(details->>'in', table_name)"

typedef struct Listing
{
	TextList names;
	TextList states; /* how lshensemble_file_state() would begin */
	TextList ages;	 /* in seconds, as the two clocks may differ */
} Listing;

static void
list_file(const char *path, const struct stat *status, void *state)
{
	Listing *listing = state;
	struct timespec now;

	clock_gettime(CLOCK_REALTIME, &now);
	text_append(&listing->names, path_to_name(path));
	text_append(&listing->states,
				text_format("%lld %lld.%09ld ", (long long) status->st_size,
							(long long) status->st_mtim.tv_sec,
							status->st_mtim.tv_nsec));
	text_append(
		&listing->ages,
		text_format("%f", (double) (now.tv_sec - status->st_ctim.tv_sec) +
							  (now.tv_nsec - status->st_ctim.tv_nsec) / 1e9));
}

static Listing
list_files(const char *path)
{
	Listing listing = {0};

	path_walk(path, list_file, &listing);
	return listing;
}

bool
upload_is_needless(const char *path)
{
	Listing listing = list_files(path);

	return query_bool(
		"SELECT bool_and(starts_with(lshensemble_file_state(name), state) IS TRUE) "
		"FROM unnest($1::text[], $2::text[]) f (name, state) "
		"WHERE name = $3 OR lshensemble_file_is_known(name)",
		PARAMETERS(text_array(listing.names), text_array(listing.states),
				   path_to_name(path)));
}

/* As in a folder on the server, a damaged file does not end the run. */
static bool
send_bytes(const char *name, const char *bytes, int length)
{
	const char *values[] = {name, bytes};
	PGresult *result;
	const char *state;

	session_start_work();
	result = PQexecParams(session, "SELECT sketch_file($1, $2)", 2, NULL,
						  values, (int[]){0, length}, (int[]){0, 1}, 0);
	state = PQresultErrorField(result, PG_DIAG_SQLSTATE);
	session_commit();
	if (state == NULL || PQresultErrorField(result, PG_DIAG_CONTEXT) == NULL ||
		!(text_starts(state, "22") || text_starts(state, "54")))
		return query_check(result) != NULL;
	message("warning", "skipped \"%s\": %s", name,
			PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY));
	return false;
}

static bool
send_file(const char *name)
{
	int file = open(path_from_name(name), O_RDONLY | O_CLOEXEC);
	off_t size = file >= 0 ? lseek(file, 0, SEEK_END) : -1;
	char *bytes =
		size > 0 ? mmap(NULL, size, PROT_READ, MAP_PRIVATE, file, 0) : "";
	bool sent = false;

	if (size < 0 || bytes == MAP_FAILED)
		message("warning", "skipped \"%s\": %m", name);
	else if (size > MAX_UPLOAD_BYTES)
		message(
			"warning",
			"skipped \"%s\": over 1 GB cannot be sent to a server; compress it",
			name);
	else
		sent = send_bytes(name, bytes, (int) size);
	if (size > 0 && bytes != MAP_FAILED)
		munmap(bytes, size);
	if (file >= 0)
		close(file);
	return sent;
}

void
upload_path(const char *path, bool sends_all)
{
	Listing listing = list_files(path);
	const char *names = text_array(listing.names);
	const PGresult *due;
	int sent = 0;

	due = query(
		"SELECT name FROM unnest($1::text[], $2::float8[]) f (name, age) "
		"LEFT JOIN (SELECT " HOLDER
		" AS name, min(sketched_at) AS sketched_at FROM column_catalog "
		"           WHERE source_kind = 'file' GROUP BY 1) c USING (name) "
		"WHERE (name = $3 OR lshensemble_file_is_known(name)) "
		"  AND ($4 OR (now() - sketched_at < age * interval '1 s') IS NOT TRUE) ORDER BY 1",
		PARAMETERS(names, text_array(listing.ages), path_to_name(path),
				   sends_all ? "true" : "false"));
	query(
		"DELETE FROM column_catalog WHERE source_kind = 'file' AND source_state IS NULL "
		"AND starts_with(" HOLDER ", $1 || '/') AND " HOLDER
		" <> ALL (coalesce($2::text[], '{}'))",
		PARAMETERS(path_to_name(path), names));
	for (int i = 0; i < PQntuples(due); i++)
	{
		message_progress("sending file %d of %d: %s", i + 1, PQntuples(due),
						 result_text(due, i, 0));
		sent += send_file(result_text(due, i, 0));
	}
	if (PQntuples(due) > 0)
		message("note",
				"files: %d sent to the server, which cannot read them itself",
				sent);
}
