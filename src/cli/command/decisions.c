/*
 * decisions.c
 *		lshensemble decisions: all of them as text, written or read.
 */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/base/message.h"
#include "cli/base/output.h"
#include "cli/base/path.h"
#include "cli/base/session.h"
#include "cli/command/command.h"
#include "cli/source/names.h"
#include "cli/source/sources.h"
#include "cli/store/store.h"

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

static const char *
current_folder(void)
{
	const char *folder = getcwd(NULL, 0);

	return folder != NULL ? path_to_name(folder) : NULL;
}

static const char *
read_text(const char *path)
{
	FILE *file = text_equal(path, "-") ? stdin : fopen(path, "re");
	char *text = NULL;
	size_t size = 0;
	ssize_t length = file != NULL ? getdelim(&text, &size, '\0', file) : -1;

	if (file == NULL || ferror(file))
		fail_system("could not read \"%s\"", path);
	if (length <= 0)
		return "";
	if (text[length - 1] == '\0')
		fail("Save it as UTF-8.", "\"%s\" has a zero byte, as UTF-16 does",
			 path);
	return text_starts(text, BYTE_ORDER_MARK) ? text + strlen(BYTE_ORDER_MARK)
											  : text;
}

void
command_decisions(const Options *options)
{
	const char *text;
	FILE *out;

	if (options->from != NULL && options->output != NULL)
		fail_usage("decisions takes either --from or --output");
	text = options->from != NULL ? read_text(options->from) : NULL;
	sources_open_store(options, false);
	if (text != NULL)
	{
		store_begin_change();
		store_commit_change(
			text_format("decisions recorded: %s",
						query_text("SELECT import_decisions($1, $2)",
								   PARAMETERS(text, current_folder()))));
		return;
	}
	text = query_text("SELECT export_decisions($1)",
					  PARAMETERS(current_folder()));
	out = names_open_output(options);
	fputs(isatty(fileno(out)) ? text_harmless(text, "\n") : text, out);
	output_close();
}
