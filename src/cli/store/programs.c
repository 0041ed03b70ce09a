/*
 * programs.c
 *		Finds the PostgreSQL that goes with this program, installed or not.
 */
#include <stdlib.h>
#include <unistd.h>

#include "cli/base/message.h"
#include "cli/base/path.h"
#include "cli/base/process.h"
#include "cli/store/programs.h"

char *
programs_find(const char *name)
{
	char *path = text_format("%s/%s", path_parent(process_self()), name);

	if (access(path, X_OK) < 0)
		path = text_format(SERVER_BINDIR "/%s", name);
	if (access(path, X_OK) < 0)
		fail("Install PostgreSQL " SERVER_MAJOR
			 " with its server, or use --server.",
			 "could not find \"%s\"", path);
	return path;
}

/*
 * The server looks for extensions relative to the name that it was run under.
 * Beside a program that is not installed, cli.mk leaves a view of the server's
 * installation with the extension added, and an empty file to take that name.
 */
char *
programs_server_name(void)
{
	char *in_view = text_format("%s/" SERVER_VIEW SERVER_BINDIR "/postgres",
								path_parent(process_self()));

	return access(in_view, X_OK) == 0 ? in_view : programs_find("postgres");
}

/* libpq finds certificates by HOME, and tickets by KRB5CCNAME. */
TextList
programs_environment(void)
{
	static const char *const kept[] = {"PATH", "HOME", "LD_LIBRARY_PATH",
									   "KRB5CCNAME", "KRB5_CONFIG"};
	TextList variables = {0};

	for (int i = 0; i < COUNT_OF(kept); i++)
		if (getenv(kept[i]) != NULL)
			text_append(&variables,
						text_format("%s=%s", kept[i], getenv(kept[i])));
	text_append(&variables, "LC_ALL=C");
	text_append(&variables, "TZ=UTC");
	return variables;
}
