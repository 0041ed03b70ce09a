/*
 * main.c
 *		The lshensemble command: checks the command line, and runs a command.
 */
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/base/connection.h"
#include "cli/base/message.h"
#include "cli/base/output.h"
#include "cli/base/session.h"
#include "cli/command/command.h"
#include "cli/store/keeper.h"

#define ANY_COMMAND "store server idle"
#define PRINTING " format output raw"
#define READING " schema exclude sample set"

typedef struct Command
{
	const char *name;
	void (*run)(const Options *options);
	int least_arguments;
	int most_arguments;
	const char *arguments;
	const char *options;
} Command;

static const Command commands[] = {
	{"add", command_add, 0, INT_MAX, "[FOLDER | FILE | CONNECTION]...",
	 "from" READING PRINTING},
	{"find", command_find, 1, INT_MAX, "SOURCE [COLUMN...]",
	 "threshold limit about estimate set" PRINTING},
	{"join", command_join, 1, INT_MAX, "SOURCE [COLUMN...] --with NAME",
	 "with on columns where aggregate inner exact fuzzy clean unmatched set" PRINTING},
	{"like", command_like, 1, 1, "SOURCE", "limit set" PRINTING},
	{"stack", command_stack, 2, INT_MAX, "SOURCE NAME...", "set" PRINTING},
	{"map", command_map, 0, 1, "[CONNECTION | FOLDER | NAME]",
	 "families keys min-score confirmed" READING PRINTING},
	{"confirm", command_confirm, 2, 2, "A.COLUMN B.COLUMN", ""},
	{"reject", command_reject, 2, 2, "A.COLUMN B.COLUMN", ""},
	{"decisions", command_decisions, 0, 0, "no argument", "output from"},
	{"check", command_check, 0, 1, "[CONNECTION | FOLDER | NAME]",
	 "accept min-score confirmed" READING PRINTING},
	{"status", command_status, 0, 1, "[NAME]", PRINTING},
	{"forget", command_forget, 1, 2, "NAME, or A.COLUMN B.COLUMN", ""},
	{"sql", command_sql, 0, 1, "[STATEMENT]", PRINTING},
	{"stop", command_stop, 0, 0, "no argument", ""},
};

static const Command *
find_command(const char *name)
{
	if (name == NULL)
		fail_usage("no command was given");
	for (int i = 0; i < COUNT_OF(commands); i++)
		if (text_equal(name, commands[i].name))
			return &commands[i];
	if (connection_is_meant(name))
		fail_usage("a command comes first, as in: lshensemble map CONNECTION");
	fail_usage("there is no command \"%s\"", name);
}

/* An error would quote it as the name of a table or a file. */
static void
refuse_secret(const char *name, const char *place)
{
	if (name != NULL && connection_is_secret(name))
		fail_usage("a connection string cannot stand %s", place);
}

/* Taken by itself, a part would lead to another database than was meant. */
static void
refuse_split_connection(TextList arguments)
{
	const char *keyword = NULL;

	for (int i = 0; i < arguments.count; i++)
	{
		const char *word = arguments.items[i];
		const char *before = keyword;
		size_t length = strcspn(word, "=:");

		keyword = word[length] == '=' && strchr(word, ' ') == NULL &&
						  connection_is_meant(word) && access(word, F_OK) < 0
					  ? text_format("%.*s", (int) length, word)
					  : NULL;
		if (before != NULL && keyword != NULL && !text_equal(before, keyword))
			fail_usage("put the whole connection string in quotes, as in "
					   "'host=HOST dbname=NAME'");
	}
}

static void
check_usage(const Command *command, const Options *options)
{
	TextList arguments = options->arguments;

	refuse_split_connection(arguments);
	if (arguments.count < command->least_arguments ||
		arguments.count > command->most_arguments)
		fail_usage("%s takes %s", command->name, command->arguments);
	for (int i = 0; i < options->given.count; i++)
	{
		const char *name = options->given.items[i];

		if (!text_among(name, ANY_COMMAND) &&
			!text_among(name, command->options))
			fail_usage("%s has no option --%s", command->name, name);
		if (options->server != NULL &&
			text_among(name, command->run == command_add ? "store idle from"
														 : "store idle"))
			fail_usage("--%s is for a store, and cannot go with --server",
					   name);
	}

	if (arguments.count > 0 && !text_among(command->name, "add map check sql"))
		refuse_secret(arguments.items[0],
					  text_format("after %s", command->name));
	for (int i = 1; command->run == command_stack && i < arguments.count; i++)
		refuse_secret(arguments.items[i], "after stack");
	for (int i = 0; i < options->target_count; i++)
		refuse_secret(options->targets[i].name, "after --with");
	refuse_secret(options->unmatched, "after --unmatched");
	refuse_secret(options->store, "after --store");
	refuse_secret(options->from, "after --from");
	refuse_secret(options->output, "after --output");
}

/* Or else the first files to be opened would be taken for them. */
static void
fill_standard_descriptors(void)
{
	int descriptor;

	while ((descriptor = open("/dev/null", O_RDONLY)) >= 0 &&
		   descriptor <= STDERR_FILENO)
		continue;
	if (descriptor >= 0)
		close(descriptor);
}

int
main(int argc, char **argv)
{
	Options options;

	if (argc == 3 && text_equal(argv[1], KEEPER_ARGUMENT))
		return keeper_main(argv[2]);

	fill_standard_descriptors();
	options = options_parse(argc, argv);
	if (options.help || text_equal(options.command, "help"))
		options_help();
	else if (options.version)
		puts("lshensemble " EXTENSION_VERSION " (PostgreSQL " SERVER_MAJOR
			 ")");
	else
	{
		const Command *command = find_command(options.command);

		check_usage(command, &options);
		atexit(output_abandon);
		session_handle_signals();
		command->run(&options);
		message_end_progress();
		PQfinish(session);
	}
	if (fflush(stdout) != 0)
		fail_system("could not write to standard output");
	return EXIT_SUCCESS;
}
