/*
 * options.c
 *		Parses the command line.  Options may stand anywhere in it.
 */
#include <getopt.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "cli/base/connection.h"
#include "cli/base/message.h"
#include "cli/options.h"

#define DEFAULT_STORE ".lshensemble"
#define DEFAULT_IDLE_SECONDS 300

/* What getopt_long returns for an argument that is no option. */
#define ARGUMENT 1

enum
{
	OPTION_ABOUT = CHAR_MAX + 1,
	OPTION_ACCEPT,
	OPTION_AGGREGATE,
	OPTION_CLEAN,
	OPTION_COLUMNS,
	OPTION_CONFIRMED,
	OPTION_ESTIMATE,
	OPTION_EXACT,
	OPTION_EXCLUDE,
	OPTION_FAMILIES,
	OPTION_FORMAT,
	OPTION_FROM,
	OPTION_FUZZY,
	OPTION_IDLE,
	OPTION_INNER,
	OPTION_KEYS,
	OPTION_LIMIT,
	OPTION_MIN_SCORE,
	OPTION_ON,
	OPTION_RAW,
	OPTION_SAMPLE,
	OPTION_SCHEMA,
	OPTION_SERVER,
	OPTION_SET,
	OPTION_STORE,
	OPTION_THRESHOLD,
	OPTION_UNMATCHED,
	OPTION_WHERE,
	OPTION_WITH
};

static const struct option long_options[] = {
	{"about", required_argument, NULL, OPTION_ABOUT},
	{"accept", no_argument, NULL, OPTION_ACCEPT},
	{"aggregate", required_argument, NULL, OPTION_AGGREGATE},
	{"clean", no_argument, NULL, OPTION_CLEAN},
	{"columns", required_argument, NULL, OPTION_COLUMNS},
	{"confirmed", no_argument, NULL, OPTION_CONFIRMED},
	{"estimate", no_argument, NULL, OPTION_ESTIMATE},
	{"exact", no_argument, NULL, OPTION_EXACT},
	{"exclude", required_argument, NULL, OPTION_EXCLUDE},
	{"families", no_argument, NULL, OPTION_FAMILIES},
	{"format", required_argument, NULL, OPTION_FORMAT},
	{"from", required_argument, NULL, OPTION_FROM},
	{"fuzzy", no_argument, NULL, OPTION_FUZZY},
	{"help", no_argument, NULL, 'h'},
	{"idle", required_argument, NULL, OPTION_IDLE},
	{"inner", no_argument, NULL, OPTION_INNER},
	{"keys", no_argument, NULL, OPTION_KEYS},
	{"limit", required_argument, NULL, OPTION_LIMIT},
	{"min-score", required_argument, NULL, OPTION_MIN_SCORE},
	{"on", required_argument, NULL, OPTION_ON},
	{"output", required_argument, NULL, 'o'},
	{"raw", no_argument, NULL, OPTION_RAW},
	{"sample", required_argument, NULL, OPTION_SAMPLE},
	{"schema", required_argument, NULL, OPTION_SCHEMA},
	{"server", required_argument, NULL, OPTION_SERVER},
	{"set", required_argument, NULL, OPTION_SET},
	{"store", required_argument, NULL, OPTION_STORE},
	{"threshold", required_argument, NULL, OPTION_THRESHOLD},
	{"unmatched", required_argument, NULL, OPTION_UNMATCHED},
	{"version", no_argument, NULL, 'V'},
	{"where", required_argument, NULL, OPTION_WHERE},
	{"with", required_argument, NULL, OPTION_WITH},
	{NULL, 0, NULL, 0}};

static const char *
long_name(int code)
{
	const struct option *option = long_options;

	while (option->name != NULL && option->val != code)
		option++;
	return option->name;
}

static const char *
whole_number(int code, const char *text)
{
	char *end;
	long number = strtol(text, &end, 10);

	if (*end != '\0' || number < 1 || number > INT_MAX)
		fail_usage("--%s takes a whole number from 1 to %d", long_name(code),
				   INT_MAX);
	return text;
}

static const char *
share(int code, const char *text)
{
	char *end;
	double number = strtod(text, &end);

	if (end == text || *end != '\0' || !(number >= 0 && number <= 1))
		fail_usage("--%s takes a number from 0 to 1, such as 0.8",
				   long_name(code));
	return text;
}

/* What comes before the first --with is for that one too. */
static JoinTarget *
current_target(Options *options)
{
	return &options
				->targets[options->target_count > 0 ? options->target_count - 1
													: 0];
}

static const char *
add_to_list(const char *list, const char *more)
{
	return list != NULL ? text_format("%s,%s", list, more) : more;
}

static void
take_join_option(Options *options, int code, const char *value)
{
	JoinTarget *target = current_target(options);

	switch (code)
	{
		case OPTION_WITH:
			options->targets[options->target_count++].name = value;
			break;
		case OPTION_ON:
			target->on = add_to_list(target->on, value);
			break;
		case OPTION_COLUMNS:
			target->columns = add_to_list(target->columns, value);
			break;
		case OPTION_WHERE:
			if (strchr(value, '=') == NULL)
				fail_usage("--where takes COLUMN=VALUE, such as year=2020");
			text_append(&target->where, value);
			break;
		case OPTION_AGGREGATE:
			if (!text_among(value, "sum mean min max count first"))
				fail_usage(
					"--aggregate takes sum, mean, min, max, count or first, and not \"%s\"",
					value);
			if (target->aggregate != NULL)
				fail_usage("--aggregate can be given once for each --with");
			target->aggregate = value;
			break;
		case OPTION_INNER:
			options->inner = true;
			break;
		case OPTION_EXACT:
			options->exact = true;
			break;
		case OPTION_FUZZY:
			options->fuzzy = true;
			break;
		case OPTION_CLEAN:
			options->clean = true;
			break;
		case OPTION_UNMATCHED:
			options->unmatched = value;
			break;
	}
}

static void
take_option(Options *options, int code, const char *value)
{
	switch (code)
	{
		case 'h':
			options->help = true;
			break;
		case 'V':
			options->version = true;
			break;
		case 'o':
			options->output = value;
			break;
		case OPTION_ABOUT:
			options->about = value;
			break;
		case OPTION_ESTIMATE:
			options->estimate = true;
			break;
		case OPTION_EXCLUDE:
			options->exclude = value;
			break;
		case OPTION_FAMILIES:
			options->families = true;
			break;
		case OPTION_FORMAT:
			options->format = value;
			break;
		case OPTION_FROM:
			options->from = value;
			break;
		case OPTION_IDLE:
			options->idle_seconds =
				(int) strtol(whole_number(code, value), NULL, 10);
			break;
		case OPTION_KEYS:
			options->keys = true;
			break;
		case OPTION_LIMIT:
			options->limit = whole_number(code, value);
			break;
		case OPTION_MIN_SCORE:
		case OPTION_CONFIRMED:
			if (options->min_score != NULL)
				fail_usage("give either --min-score or --confirmed, once");
			options->min_score =
				code == OPTION_CONFIRMED ? "1" : share(code, value);
			break;
		case OPTION_ACCEPT:
			options->accept = true;
			break;
		case OPTION_RAW:
			options->raw = true;
			break;
		case OPTION_SAMPLE:
			options->sample = whole_number(code, value);
			break;
		case OPTION_SCHEMA:
			text_append(&options->schemas, value);
			break;
		case OPTION_SERVER:
			options->server = value;
			break;
		case OPTION_SET:
			if (strchr(value, '=') == NULL)
				fail_usage("--set takes NAME=VALUE, such as date_order=MDY");
			text_append(&options->settings, value);
			break;
		case OPTION_STORE:
			options->store = value;
			break;
		case OPTION_THRESHOLD:
			options->threshold = share(code, value);
			break;
		default:
			take_join_option(options, code, value);
			break;
	}
}

static void
take_argument(Options *options, const char *argument)
{
	if (options->command == NULL)
		options->command = argument;
	else
		text_append(&options->arguments, argument);
}

/* getopt's own complaint would quote the value too. */
static _Noreturn void
refuse_option(int code, const char *word)
{
	if (code == ':')
		fail_usage("--%s needs a value", long_name(optopt));
	if (optopt > 0 && optopt <= CHAR_MAX && long_name(optopt) == NULL)
		fail_usage("there is no option -%c", optopt);
	if (optopt != 0)
		fail_usage("--%s takes no value", long_name(optopt));
	fail_usage("there is no option %.*s", (int) strcspn(word, "=: "), word);
}

Options
options_parse(int argc, char **argv)
{
	Options options = {.store = DEFAULT_STORE,
					   .idle_seconds = DEFAULT_IDLE_SECONDS};
	TextList copies = {0};
	char **words;
	int code;

	if ((options.targets = calloc(argc + 1, sizeof(JoinTarget))) == NULL)
		fail_system("could not read the command line");
	text_append(&copies, "lshensemble");
	for (int i = 1; i < argc; i++)
	{
		text_append(&copies, text_format("%s", argv[i]));
		if (connection_is_secret(argv[i]))
			memset(argv[i], 'x', strlen(argv[i]));
	}
	words = (char **) copies.items;
	while ((code = getopt_long(copies.count, words, "-:ho:V", long_options,
							   NULL)) != -1)
	{
		if (code == '?' || code == ':')
			refuse_option(code, words[optind - 1]);
		if (code == ARGUMENT)
			take_argument(&options, optarg);
		else
		{
			text_append(&options.given, long_name(code));
			take_option(&options, code, optarg);
		}
	}
	while (optind < argc)
		take_argument(&options, words[optind++]);
	return options;
}

/* A name such as /dev/stdout has none. */
static bool
has_other_extension(const char *file)
{
	const char *dot = strrchr(file, '.');

	return dot != NULL && strchr(dot, '/') == NULL &&
		   !text_ends(file, ".txt") && !text_ends(file, ".csv") &&
		   !text_ends(file, ".json");
}

PrintFormat
options_format(const Options *options, PrintFormat usual)
{
	const char *name = options->format;
	const char *file = options->output != NULL ? options->output : "";
	PrintFormat format = usual;

	if (name != NULL && !text_among(name, "table csv json"))
		fail_usage("--format takes table, csv or json");
	if (name == NULL && has_other_extension(file))
		fail_usage(
			"the name \"%s\" gives no format: end it in .csv, .json or .txt, or add --format",
			file);
	if (name != NULL ? text_equal(name, "table") : text_ends(file, ".txt"))
		format = PRINT_TABLE;
	if (name != NULL ? text_equal(name, "csv") : text_ends(file, ".csv"))
		format = PRINT_CSV;
	if (name != NULL ? text_equal(name, "json") : text_ends(file, ".json"))
		format = PRINT_JSON;
	return format == PRINT_CSV && options->raw ? PRINT_RAW_CSV : format;
}

bool
options_limit_reading(const Options *options)
{
	return options->schemas.count > 0 || options->exclude != NULL ||
		   options->sample != NULL || options->settings.count > 0;
}
