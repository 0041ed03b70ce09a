/*
 * dialect.c
 *		Finds how a file spells its rows.
 *
 * Each candidate parses the first rows.  The right one gives rows of one width
 * and cells that look whole; a wrong one gives ragged rows, or cells that
 * still hold the true delimiter or quote.
 */
#include "postgres.h"

#include "format/csv/dialect.h"
#include "profile/value.h"

/* In order of preference, where they score alike. */
static const char delimiters[] = {',', ';', '\t', '|'};

#define DELIMITERS ((int) lengthof(delimiters))

/* Too often mere text to be guessed, but worth a warning. */
#define RARE_DELIMITERS " :^~\x01\x1F"

/* A table's first row is its header, and seldom of another width. */
#define ODD_FIRST_ROW 0.6

/* A lone column is what is left when nothing splits most of the rows. */
#define ONE_COLUMN 0.3

/* A rival within this share of the best score is worth a word. */
#define CLOSE_SCORE 0.8

typedef struct Trial
{
	CsvDialect dialect;
	double score;
	double regularity;
	int rows;
	int apostrophes;	/* rows with one at the start of some cell */
	bool splits;		/* some row */
	bool has_backslash; /* in some cell */

	bool decimals; /* its rows look like 12,5 under a lone name */
	bool wrapped;  /* each row is one cell, with the delimiter inside */
} Trial;

/* From 1 for a whole value, down towards 0 for one that was badly cut. */
static double
wholeness(Cell cell)
{
	const char *text = cell.text;
	double score = 1;

	if (cell.length == 0 || cell_kind_of(cell) != CELL_TEXT)
		return score;

	/* Prose has commas, and lists have bars; tabs are rarely content. */
	if (strchr(text, '\t') != NULL)
		score *= 0.2;
	if (strchr(text, ';') != NULL)
		score *= strstr(text, "; ") != NULL ? 0.6 : 0.4;
	if (strchr(text, '|') != NULL)
		score *= 0.6;
	if (strchr(text, ',') != NULL)
		score *= strstr(text, ", ") != NULL ? 0.9 : 0.7;
	if (strchr("\"'", text[0]) != NULL)
		score *= 0.7;
	if (strchr("\"'", text[cell.length - 1]) != NULL)
		score *= 0.7;
	return score;
}

/* Could the row be one number, cut at its commas? */
static bool
is_cut_number(const CellRow *row)
{
	StringInfoData text;
	bool number;

	if (row->count > MAX_NUMBER_BYTES)
		return false;
	initStringInfo(&text);
	for (int i = 0; i < row->count; i++)
		appendStringInfo(&text, "%s%s", i > 0 ? "," : "", row->cells[i].text);
	number = cell_kind_of(cell_of(text.data, text.len)) == CELL_NUMBER;
	pfree(text.data);
	return number;
}

/*
 * The width that most rows have, the greater on a tie.  Titles and comments
 * can outnumber the rows of a short table, so a lone cell counts for half.
 */
static int
usual_width(const int *widths, int count)
{
	int best = 0;
	int best_votes = 0;

	for (int i = 0; i < count; i++)
	{
		int votes = 0;

		if (widths[i] == best)
			continue;
		for (int j = 0; j < count; j++)
			votes += widths[j] != widths[i] ? 0 : widths[i] > 1 ? 2 : 1;
		if (votes > best_votes || (votes == best_votes && widths[i] > best))
		{
			best = widths[i];
			best_votes = votes;
		}
	}
	return best;
}

/* How nearly the rows make a table of the given width. */
static double
regularity(const int *widths, int count, int width)
{
	double fit = 0;
	int first = 0;

	if (width <= 1)
		return ONE_COLUMN;

	/* Lone cells above a table of several rows may be its title. */
	while (first < count && widths[first] == 1)
		first++;
	if (count - first < 2)
		first = 0;
	for (int i = first; i < count; i++)
		fit += widths[i] == width ? 1 : widths[i] > 1 ? 0.5 : 0;
	return fit / (count - first) * (widths[0] == width ? 1 : ODD_FIRST_ROW);
}

static Trial
try_dialect(const FileInput *input, CsvDialect dialect)
{
	CsvReader *reader = csv_reader_start(input, &dialect, GRID_SAMPLE);
	Trial trial = {.dialect = dialect,
				   .decimals = dialect.delimiter == ',',
				   .wrapped = true};
	int widths[GRID_SAMPLE_ROWS];
	const CellRow *row;
	double whole = 0;
	int count = 0;

	while ((row = csv_read_row(reader)) != NULL)
	{
		double sum = 0;
		bool has_apostrophe = false;

		for (int i = 0; i < row->count; i++)
		{
			sum += wholeness(row->cells[i]);
			trial.has_backslash |= strchr(row->cells[i].text, '\\') != NULL;
			has_apostrophe |= row->cells[i].text[0] == '\'';
		}
		trial.apostrophes += has_apostrophe;
		whole += sum / row->count * (row->irregular ? 0.7 : 1);
		trial.decimals = trial.decimals &&
						 (count == 0 ? row->count == 1 : is_cut_number(row));
		trial.splits |= row->count > 1;
		trial.wrapped &= row->count == 1 &&
						 strchr(row->cells[0].text, dialect.delimiter) != NULL;
		widths[count++] = row->count;
	}
	csv_reader_end(reader, NULL);

	trial.decimals = trial.decimals && trial.splits;
	trial.wrapped &= count > 1;
	trial.dialect.width = usual_width(widths, count);
	trial.rows = count;
	if (count == 0)
		return trial;
	trial.regularity = regularity(widths, count, trial.dialect.width);
	trial.score = trial.regularity * whole / count;
	return trial;
}

/*
 * Replaces the best trial if other quoting does better.  A cell such as
 * 'single' proves nothing: apostrophes must be the rule, or hold some row
 * together.
 */
static void
try_quoting(const FileInput *input, int quote, int escape, Trial *best)
{
	CsvDialect dialect = best->dialect;
	Trial trial;

	dialect.quote = (char) quote;
	dialect.escape = (char) escape;
	dialect.width = 0;
	trial = try_dialect(input, dialect);
	if (trial.score > best->score &&
		(quote == best->dialect.quote || trial.regularity > best->regularity ||
		 best->apostrophes * 2 >= best->rows))
		*best = trial;
}

/* The best that can be made of the file with a given delimiter. */
static Trial
try_delimiter(const FileInput *input, const FormatOptions *options,
			  CsvDialect dialect, char delimiter)
{
	bool guess_escape = options->escape == OPTION_GUESS;
	Trial best;

	dialect.delimiter = delimiter;
	dialect.quote =
		(char) (options->quote != OPTION_GUESS ? options->quote : '"');
	dialect.escape = (char) (guess_escape ? dialect.quote : options->escape);
	best = try_dialect(input, dialect);

	if (options->quote == OPTION_GUESS && best.apostrophes > 0)
		try_quoting(input, '\'', guess_escape ? '\'' : options->escape, &best);
	if (guess_escape && best.has_backslash &&
		best.dialect.quote != CSV_NO_CHARACTER)
		try_quoting(input, best.dialect.quote, '\\', &best);
	return best;
}

/* The delimiter that a first line such as sep=; gives, or OPTION_GUESS. */
static int
declared_delimiter(const char *text)
{
	bool quoted = *text == '"';

	text += quoted;
	if (pg_strncasecmp(text, "sep=", 4) != 0 || text[4] == '\0' ||
		text[4] == '\n' || text[4] == '\r' || text[4] == '"' ||
		IS_HIGHBIT_SET(text[4]))
		return OPTION_GUESS;

	/* A spreadsheet that saves the file again pads this line too. */
	for (const char *rest = text + 5; strchr("\r\n", *rest) == NULL; rest++)
	{
		if (*rest != text[4] && strchr("\" ,;\t", *rest) == NULL)
			return OPTION_GUESS;
	}
	return text[4];
}

static char *
describe_delimiter(char delimiter)
{
	return delimiter == '\t' ? "tabs" : psprintf("\"%c\"", delimiter);
}

/* Does a delimiter that is never guessed make a table of the rows? */
static bool
has_rare_delimiter(const FileInput *input, const char *head,
				   CsvDialect dialect)
{
	dialect.width = 0;
	for (const char *next = RARE_DELIMITERS; *next != '\0'; next++)
	{
		Trial trial;

		if (strchr(head, *next) == NULL)
			continue;
		dialect.delimiter = *next;
		trial = try_dialect(input, dialect);

		/* Names and postcodes have one space, and times one colon. */
		if (trial.dialect.width > (*next == ' ' || *next == ':' ? 2 : 1) &&
			trial.score >= CLOSE_SCORE)
			return true;
	}
	return false;
}

/* For a file of one column: the first delimiter that leaves cells whole. */
static CsvDialect
choose_absent_delimiter(const FileInput *input, const char *head,
						const Trial *trials, FileNotes *notes)
{
	const Trial *choice = &trials[0];
	bool doubt = trials[0].splits;
	bool wrapped = false;

	for (int i = DELIMITERS - 1; i >= 0; i--)
	{
		if (!trials[i].splits)
			choice = &trials[i];
		doubt |= trials[i].dialect.width > 1;
		wrapped |= trials[i].wrapped;
	}
	if (wrapped)
		file_note(
			notes, NOTE_WARNING,
			"the file was read as one column, but may have each row quoted whole; save it again if so, or set delimiter");
	else if (!choice->splits &&
			 (doubt || has_rare_delimiter(input, head, choice->dialect)))
		file_note(
			notes, NOTE_WARNING,
			"the file was read as one column; set delimiter if it has more");
	return choice->dialect;
}

static CsvDialect
choose_delimiter(const FileInput *input, const char *head,
				 const FormatOptions *options, CsvDialect dialect,
				 FileNotes *notes)
{
	Trial trials[DELIMITERS];
	const Trial *best = &trials[0];

	for (int i = 0; i < DELIMITERS; i++)
	{
		trials[i] = try_delimiter(input, options, dialect, delimiters[i]);
		if (trials[i].score > best->score)
			best = &trials[i];
	}
	if (best->dialect.width <= 1 || trials[0].decimals)
		return choose_absent_delimiter(input, head, trials, notes);

	for (int i = 0; i < DELIMITERS; i++)
	{
		if (&trials[i] != best && trials[i].dialect.width > 1 &&
			trials[i].score >= best->score * CLOSE_SCORE)
			file_note(
				notes, NOTE_WARNING,
				psprintf(
					"the rows were split at %s, and split about as well at %s; set delimiter",
					describe_delimiter(best->dialect.delimiter),
					describe_delimiter(delimiters[i])));
	}
	return best->dialect;
}

CsvDialect
csv_detect_dialect(const FileText *text, int64 skip_lines,
				   const FormatOptions *options, FileNotes *notes)
{
	int delimiter = declared_delimiter(text->head.data);
	CsvDialect dialect = {.encoding = text->encoding,
						  .skip_lines =
							  Max(skip_lines, delimiter != OPTION_GUESS &&
												  options->header_line != 1)};

	if (options->delimiter != OPTION_GUESS)
		delimiter = options->delimiter;
	if (delimiter != OPTION_GUESS)
		return try_delimiter(text->input, options, dialect, (char) delimiter)
			.dialect;
	return choose_delimiter(text->input, text->head.data, options, dialect,
							notes);
}
