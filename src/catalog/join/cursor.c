/*
 * cursor.c
 *		The rows of a join, one at a time, and the account of them.
 *
 * Each target is read first, and the source then streams past them.  So its
 * rows keep their order, and memory does not grow with them.  Where the target
 * is the larger, a first pass over the source notes which keys are worth
 * keeping.
 */
#include "postgres.h"

#include "miscadmin.h"
#include "utils/memutils.h"

#include "catalog/join/cursor.h"
#include "signature/hash.h"

/* Unless they are to be listed, so many fuzzy answers are remembered. */
#define MAX_REMEMBERED 250000

#define ROWS_BETWEEN_CHECKS 1024

/* Where a cursor is in one step. */
typedef struct StepState
{
	JoinStep *step;
	MemoryContext row; /* holds `added` */
	AddedRow added;
	const TargetKey *key;	/* or NULL, for a row of NULLs */
	const StashedRow *more; /* unless this was the key's last row */

	Account account;
	HashMap *inexact;
	int remembered;
} StepState;

struct JoinCursor
{
	RowScan base;
	JoinPlan *join;
	MemoryContext context;
	MemoryContext reading;
	MemoryContext row;
	RowScan *scan;
	StringInfoData buffer;
	bool lists;
	bool is_done;
	int step_count;
	StepState steps[FLEXIBLE_ARRAY_MEMBER];
};

/* NULL for a column of the source. */
static const StepState *
state_of_column(const JoinCursor *cursor, int column)
{
	for (int i = cursor->step_count - 1; i >= 0; i--)
		if (column >= cursor->steps[i].step->first_column)
			return &cursor->steps[i];
	return NULL;
}

static bool
scan_next(RowScan *scan)
{
	return cursor_next((JoinCursor *) scan);
}

/* An added cell has only the form that its step gives. */
static NullableDatum
scan_cell(RowScan *scan, int column, bool clean)
{
	const JoinCursor *cursor = (JoinCursor *) scan;
	const StepState *state = state_of_column(cursor, column);

	if (state == NULL)
		return cursor->scan->cell(cursor->scan, column, clean);
	return state->key != NULL
			   ? state->added.cells[column - state->step->first_column]
			   : (NullableDatum){.isnull = true};
}

static KeyText
scan_key(RowScan *scan, int column)
{
	const JoinCursor *cursor = (JoinCursor *) scan;
	const StepState *state = state_of_column(cursor, column);

	if (state == NULL)
		return cursor->scan->key(cursor->scan, column);
	return state->key != NULL
			   ? state->added.keys[column - state->step->first_column]
			   : (KeyText){0};
}

static void
scan_end(RowScan *scan)
{
	cursor_close((JoinCursor *) scan);
}

static JoinCursor *
open_through(JoinPlan *join, int step_count, ScanNeeds needs)
{
	JoinCursor *cursor =
		palloc0(offsetof(JoinCursor, steps) + step_count * sizeof(StepState));
	Bitmapset *key_places = bms_copy(needs.keys);
	Bitmapset *cell_places = bms_copy(needs.cells);
	MemoryContext caller = CurrentMemoryContext;

	cursor->base = (RowScan){scan_next, scan_cell, scan_key, scan_end};
	cursor->join = join;
	cursor->context = caller;
	cursor->reading = AllocSetContextCreate(caller, "lshensemble join scan",
											ALLOCSET_DEFAULT_SIZES);
	cursor->row = AllocSetContextCreate(cursor->reading, "lshensemble row",
										ALLOCSET_DEFAULT_SIZES);
	cursor->step_count = step_count;
	initStringInfo(&cursor->buffer);
	for (int i = 0; i < step_count; i++)
	{
		JoinStep *step = list_nth(join->steps, i);

		cursor->steps[i] = (StepState){
			.step = step,
			.row = AllocSetContextCreate(cursor->reading, "lshensemble row",
										 ALLOCSET_DEFAULT_SIZES),
			.added = {palloc(step->column_count * sizeof(NullableDatum)),
					  palloc(step->column_count * sizeof(KeyText))},
			.inexact = map_begin()};
	}

	/* That of the step after them too, for which a pass may be made. */
	for (int i = 0; i < Min(step_count + 1, list_length(join->steps)); i++)
	{
		const JoinStep *step = list_nth(join->steps, i);

		for (int part = 0; part < step->part_count; part++)
		{
			key_places = bms_add_member(key_places, step->key[part].from);
			if (step->key[part].as_written)
				cell_places =
					bms_add_member(cell_places, step->key[part].from);
		}
	}

	MemoryContextSwitchTo(cursor->reading);
	cursor->scan =
		shape_scan(join->shape, &(ScanNeeds){cell_places, key_places});
	MemoryContextSwitchTo(caller);
	return cursor;
}

static KeyText
key_for(JoinCursor *cursor, const JoinStep *step)
{
	KeyText parts[INDEX_MAX_KEYS];

	for (int i = 0; i < step->part_count; i++)
		parts[i] = column_key(&cursor->base, &cursor->join->columns,
							  step->key[i].from, step->key[i].as_written);
	return key_of_parts(&cursor->buffer, parts, step->part_count);
}

/* Gives each key that will reach a step to its lookup. */
static void
preview_keys(JoinPlan *join, int number, void (*note)(Lookup *, KeyText))
{
	const JoinStep *step = list_nth(join->steps, number);
	JoinCursor *cursor = open_through(join, number, (ScanNeeds){0});
	MemoryContext caller = MemoryContextSwitchTo(cursor->row);

	while (cursor_next(cursor))
		note(step->lookup, key_for(cursor, step));
	MemoryContextSwitchTo(caller);
	cursor_close(cursor);
}

static void
note_in_source(Lookup *lookup, KeyText key)
{
	if (key.text != NULL)
		keys_note_source(lookup->keys, key);
}

static void
begin_lookup(JoinPlan *join, JoinStep *step)
{
	MemoryContext caller = MemoryContextSwitchTo(GetMemoryChunkContext(join));

	step->lookup = lookup_begin(join, step);
	MemoryContextSwitchTo(caller);
}

static JoinCursor *
open_all(JoinPlan *join, ScanNeeds needs)
{
	for (int i = 0; i < list_length(join->steps); i++)
	{
		JoinStep *step = list_nth(join->steps, i);

		if (step->lookup != NULL)
			continue;
		begin_lookup(join, step);
		if (step->last_tier != TIER_FUZZY &&
			source_row_count(join->source) <= source_row_count(step->target))
			preview_keys(join, i, lookup_want);
		lookup_load(step->lookup, join, step);
		if (step->last_tier == TIER_FUZZY)
			preview_keys(join, i, note_in_source);
	}
	return open_through(join, list_length(join->steps), needs);
}

RowScan *
join_scan(JoinPlan *join, ScanNeeds needs)
{
	return &open_all(join, needs)->base;
}

JoinCursor *
cursor_open(JoinPlan *join)
{
	const JoinStep *first = linitial(join->steps);
	Bitmapset *cells = NULL;
	JoinCursor *cursor;

	if (join->gives_cells)
		cells = bms_add_range(NULL, 0, join->shape->column_count - 1);
	for (int i = 0; join->lists_unmatched && i < first->part_count; i++)
		cells = bms_add_member(cells, first->key[i].from);
	cursor = open_all(join, (ScanNeeds){.cells = cells});
	cursor->lists = join->lists_unmatched;
	return cursor;
}

NullableDatum
cursor_cell(JoinCursor *cursor, int column)
{
	return scan_cell(&cursor->base, column, cursor->join->is_clean);
}

static char *
key_as_written(JoinCursor *cursor, const JoinStep *step)
{
	StringInfo text = makeStringInfo();
	bool is_blank = true;

	for (int i = 0; i < step->part_count; i++)
	{
		int column = step->key[i].from;
		const char *cell =
			cell_shown(cursor_cell(cursor, column),
					   cursor->join->columns.items[column].cell.type);

		is_blank &= cell == NULL;
		appendStringInfo(text, "%s%s", i > 0 ? ", " : "",
						 cell != NULL ? cell : "");
	}
	return is_blank ? NULL : text->data;
}

static InexactKey *
recall(StepState *state, KeyText text)
{
	InexactKey *known =
		map_get(state->inexact, signature_hash(text.text, text.length));

	while (known != NULL && !(key_texts_equal(known->text, text) &&
							  known->text.unit == text.unit))
		known = known->same_hash;
	return known;
}

static void
remember(JoinCursor *cursor, StepState *state, KeyText text, KeyMatch match)
{
	const char *written =
		cursor->lists ? key_as_written(cursor, state->step) : NULL;
	void **chain =
		map_place(state->inexact, signature_hash(text.text, text.length));
	MemoryContext caller = MemoryContextSwitchTo(cursor->context);
	InexactKey *known = palloc(sizeof(InexactKey) + text.length);

	*known = (InexactKey){.same_hash = *chain,
						  .text = {memcpy(known + 1, text.text, text.length),
								   text.length, text.unit},
						  .match = match,
						  .written = written != NULL ? pstrdup(written) : NULL,
						  .row_count = 1};
	*chain = known;
	if (cursor->lists)
		state->account.inexact = lappend(state->account.inexact, known);
	MemoryContextSwitchTo(caller);
	if (++state->remembered % ROWS_BETWEEN_CHECKS == 0)
		keys_check_memory(cursor->context);
}

/*
 * A view or another database may give a key that the first pass did not.  The
 * target is then read again, for all keys.  Listed keys refer to the earlier
 * lookup, so its memory stays.
 */
static KeyMatch
match_key(JoinCursor *cursor, JoinStep *step, KeyText text)
{
	if (!lookup_wants(step->lookup, text))
	{
		if (step->lookup->stash != NULL)
			stash_end(step->lookup->stash);
		begin_lookup(cursor->join, step);
		lookup_load(step->lookup, cursor->join, step);
	}
	return keys_match(step->lookup->keys, text, cursor->lists);
}

/*
 * A key that lacks a part is listed by how it is written.  That has no zero
 * byte, so it is taken for no whole key.
 */
static KeyMatch
match_row(JoinCursor *cursor, StepState *state)
{
	const JoinStep *step = state->step;
	KeyText text = key_for(cursor, step);
	bool is_whole = text.text != NULL;
	KeyMatch match = {TIER_UNMATCHED, NULL};
	InexactKey *known;

	if (!is_whole && !cursor->lists)
		return match;
	if (!is_whole)
	{
		const char *written = key_as_written(cursor, step);

		text = written != NULL ? key_text(written, (int) strlen(written))
							   : key_text("", 0);
	}
	if (state->remembered > 0 && (known = recall(state, text)) != NULL)
	{
		known->row_count++;

		/* A loose match may be in a lookup that has since been replaced. */
		return is_whole && known->match.tier == TIER_LOOSE
				   ? keys_match(step->lookup->keys, text, false)
				   : known->match;
	}
	if (is_whole)
		match = match_key(cursor, state->step, text);
	if (match.tier != TIER_EXACT &&
		(cursor->lists || (step->last_tier == TIER_FUZZY &&
						   state->remembered < MAX_REMEMBERED)))
		remember(cursor, state, text, match);
	return match;
}

/*
 * Finds the first row that a step adds to the row so far.  False drops that.
 */
static bool
enter_step(JoinCursor *cursor, StepState *state)
{
	const JoinStep *step = state->step;
	KeyMatch match;

	MemoryContextReset(state->row);
	MemoryContextSwitchTo(state->row);
	match = match_row(cursor, state);
	state->account.rows[match.tier]++;
	state->key = NULL;
	state->more = NULL;
	if (match.tier > TIER_FUZZY)
		return !step->is_inner;

	state->key = match.key;
	match.key->is_matched = true;
	if (match.key->row_count > 1 && step->aggregation == AGGREGATE_NONE)
	{
		state->account.repeated_rows++;
		state->account.copies += match.key->row_count;
	}
	state->more = lookup_row(step->lookup, state->key, NULL, &state->added);
	return true;
}

/*
 * Moves the last step before `level` that has another row, or else the source.
 * Returns the first step that has to be entered anew, or -1 at the end.
 */
static int
advance(JoinCursor *cursor, int level)
{
	CHECK_FOR_INTERRUPTS();
	for (; level > 0; level--)
	{
		StepState *state = &cursor->steps[level - 1];

		if (state->more == NULL)
			continue;
		MemoryContextReset(state->row);
		MemoryContextSwitchTo(state->row);
		state->more = lookup_row(state->step->lookup, state->key, state->more,
								 &state->added);
		return level;
	}
	MemoryContextReset(cursor->row);
	cursor->is_done = cursor->is_done || !cursor->scan->next(cursor->scan);
	return cursor->is_done ? -1 : 0;
}

bool
cursor_next(JoinCursor *cursor)
{
	MemoryContext caller = CurrentMemoryContext;
	int level = advance(cursor, cursor->step_count);

	while (level >= 0 && level < cursor->step_count)
		level = enter_step(cursor, &cursor->steps[level])
					? level + 1
					: advance(cursor, level);
	MemoryContextSwitchTo(caller);
	return level >= 0;
}

const Account *
cursor_account(const JoinCursor *cursor, int step)
{
	return &cursor->steps[step].account;
}

void
cursor_close(JoinCursor *cursor)
{
	if (cursor->scan == NULL)
		return;
	cursor->scan->end(cursor->scan);
	cursor->scan = NULL;
	MemoryContextDelete(cursor->reading);
}

const Account *
join_account(JoinPlan *join)
{
	JoinCursor *cursor = cursor_open(join);

	while (cursor_next(cursor))
		continue;
	cursor_close(cursor);
	return cursor_account(cursor, 0);
}

void
join_end(JoinPlan *join)
{
	ListCell *cell;

	foreach(cell, join->steps)
	{
		JoinStep *step = lfirst(cell);

		if (step->lookup != NULL)
			lookup_end(step->lookup);
		step->lookup = NULL;
	}
}
