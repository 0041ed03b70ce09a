/*
 * notes.c
 *		What a user has to know of how the files in an answer were read.
 */
#include "cli/base/message.h"
#include "cli/base/session.h"
#include "cli/source/names.h"
#include "cli/source/notes.h"

/*
 * A file that this command has sketched has just given its warnings.  Titles
 * are too common to mention for any but the source.
 */
void
notes_repeat(const char *source, TextList targets, bool of_columns)
{
	PGresult *notes = query(
		"WITH named AS MATERIALIZED (SELECT min(s.name) AS file_name, place FROM unnest($1::text || $2::text[]) WITH ORDINALITY given (name, place), sketched_sources(given.name) s "
		"                            WHERE schema_name IS NULL GROUP BY place HAVING count(*) = 1) "
		"SELECT file_name, level, note FROM file_report(), pg_stat_get_activity(pg_backend_pid()), "
		"     LATERAL (SELECT 'note', note FROM unnest(notices) note WHERE note ~ 'left out' "
		"              AND (note !~ 'for a title' OR (file_name, 1) IN (TABLE named)) UNION ALL "
		"              SELECT 'warning', note FROM unnest(warnings) note WHERE sketched_at < backend_start AND ($3 OR note !~ '^column \".*\": ')) n (level, note) "
		"WHERE file_name IN (SELECT file_name FROM named)",
		PARAMETERS(source, text_array(targets),
				   of_columns ? "true" : "false"));

	names_make_relative(notes, 0);
	for (int i = 0; i < PQntuples(notes); i++)
		message(result_text(notes, i, 1), "%s: %s", result_text(notes, i, 0),
				result_text(notes, i, 2));
}
