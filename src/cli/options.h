/*
 * options.h
 *		The command line.
 */
#ifndef LSHENSEMBLE_CLI_OPTIONS_H
#define LSHENSEMBLE_CLI_OPTIONS_H

#include "cli/base/print.h"
#include "cli/base/text.h"

/* A --with, and the options that follow it. */
typedef struct JoinTarget
{
	const char *name;
	const char *on; /* both with commas between the columns */
	const char *columns;
	TextList where;
	const char *aggregate;
} JoinTarget;

/* A text that was not given is NULL. */
typedef struct Options
{
	const char *command;
	TextList arguments;
	TextList given; /* the options' long names */

	const char *store;
	const char *server;
	int idle_seconds;
	const char *format;
	const char *output;

	TextList schemas;
	const char *exclude;
	const char *sample;
	TextList settings; /* NAME=VALUE */
	const char *from;

	const char *threshold;
	const char *limit;
	const char *about;
	const char *min_score; /* 1 for --confirmed */

	JoinTarget *targets;
	int target_count;
	const char *unmatched;

	bool help;
	bool version;
	bool raw;
	bool estimate;
	bool families;
	bool keys;
	bool accept;
	bool inner;
	bool exact;
	bool fuzzy;
	bool clean;
} Options;

/* Also wipes from argv what could be a password, which ps would show. */
extern Options options_parse(int argc, char **argv);

/* From --format, or else from the extension of --output. */
extern PrintFormat options_format(const Options *options, PrintFormat usual);

/* Does one of them say how a source is to be read? */
extern bool options_limit_reading(const Options *options);

extern void options_help(void);

#endif /* LSHENSEMBLE_CLI_OPTIONS_H */
