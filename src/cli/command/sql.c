/*
 * sql.c
 *		lshensemble sql: runs a statement, or psql, where the catalog is.
 */
#include <fcntl.h>
#include <pg_config_manual.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli/base/connection.h"
#include "cli/base/message.h"
#include "cli/base/output.h"
#include "cli/base/process.h"
#include "cli/base/session.h"
#include "cli/command/command.h"
#include "cli/source/names.h"
#include "cli/source/sources.h"
#include "cli/store/folder.h"
#include "cli/store/layout.h"
#include "cli/store/passwords.h"
#include "cli/store/programs.h"
#include "cli/store/store.h"

/* Other commands leave public out, so that a bare name is never a guess. */
#define SEARCH_PATH "lshensemble,public"

static void
leave_to_psql(int unused)
{
}

/* Before version 16, psql cannot start in a folder with so long a path. */
static void
leave_deep_folder(void)
{
	char path[MAXPGPATH];

	if (getcwd(path, sizeof(path)) == NULL && chdir("/") < 0)
		fail_system("could not leave the current folder");
}

/* This waits, because the store runs only while a command holds its lock. */
static int
run_psql(void)
{
	TextList arguments = {0};
	Process psql = {
		.program = programs_find("psql"),
		.environment = process_environment("PGSERVICEFILE PGSYSCONFDIR"),
		.descriptor_count = FOLDER_DESCRIPTOR + 1,
		.descriptors = {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO, -1},
		.prepare = leave_deep_folder,
		.orphan_signal = SIGTERM};

	text_append(&arguments, psql.program);
	if (!isatty(STDIN_FILENO))
		text_append(&arguments, "--set=ON_ERROR_STOP=1");
	if (session_is_store)
	{
		psql.descriptors[FOLDER_DESCRIPTOR] =
			folder_open_file(DATA_FOLDER, O_RDONLY);
		text_append(
			&arguments,
			text_format("host=%s port=5432 dbname=postgres user=" STORE_ROLE
						" options=-csearch_path=" SEARCH_PATH,
						process_path(FOLDER_DESCRIPTOR)));
	}
	else
	{
		text_append(&psql.environment,
					text_format("PGPASSWORD=%s", PQpass(session)));
		text_append(&arguments, connection_describe(session, "", ""));
	}
	psql.arguments = arguments.items;
	signal(SIGINT, leave_to_psql);
	return process_wait(process_start(&psql));
}

void
command_sql(const Options *options)
{
	PrintFormat format = options_format(options, PRINT_TABLE);
	int status = EXIT_SUCCESS;

	if (options->arguments.count == 0 &&
		(options->format != NULL || options->output != NULL))
		fail_usage("--format and --output go with a STATEMENT");
	sources_open_store(options, true);
	passwords_lend_missing(NULL);
	if (options->arguments.count == 0)
		status = run_psql();
	else
	{
		FILE *out = names_open_output(options);

		if (session_is_store)
			query_script("SET search_path = " SEARCH_PATH);
		else
			session_prepare_for_good();
		print_query(out, format, options->arguments.items[0]);
		output_close();
		if (PQtransactionStatus(session) != PQTRANS_IDLE)
			fail("End it with COMMIT.",
				 "a transaction was left open, and is rolled back");
		if (session_is_store)
			query_script("DISCARD ALL");
	}

	/* It may have made decisions. */
	store_save_notes();
	if (status != EXIT_SUCCESS)
		exit(status);
}
