/*
 * help.c
 *		The text of --help.  lshensemble.1 says more.
 */
#include "cli/options.h"

static const char commands[] =
	"lshensemble finds what joins to what, among files and database tables.\n"
	"\n"
	"Usage:\n"
	"  lshensemble add [FOLDER | FILE | CONNECTION]...\n"
	"                              sketch what is new or changed\n"
	"  lshensemble find SOURCE [COLUMN...]\n"
	"                              what joins to a file or a table, best first\n"
	"  lshensemble join SOURCE [COLUMN...] --with NAME [--with NAME]...\n"
	"                              the joined rows, as CSV; SOURCE may be -\n"
	"  lshensemble like SOURCE     files and tables of the same kind, best first\n"
	"  lshensemble stack SOURCE NAME...\n"
	"                              their rows under the source's columns, as CSV\n"
	"  lshensemble map [CONNECTION | FOLDER | NAME] [-o FILE]\n"
	"                              the foreign keys, and the families of columns\n"
	"  lshensemble confirm A.COLUMN B.COLUMN\n"
	"  lshensemble reject A.COLUMN B.COLUMN\n"
	"                              record that A refers to B, or does not;\n"
	"                              A.COLUMN may be a pattern: '*.created_by'\n"
	"  lshensemble decisions [-o FILE | --from FILE]\n"
	"                              write all decisions as text, or read them\n"
	"  lshensemble check [CONNECTION | FOLDER | NAME] [--accept]\n"
	"                              status 3 if the keys are worse than in the map\n"

	"  lshensemble status [NAME]   what was added, or what NAME holds\n"
	"  lshensemble forget NAME | A.COLUMN B.COLUMN\n"
	"                              remove a source, or a decision\n"
	"  lshensemble sql [STATEMENT] run a statement on the store, or psql\n"
	"  lshensemble stop            stop the store's server now\n"
	"\n"
	"A CONNECTION is 'host=HOST dbname=NAME user=USER' or a postgresql:// URI, or -\n"
	"to read one from standard input. Nothing is installed or written there.\n";

static const char options[] =
	"\n"
	"Options:\n"
	"  --store=FOLDER      the private store (default: ./.lshensemble)\n"
	"  --server=CONNECTION use a server that has the extension instead\n"
	"  --idle=SECONDS      when an unused store stops (default: 300)\n"
	"  --format=FORMAT     table, csv or json\n"
	"  -o, --output=FILE   write there, in the format of its extension. map also\n"
	"                      knows .html .svg .png .pdf .sql .mmd .dbml .yml .dot\n"
	"  --raw               in CSV, leave cells that a spreadsheet would run\n"
	"  -V, --version       show the version\n"
	"  -h, --help          show this help\n"
	"For add and map:\n"
	"  --schema=NAME       read only this schema; may be repeated\n"
	"  --exclude=REGEX     leave out the tables that match\n"
	"  --sample=ROWS       read only so many rows of a table, but keys in full\n"
	"  --set=NAME=VALUE    how to read files, such as date_order=MDY\n"
	"  --from=STORE        add: take over another store's sources and decisions\n"
	"  --families          map: list the families, and no keys\n"
	"  --keys              map: list the foreign keys, and no families\n"
	"  --min-score=N       map, check: no suggestion below this (default: 0.5)\n"
	"  --confirmed         map, check: no suggestions\n"
	"For find:\n"
	"  --threshold=SHARE   only those that hold this much of the key\n"
	"  --limit=N           how many to list, also for like (default: 10)\n"
	"  --about=WORDS       only those with such words in their names or columns\n"
	"  --estimate          answer from the sketches, without reading to check\n"
	"For join, each for the --with before it:\n"
	"  --on=COLUMN,...     its key; SOURCE_COLUMN=COLUMN names both sides\n"
	"  --columns=COLUMN,...  add only these\n"
	"  --where=COLUMN=VALUE  use only such rows of it; may be repeated\n"
	"  --aggregate=HOW     one row for a key: sum, mean, min, max, count or first\n"
	"For join:\n"
	"  --inner             leave out the rows that find no match\n"
	"  --exact             do not set case, accents, spaces and punctuation aside\n"
	"  --fuzzy             also forgive misspelling, word order and abbreviation\n"
	"  --unmatched=FILE    list the keys that did not match exactly\n"
	"  --clean             write values, such as 1200.5, and not cells as written\n";

static const char examples[] =
	"\n"
	"Examples:\n"
	"  lshensemble add ~/open-data\n"
	"  lshensemble find sales.csv country year\n"
	"  lshensemble join sales.csv country year --with population.csv -o richer.csv\n"
	"\n"
	"  lshensemble map 'host=db.example.org dbname=shop user=reader' -o shop.html\n"
	"  lshensemble confirm orders.entered_by employees.id\n"
	"  lshensemble map -o keys.sql\n";

void
options_help(void)
{
	printf("%s%s%s", commands, options, examples);
}
