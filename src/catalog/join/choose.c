/*
 * choose.c
 *		Which columns a step joins on.
 *
 * They are those that the options name, else those that a person confirmed,
 * else those that both names and values favour.  The column that holds the
 * most keys is not always the one that is meant: in a table of trade, the
 * partners may be more than the countries.  So where doubt remains, nothing is
 * guessed.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "miscadmin.h"

#include "catalog/join/choose.h"
#include "catalog/join/meaning.h"
#include "catalog/join/trial.h"
#include "catalog/match/decision.h"

/*
 * Without a name to go by, a column that holds this much of the best is a
 * rival.
 */
#define RIVAL_SHARE 0.5

/* Under fuzzy, a column that holds fewer whole keys is judged by its words. */
#define FEW_WHOLE_KEYS 0.5

/* A larger side is not read once more just to check a name. */
#define MANY_ROWS 100000

#define CHOICES_SHOWN 8

typedef struct PairChoice
{
	KeyPair pair;
	bool is_given; /* `from` is the part of the source's own key */
	NameClaim claim;
	double share;
} PairChoice;

typedef struct KeyChooser
{
	JoinPlan *join;
	JoinStep *step;
	List *choices[INDEX_MAX_KEYS]; /* for each part; NIL once it is settled */
} KeyChooser;

static const JoinColumn *
from_column(const KeyChooser *chooser, KeyPair pair)
{
	return &chooser->join->columns.items[pair.from];
}

static const JoinColumn *
to_column(const KeyChooser *chooser, KeyPair pair)
{
	return &chooser->step->offered.items[pair.to];
}

static bool
can_be_key(const JoinColumn *column)
{
	return column->place >= 0 && shape_column_of(column)->kind != KIND_NONE;
}

static bool
is_settled(KeyPair pair)
{
	return pair.from >= 0 && pair.to >= 0;
}

static bool
is_confirmed(const List *confirmed, const JoinColumn *from,
			 const JoinColumn *to)
{
	return pair_is_confirmed(confirmed, from->shape->id,
							 shape_column_of(from)->name, to->shape->id,
							 to->name);
}

static bool
is_rejected(Catalog *catalog, const JoinColumn *from, const JoinColumn *to)
{
	return from->entry != NULL && to->entry != NULL &&
		   decision_on(catalog, from->entry, to->entry) == JOIN_REJECTED;
}

/* Counts hold years by chance, and are no rivals to a column of years. */
static bool
cannot_hold_dates(const JoinColumn *from, const JoinColumn *to)
{
	return from->entry != NULL && to->entry != NULL &&
		   column_is_dated(&from->entry->facts) &&
		   !role_allows(from->entry, to->entry, false);
}

/*
 * What a part may be.  `given` is its column in the source's key, or -1.  What
 * earlier steps have added may stand in for that.
 */
static List *
list_choices(const KeyChooser *chooser, KeyPair part, int given,
			 const List *confirmed)
{
	const JoinPlan *join = chooser->join;
	List *all = NIL;
	List *sure = NIL;

	for (int i = 0; i < join->columns.count; i++)
	{
		const JoinColumn *from = &join->columns.items[i];

		if (!can_be_key(from) ||
			(given >= 0 && i != given && i < join->shape->column_count))
			continue;
		for (int j = 0; j < chooser->step->offered.count; j++)
		{
			const JoinColumn *to = &chooser->step->offered.items[j];
			PairChoice *choice;

			CHECK_FOR_INTERRUPTS();
			if (part.to >= 0
					? j != part.to
					: !can_be_key(to) || is_rejected(join->catalog, from, to))
				continue;
			choice = palloc(sizeof(PairChoice));
			*choice = (PairChoice){
				.pair = {.from = i, .to = j},
				.is_given = i == given,
				.claim = name_claim(shape_column_of(from)->name, from->entry,
									to->name, to->entry)};
			if (part.to >= 0 || choice->claim > CLAIM_NONE ||
				!cannot_hold_dates(from, to))
				all = lappend(all, choice);
			if (is_confirmed(confirmed, from, to))
				sure = lappend(sure, choice);
		}
	}
	return sure != NIL ? sure : all;
}

/* Its columns are no longer there for the other parts. */
static void
settle(KeyChooser *chooser, int part, KeyPair pair)
{
	chooser->step->key[part] = pair;
	chooser->choices[part] = NIL;
	for (int i = 0; i < chooser->step->part_count; i++)
	{
		ListCell *cell;

		foreach(cell, chooser->choices[i])
		{
			const PairChoice *choice = lfirst(cell);

			if (choice->pair.from == pair.from || choice->pair.to == pair.to)
				chooser->choices[i] =
					foreach_delete_current(chooser->choices[i], cell);
		}
	}
}

/* Those with the strongest claim by their names; NIL if none has one. */
static List *
best_named(const List *choices)
{
	NameClaim best = CLAIM_BARE;
	List *named = NIL;
	const ListCell *cell;

	foreach(cell, choices)
	{
		PairChoice *choice = lfirst(cell);

		if (choice->claim > best)
			named = NIL;
		if (choice->claim >= best)
			named = lappend(named, choice);
		best = Max(best, choice->claim);
	}
	return named;
}

static List *
given_only(const List *choices)
{
	List *given = NIL;
	const ListCell *cell;

	foreach(cell, choices)
		if (((PairChoice *) lfirst(cell))->is_given)
			given = lappend(given, lfirst(cell));
	return given;
}

static double
best_share(const List *choices)
{
	double best = 0;
	const ListCell *cell;

	foreach(cell, choices)
		best = Max(best, ((PairChoice *) lfirst(cell))->share);
	return best;
}

static List *
holding(const List *choices, double least)
{
	List *kept = NIL;
	const ListCell *cell;

	foreach(cell, choices)
	{
		PairChoice *choice = lfirst(cell);

		if (choice->share > 0 && choice->share >= least)
			kept = lappend(kept, choice);
	}
	return kept;
}

/* Unless the signatures show that each holds few of the other's values. */
static bool
name_is_enough(const KeyChooser *chooser, const PairChoice *choice)
{
	const Entry *from = from_column(chooser, choice->pair)->entry;
	const Entry *to = to_column(chooser, choice->pair)->entry;

	return from != NULL && to != NULL &&
		   (choice->is_given || chooser->join->steps == NIL) &&
		   (may_hold_claim(from, to) || may_hold_claim(to, from));
}

static void
settle_by_names(KeyChooser *chooser)
{
	for (int i = 0; i < chooser->step->part_count; i++)
	{
		List *named = best_named(chooser->choices[i]);

		if (list_length(named) == 1 &&
			name_is_enough(chooser, linitial(named)))
			settle(chooser, i, ((PairChoice *) linitial(named))->pair);
	}
}

/* Of the parts for which no column holds `enough`.  False if there is none. */
static bool
measure_shares(KeyChooser *chooser, double enough, bool by_words)
{
	List *choices = NIL;
	Bitmapset *from = NULL;
	Bitmapset *to = NULL;
	const Trial *trial;
	ListCell *cell;

	for (int i = 0; i < chooser->step->part_count; i++)
		if (best_share(chooser->choices[i]) < enough)
			choices = list_concat(choices, chooser->choices[i]);
	foreach(cell, choices)
	{
		from = bms_add_member(from, ((PairChoice *) lfirst(cell))->pair.from);
		to = bms_add_member(to, ((PairChoice *) lfirst(cell))->pair.to);
	}
	if (choices == NIL)
		return false;
	trial = trial_run(chooser->join, chooser->step, from, to,
					  by_words ? TRY_WORDS : TRY_KEYS);
	foreach(cell, choices)
	{
		PairChoice *choice = lfirst(cell);

		choice->share = (choice->share + trial_share(trial, choice->pair)) /
						(by_words ? 2 : 1);
	}
	return true;
}

/* Among columns that only their values speak for. */
static List *
best_unnamed(const KeyChooser *chooser, const List *choices)
{
	List *suited = NIL;
	List *declared = NIL;
	const ListCell *cell;

	foreach(cell, holding(choices, RIVAL_SHARE * best_share(choices)))
	{
		PairChoice *choice = lfirst(cell);
		const Entry *from = from_column(chooser, choice->pair)->entry;
		const Entry *to = to_column(chooser, choice->pair)->entry;

		if (from == NULL || to == NULL ||
			role_allows(from, to, to->facts.kind == KIND_TEXT) ||
			(to->facts.kind == KIND_TEXT && from->facts.kind == KIND_TEXT))
			suited = lappend(suited, choice);
		if (to != NULL && column_is_declared_key(&to->facts))
			declared = lappend(declared, choice);
	}
	return list_length(declared) == 1 ? declared : suited;
}

/* Whether another column is named as the one that the choice would join. */
static bool
has_namesake(const List *choices, const PairChoice *choice)
{
	const ListCell *cell;

	foreach(cell, choices)
	{
		const PairChoice *other = lfirst(cell);

		if (other->pair.from == choice->pair.from &&
			other->claim == CLAIM_SAME)
			return true;
	}
	return false;
}

/* NULL if there is doubt, or no column holds any value. */
static const PairChoice *
favourite(const KeyChooser *chooser, List *choices)
{
	double best = best_share(choices);
	List *left;

	if (best_share(given_only(choices)) >= RIVAL_SHARE * best &&
		given_only(choices) != NIL)
	{
		choices = given_only(choices);
		best = best_share(choices);
	}
	left = best_named(best > 0 ? holding(choices, 0) : choices);
	if (left == NIL)
	{
		left = best_unnamed(chooser, choices);
		if (list_length(left) == 1 && has_namesake(choices, linitial(left)))
			return NULL;
	}
	else if (best > 0)
		left = holding(
			left, Max(CLAIM_SHARE * best, RIVAL_SHARE * best_share(left)));
	return list_length(left) == 1 ? linitial(left) : NULL;
}

/* The surest part goes first, as that may leave another only one choice. */
static bool
settle_surest(KeyChooser *chooser)
{
	const PairChoice *surest = NULL;
	int part = -1;

	for (int i = 0; i < chooser->step->part_count; i++)
	{
		const PairChoice *choice = favourite(chooser, chooser->choices[i]);

		if (choice != NULL &&
			(surest == NULL || choice->claim > surest->claim ||
			 (choice->claim == surest->claim &&
			  choice->share > surest->share)))
		{
			surest = choice;
			part = i;
		}
	}
	if (surest != NULL)
		settle(chooser, part, surest->pair);
	return surest != NULL;
}

static int
compare_shares(const ListCell *a, const ListCell *b)
{
	const PairChoice *first = lfirst(a);
	const PairChoice *second = lfirst(b);

	if (first->share != second->share)
		return first->share > second->share ? -1 : 1;
	return first->pair.to != second->pair.to
			   ? first->pair.to - second->pair.to
			   : first->pair.from - second->pair.from;
}

static void
refuse_doubt(const KeyChooser *chooser, List *choices)
{
	StringInfo listed = makeStringInfo();
	ListCell *cell;

	list_sort(choices, compare_shares);
	foreach(cell, choices)
	{
		const PairChoice *choice = lfirst(cell);

		if (choice->claim != CLAIM_SAME &&
			(choice->share == 0 ||
			 foreach_current_index(cell) >= CHOICES_SHOWN))
			continue;
		appendStringInfo(listed, "%s\"%s\" holds %d%% of \"%s\"",
						 listed->len > 0 ? ", " : "",
						 to_column(chooser, choice->pair)->name,
						 Max((int) (100 * choice->share), choice->share > 0),
						 from_column(chooser, choice->pair)->name);
	}
	ereport(
		ERROR,
		(errcode(ERRCODE_AMBIGUOUS_COLUMN),
		 errmsg("it is not clear which columns of %s to join on",
				chooser->step->target->name),
		 errdetail("%s.", listed->data),
		 errhint("Name them with the option \"on\", or confirm the join.")));
}

/* A list of columns can be rejected although none of its parts is. */
static bool
whole_is_rejected(const KeyChooser *chooser)
{
	const JoinStep *step = chooser->step;
	const Entry *from[INDEX_MAX_KEYS];
	const Entry *to[INDEX_MAX_KEYS];

	for (int i = 0; i < step->part_count; i++)
	{
		from[i] = from_column(chooser, step->key[i])->entry;
		to[i] = to_column(chooser, step->key[i])->entry;
		if (from[i] == NULL || to[i] == NULL ||
			!entry_same_source(from[i], from[0]))
			return false;
	}
	return step->part_count > 1 &&
		   decision_on(chooser->join->catalog,
					   entry_of_list(from, step->part_count),
					   entry_of_list(to, step->part_count)) == JOIN_REJECTED;
}

static void
check_types(const KeyChooser *chooser, KeyPair pair)
{
	const JoinColumn *column =
		pair.from >= 0 && !can_be_key(from_column(chooser, pair))
			? from_column(chooser, pair)
		: pair.to >= 0 && !can_be_key(to_column(chooser, pair))
			? to_column(chooser, pair)
			: NULL;

	if (column != NULL)
		ereport(ERROR, (errcode(ERRCODE_DATATYPE_MISMATCH),
						errmsg("cannot join on column \"%s\" of %s",
							   column->name, column->shape->label),
						errdetail("Its type has no canonical text.")));
}

static void
begin_part(KeyChooser *chooser, int part, int given, const List *confirmed)
{
	KeyPair *pair = &chooser->step->key[part];
	List *choices;
	const PairChoice *first;

	check_types(chooser, (KeyPair){.from = given >= 0 ? given : pair->from,
								   .to = pair->to});
	if (is_settled(*pair))
		return;
	choices = chooser->choices[part] =
		list_choices(chooser, *pair, given, confirmed);
	first = list_length(choices) == 1 ? linitial(choices) : NULL;
	if (first != NULL &&
		(pair->to >= 0 ||
		 is_confirmed(confirmed, from_column(chooser, first->pair),
					  to_column(chooser, first->pair))))
		*pair = first->pair;
}

bool
choose_key(JoinPlan *join, JoinStep *step, const List *given)
{
	KeyChooser chooser = {.join = join, .step = step};
	List *confirmed = confirmed_joins(join->catalog);
	bool is_named = step->part_count > 0;

	for (; !is_named && step->part_count < list_length(given);
		 step->part_count++)
		step->key[step->part_count] = (KeyPair){.from = -1, .to = -1};
	for (int i = 0; i < step->part_count; i++)
		begin_part(&chooser, i, given != NIL ? list_nth_int(given, i) : -1,
				   confirmed);
	for (int i = 0; i < step->part_count; i++)
		if (is_settled(step->key[i]))
			settle(&chooser, i, step->key[i]);

	if (Max(source_row_count(join->source), source_row_count(step->target)) >
		MANY_ROWS)
		settle_by_names(&chooser);
	if (measure_shares(&chooser, 1, false) && step->last_tier == TIER_FUZZY)
		measure_shares(&chooser, FEW_WHOLE_KEYS, true);
	while (settle_surest(&chooser))
		continue;

	for (int i = 0; i < step->part_count; i++)
		if (!is_settled(step->key[i]) && best_share(chooser.choices[i]) == 0)
			return false;
	for (int i = 0; i < step->part_count; i++)
		if (!is_settled(step->key[i]))
			refuse_doubt(&chooser, chooser.choices[i]);
	return is_named || !whole_is_rejected(&chooser);
}

/* Only these can be written in another way than their key text. */
static bool
has_two_forms(const JoinColumn *column)
{
	return usual_kind_of(column) != KIND_TEXT &&
		   column->written_type != INT2OID &&
		   column->written_type != INT4OID && column->written_type != INT8OID;
}

void
choose_forms(JoinPlan *join, JoinStep *step)
{
	for (int i = 0; i < step->part_count; i++)
	{
		KeyPair *pair = &step->key[i];
		const JoinColumn *from = &join->columns.items[pair->from];
		const JoinColumn *to = &step->offered.items[pair->to];

		if ((has_two_forms(from) && usual_kind_of(to) == KIND_TEXT) ||
			(has_two_forms(to) && usual_kind_of(from) == KIND_TEXT))
			pair->as_written = trial_favours_written(
				trial_run(join, step, bms_make_singleton(pair->from),
						  bms_make_singleton(pair->to), TRY_BOTH_FORMS),
				*pair);
	}
}
