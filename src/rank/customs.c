/*
 * customs.c
 *		The features that come from what a database's other columns do.
 *
 * catalog/graph/conventions.c counts the votes.
 */
#include "c.h"

#include "rank/customs.h"

/* Among fewer references than this, any target has a large share. */
#define FEW_REFERENCES 10

/* The share of some, beside one more column that does neither. */
static float
share_of(float some, float all)
{
	return Max(Min(some / (all + 1), 1), 0);
}

static float
agreeing(const Custom *custom)
{
	return share_of(custom->agreeing, custom->referring);
}

static float
differing(const Custom *custom)
{
	return share_of(custom->referring - custom->agreeing, custom->referring);
}

static float
known(const Custom *custom)
{
	return share_of(custom->known_agreeing, custom->known);
}

/* The one more column does what its name suggests, as in a small database. */
static float
referring(const Custom *custom, float is_marked)
{
	return share_of(custom->referring + is_marked, custom->columns);
}

/* Where the columns go that are named like this one. */
static void
weigh_namesakes(const Pairing *pairing, float *of)
{
	const Custom *name = &pairing->customs[TOPIC_NAME];

	of[F_NAME_DIFFERS] = differing(name);
	of[F_NAME_KNOWN] = known(name);
	of[F_NAME_KNOWN_OTHER] =
		share_of(name->known - name->known_agreeing, name->known);
	of[F_NAME_REFUTED] =
		share_of(name->refuting, name->refuting + name->agreeing);
	of[F_NAME_REJECTED] =
		share_of(name->rejected, name->rejected + name->known_agreeing);
	of[F_NAME_IDLE] = share_of(name->columns - name->referring, name->columns);
	if (!pairing->source->name.is_actor)
		of[F_WIDESPREAD] = on_log_scale(1 + name->columns);
	of[F_HEAD_AGREES] = agreeing(&pairing->customs[TOPIC_HEAD]);
	of[F_LEAD_DIFFERS] = differing(&pairing->customs[TOPIC_LEAD]);
}

/* Whether references are marked here as this column is. */
static void
weigh_form(const Pairing *pairing, float *of)
{
	const Custom *customs = pairing->customs;
	float marked = of[F_MARKS_KEY];
	const Custom *opening = &customs[TOPIC_OPENING];
	const Custom *ending = &customs[TOPIC_ENDING];
	float references = customs[TOPIC_ALL].referring;

	of[F_OPENING_REFERS] = referring(opening, marked);
	of[F_ENDING_REFERS] = referring(ending, marked);
	of[F_ENDING_AGREES] = agreeing(ending);
	of[F_ENDING_KNOWN] = known(ending);
	of[F_USUAL_FORM] = share_of(
		Max(opening->referring, ending->referring) + marked, references);
	of[F_USUAL_UNHINTED] = of[F_USUAL_FORM] * of[F_NO_HINT];
	of[F_MARK_REFERS] = referring(&customs[TOPIC_MARK], marked);
	of[F_MARK_USUAL] =
		share_of(customs[TOPIC_MARK].referring + marked, references);
}

/* What else refers to the target. */
static void
weigh_standing(const Pairing *pairing, Features *features)
{
	float *of = features->of;
	const Custom *all = &pairing->customs[TOPIC_ALL];

	of[F_POPULAR] = on_log_scale(1 + all->agreeing);
	of[F_HUB] = share_of(all->agreeing, all->referring + FEW_REFERENCES);
	of[F_HUB_UNHINTED] = of[F_POPULAR] * of[F_NO_HINT];
	if (all->known_agreeing == 0)
		of[F_OVERLOOKED] = share_of(all->known, all->referring);

	/* A row has its author and its editor, and users have their settings. */
	if (of[F_TABLE_ACTOR])
		return;
	of[F_SIBLING] = Min(pairing->customs[TOPIC_TABLE].agreeing, 1);
	if (features->is_kin && of[F_MARKS_KEY] && !pairing->names_a_table &&
		!features->is_named && !column_is_own_key(pairing->source->facts))
		of[F_KIN_UNCLAIMED] = 1 - of[F_SIBLING];
	of[F_COPIED] = Min(pairing->key_referred, 1);
	of[F_REFERRED_BACK] = Min(pairing->referred_back, 1);
}

/* The columns that name people elect the table of users. */
static void
weigh_election(const Pairing *pairing, float *of)
{
	const NameReading *name = &pairing->source->name;
	float elected = agreeing(&pairing->customs[TOPIC_ACTORS]);

	if (name->is_actor)
		of[F_ACTOR_ELECTED] = elected;
	if (pairing->source_traits & TRAIT_STAMPED)
		of[F_STAMPED_ELECTED] = elected;
	if (name->is_agent && !pairing->names_a_table)
		of[F_AGENT_ELECTED] = elected;
}

void
weigh_customs(const Pairing *pairing, Features *features)
{
	weigh_namesakes(pairing, features->of);
	weigh_form(pairing, features->of);
	weigh_standing(pairing, features);
	weigh_election(pairing, features->of);
}
