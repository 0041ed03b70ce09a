/*
 * choices.c
 *		Which columns of a target may stand for the key, by their signatures.
 *
 * A target has no signature of the whole key, but it cannot hold a key of
 * which it lacks one part.  So the sampled keys that no column's signature
 * refutes are an upper bound on what it holds.
 */
#include "postgres.h"

#include "catalog/search/choices.h"
#include "catalog/join/meaning.h"
#include "catalog/match/score.h"
#include "catalog/search/twins.h"
#include "compat.h"

/* The best columns for each part, and the combinations that are tried. */
#define MAX_FITS 6
#define MAX_TRIES 256
#define MAX_MATCHES 12

/* A column of the target, as one part of the key. */
typedef struct Fit
{
	const Entry *column;
	Sketch sketches[FORMS];
	Measure measures[FORMS]; /* `upper` is 0 in a form that falls short */
	bool folds;				 /* and that changes something */
	double meaning;
} Fit;

typedef struct PartFits
{
	int count;
	Fit fits[MAX_FITS + 1];
} PartFits;

typedef struct ColumnChooser
{
	const SourceKey *key;
	PartFits *parts;
	const Fit *chosen[INDEX_MAX_KEYS];
	int tries;
	List *choices;
} ColumnChooser;

/* What can be ruled out without opening a signature. */
static bool
may_share_values(const ColumnFacts *source, const ColumnFacts *target)
{
	if (!target->is_sample && columns_lie_apart(source, target))
		return false;
	return source->kind == target->kind || source->kind == KIND_TEXT ||
		   target->kind == KIND_TEXT ||
		   (kind_is_number(source->kind) && kind_is_number(target->kind));
}

/* For a signature that sees none of the values, there is no more to go by. */
static bool
looks_alike(const Entry *source, const Entry *target)
{
	return is_named_alike(source, target) ||
		   (source->facts.kind == target->facts.kind &&
			(source->facts.role == ROLE_LABEL) ==
				(target->facts.role == ROLE_LABEL));
}

/* A sample's signature refutes nothing. */
static Measure
measure_form(const KeyPart *part, KeyForm form, const Entry *column,
			 const Sketch *sketch)
{
	const PartValues *values = &part->forms[form];
	Measure measure = seeker_measure(values->seeker, sketch);

	if (column->facts.is_sample)
	{
		measure.upper = 1;
		measure.is_complete = false;
		measure.is_known = measure.containment > 0;
	}
	if (measure.is_known
			? measure.containment == 0 || measure.upper < values->need
			: !looks_alike(part->entry, column))
		measure.upper = 0;
	return measure;
}

static bool
measure_fit(const KeyPart *part, const Entry *column, Fit *fit)
{
	if (column->part_count > 1 ||
		!may_share_values(&part->entry->facts, &column->facts))
		return false;
	fit->column = column;
	fit->folds = columns_fold(&part->entry->facts, &column->facts) &&
				 (part->entry->loose != 0 || column->loose != 0);
	fit->sketches[FORM_LOOSE] = fit->sketches[FORM_EXACT] =
		sketch_open(column->signature);
	fit->measures[FORM_LOOSE] = fit->measures[FORM_EXACT] =
		measure_form(part, FORM_EXACT, column, &fit->sketches[FORM_EXACT]);
	if (fit->folds)
	{
		if (column->loose != 0)
			fit->sketches[FORM_LOOSE] = sketch_open(column->loose);
		fit->measures[FORM_LOOSE] =
			measure_form(part, FORM_LOOSE, column, &fit->sketches[FORM_LOOSE]);
	}
	return fit->measures[FORM_EXACT].upper > 0 ||
		   fit->measures[FORM_LOOSE].upper > 0;
}

static double
fit_most(const Fit *fit)
{
	return Max(fit->measures[FORM_EXACT].upper,
			   fit->measures[FORM_LOOSE].upper);
}

double
part_meaning(const SourceKey *key, const KeyPart *part, const Entry *column,
			 const Sketch *sketch, double containment)
{
	JoinStatus status = decision_on(key->catalog, part->entry, column);
	Signs signs;

	if (status != JOIN_SUGGESTED)
		return status != JOIN_REJECTED;
	pair_signs(part->forms[FORM_EXACT].seeker, column, sketch, containment,
			   &signs);
	return role_allows(part->entry, column, signs.is_telling)
			   ? sameness(&signs, TO_JOIN)
			   : 0;
}

static double
meaning_of(const SourceKey *key, const KeyPart *part, const Fit *fit)
{
	double meaning = part_meaning(key, part, fit->column,
								  &fit->sketches[FORM_EXACT], fit_most(fit));

	if (meaning < TWIN_MEANING && twins_may_number(key, fit->column) &&
		decision_on(key->catalog, part->entry, fit->column) != JOIN_REJECTED)
		return TWIN_MEANING;
	return meaning;
}

double
part_held(const SourceKey *key, const KeyPart *part, const Entry *column,
		  double *meaning)
{
	Fit fit;

	if (!measure_fit(part, column, &fit))
		return 0;
	if (meaning != NULL)
		*meaning = meaning_of(key, part, &fit);
	return fit_most(&fit);
}

static double
fit_worth(const Fit *fit)
{
	return fit->meaning * fit_most(fit);
}

/*
 * The target's Entries that a join would consider for the part: those that are
 * confirmed, else those that their names speak for, else all.
 */
static List *
claiming_columns(const SourceKey *key, const Entry *source,
				 const Source *target)
{
	NameClaim best = CLAIM_NONE;
	List *confirmed = NIL;
	List *named = NIL;
	ListCell *cell;

	foreach(cell, target->columns)
	{
		const SketchedColumn *column = lfirst(cell);
		Entry *entry = column->entry;
		NameClaim claim;

		CHECK_FOR_INTERRUPTS();
		if (column->status != ENTRY_USABLE || entry->part_count > 1 ||
			!may_share_values(&source->facts, &entry->facts))
			continue;
		if (pair_is_confirmed(key->confirmed, source->source,
							  source->column_name, entry->source,
							  entry->column_name))
			confirmed = lappend(confirmed, entry);
		claim =
			name_claim(source->column_name, source, entry->column_name, entry);
		if (claim > CLAIM_NONE &&
			(decision_on(key->catalog, source, entry) == JOIN_REJECTED ||
			 !may_hold_claim(source, entry)))
			claim = CLAIM_NONE;
		if (claim > best)
			named = NIL;
		if (claim >= best)
			named = lappend(named, entry);
		best = Max(best, claim);
	}
	return confirmed != NIL ? confirmed : named;
}

/* Keeps the best of some Entries, the best first. */
static void
find_fits(const SourceKey *key, const KeyPart *part, const List *columns,
		  PartFits *found)
{
	const ListCell *cell;

	found->count = 0;
	foreach(cell, columns)
	{
		int place = found->count;
		Fit fit;

		CHECK_FOR_INTERRUPTS();
		if (!measure_fit(part, lfirst(cell), &fit) ||
			(fit.meaning = meaning_of(key, part, &fit)) == 0)
			continue;
		for (;
			 place > 0 && fit_worth(&found->fits[place - 1]) < fit_worth(&fit);
			 place--)
			found->fits[place] = found->fits[place - 1];
		found->fits[place] = fit;
		found->count = Min(found->count + 1, MAX_FITS);
	}
}

static void
refute_keys(const SourceKey *key, const PartValues *values,
			const Sketch *sketch, bool *refuted)
{
	bool lacks[KEY_SAMPLE];

	for (int i = 0; i < values->hash_count; i++)
		lacks[i] = values->hashes[i] < sketch->head.theta &&
				   !sketch_keeps(sketch, values->hashes[i]);
	for (int i = 0; i < key->sample_count; i++)
		refuted[i] |= lacks[values->places[i]];
}

static Prospect
prospect_of_sample(const ColumnChooser *chooser, KeyForm form)
{
	const SourceKey *key = chooser->key;
	const ColumnFacts *target = &chooser->chosen[0]->column->facts;
	double margin = key->sample_count < key->count ? SAMPLE_MARGIN : 0;
	bool refuted[KEY_SAMPLE] = {0};
	double keys = 0;
	double rows = 0;
	double all_rows = 0;

	for (int i = 0; i < key->part_count; i++)
	{
		const Fit *fit = chooser->chosen[i];

		if (!fit->column->facts.is_sample)
			refute_keys(key,
						&key->parts[i].forms[fit->folds ? form : FORM_EXACT],
						&fit->sketches[form], refuted);
	}
	for (int i = 0; i < key->sample_count; i++)
	{
		keys += !refuted[i];
		rows += refuted[i] ? 0 : (double) key->sample_rows[i];
		all_rows += (double) key->sample_rows[i];
	}
	keys /= key->sample_count;

	/* Folded, several of the source's keys can meet one row. */
	if (form == FORM_EXACT && !target->is_sample)
		keys = Min(keys, target->rows / (double) key->count);
	return (Prospect){Min(keys + margin, 1), keys,
					  Min(rows / all_rows + margin, 1)};
}

static Prospect
prospect_of(const ColumnChooser *chooser, KeyForm form)
{
	const SourceKey *key = chooser->key;
	Prospect prospect = {1, 1, 1};

	for (int i = 0; i < key->part_count; i++)
		if (chooser->chosen[i]->measures[form].upper == 0)
			return (Prospect){0};
	if (key->read.rows != NULL)
		prospect = prospect_of_sample(chooser, form);
	for (int i = 0; i < key->part_count; i++)
	{
		const Measure *measure = &chooser->chosen[i]->measures[form];

		if (key->read.rows == NULL || !measure->is_complete)
			prospect.likely = Min(prospect.likely, measure->containment);
		if (key->read.rows == NULL)
			prospect.kept = prospect.most = Min(prospect.most, measure->upper);
	}
	return prospect.most >= key->threshold ? prospect : (Prospect){0};
}

/*
 * Unless the signatures show that every part has the same values either way.
 */
static bool
folding_may_help(const ColumnChooser *chooser, const ColumnChoice *choice)
{
	bool may_help = false;

	for (int i = 0; i < chooser->key->part_count; i++)
	{
		const Fit *fit = chooser->chosen[i];

		may_help |= fit->folds && (!fit->measures[FORM_LOOSE].is_complete ||
								   fit->measures[FORM_LOOSE].containment !=
									   fit->measures[FORM_EXACT].containment ||
								   choice->prospects[FORM_EXACT].most == 0 ||
								   fit->sketches[FORM_LOOSE].head.count <
									   fit->sketches[FORM_EXACT].head.count);
	}
	return may_help;
}

static void
try_chosen(ColumnChooser *chooser)
{
	const SourceKey *key = chooser->key;
	ColumnChoice *choice = palloc0(choice_size(key));
	const Entry *columns[INDEX_MAX_KEYS];
	JoinStatus status = JOIN_SUGGESTED;
	double rows = chooser->chosen[0]->column->facts.rows;
	double keys = 1;

	choice->prospects[FORM_EXACT] = prospect_of(chooser, FORM_EXACT);
	if (folding_may_help(chooser, choice))
		choice->prospects[FORM_LOOSE] = prospect_of(chooser, FORM_LOOSE);
	if (choice->prospects[FORM_EXACT].most == 0 &&
		choice->prospects[FORM_LOOSE].most == 0)
		return;

	for (int i = 0; i < key->part_count; i++)
	{
		const Fit *fit = chooser->chosen[i];

		columns[i] = fit->column;
		choice->columns[i] = fit->column->id;
		choice->meaning += fit->meaning / key->part_count;
		choice->is_unseen |=
			!fit->measures[choice->prospects[FORM_EXACT].most > 0 ? FORM_EXACT
																  : FORM_LOOSE]
				 .is_known;
		rows = Min(rows, (double) fit->column->value_count);
		keys *=
			fit->column->facts.is_unique ? rows : fit->column->facts.distinct;
	}
	choice->fan_out = Max(rows / Max(keys, 1), 1);
	if (key->part_count > 1)
		status = decision_on(key->catalog, key->whole,
							 entry_of_list(columns, key->part_count));
	if (status == JOIN_CONFIRMED)
		choice->meaning = 1;
	if (status != JOIN_REJECTED)
		chooser->choices = lappend(chooser->choices, choice);
}

/* Gives each part from this one on a column that no other has. */
static void
choose_columns(ColumnChooser *chooser, int part)
{
	for (int i = 0; i < chooser->parts[part].count; i++)
	{
		const Fit *fit = &chooser->parts[part].fits[i];
		bool is_free = true;

		if (++chooser->tries > MAX_TRIES ||
			list_length(chooser->choices) == MAX_MATCHES)
			return;
		for (int earlier = 0; earlier < part; earlier++)
			is_free &= chooser->chosen[earlier]->column != fit->column;
		chooser->chosen[part] = fit;
		if (!is_free)
			continue;
		if (part + 1 < chooser->key->part_count)
			choose_columns(chooser, part + 1);
		else
			try_chosen(chooser);
	}
}

static List *
choices_among(const SourceKey *key, const Source *target,
			  const Entry *const *columns)
{
	ColumnChooser chooser = {
		.key = key, .parts = palloc(key->part_count * sizeof(PartFits))};

	for (int i = 0; i < key->part_count; i++)
	{
		find_fits(key, &key->parts[i],
				  columns != NULL
					  ? list_make1(unconstify(Entry *, columns[i]))
					  : claiming_columns(key, key->parts[i].entry, target),
				  &chooser.parts[i]);
		if (chooser.parts[i].count == 0)
			return NIL;
	}
	choose_columns(&chooser, 0);
	return chooser.choices;
}

/* Signatures do not see all that a join matches, such as lost zeros. */
List *
choices_find(const SourceKey *key, const Source *target,
			 const Entry *const *columns)
{
	List *choices = choices_among(key, target, columns);
	ColumnChoice *choice;

	if (columns == NULL)
		return choices;
	choice = choices != NIL ? linitial(choices) : palloc0(choice_size(key));
	for (int i = 0; choices == NIL && i < key->part_count; i++)
	{
		Sketch sketch;

		choice->columns[i] = columns[i]->id;
		if (columns[i]->signature == 0)
			continue;
		sketch = sketch_open(columns[i]->signature);
		choice->meaning +=
			part_meaning(key, &key->parts[i], columns[i], &sketch, 1) /
			key->part_count;
	}
	choice->prospects[FORM_LOOSE].most = choice->prospects[FORM_LOOSE].kept =
		1;
	choice->prospects[FORM_EXACT].most = 1;
	return list_make1(choice);
}

bool
choice_columns(const SourceKey *key, const ColumnChoice *choice,
			   const Source *target, const Entry **columns)
{
	int found = 0;
	ListCell *cell;

	foreach(cell, target->columns)
	{
		const SketchedColumn *column = lfirst(cell);

		for (int i = 0; i < key->part_count; i++)
			if (column->entry->id == choice->columns[i] &&
				column->status == ENTRY_USABLE)
			{
				columns[i] = column->entry;
				found++;
			}
	}
	return found == key->part_count;
}
