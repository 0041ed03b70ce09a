/*
 * targets.c
 *		The tables and files that may hold a key, from the catalog's indexes.
 *
 * Only one part is searched for.  Nearly every file has the years of a key,
 * and it is cheaper to look for them among the columns of the few with its
 * places.
 *
 * Without a threshold, the index is asked for less and less, and only once the
 * better targets are used up.  So the many that share a stray value cost
 * nothing while there are enough good answers.
 */
#include "postgres.h"

#include <math.h>

#include "lib/pairingheap.h"

#include "catalog/store/id_map.h"
#include "catalog/search/targets.h"
#include "compat.h"

/* The index is asked for less than is needed, since it only estimates. */
#define INDEX_SLACK 0.5
#define ANY_VALUE 1e-9

/* A column that it did not find is taken to hold at most this much more. */
#define MISSED_BY 1.25

/* Far more columns hold a run of numbers or dates than as many words. */
#define RARITY_OF_WORDS 1000

/* The shares that a search without a threshold asks for, one after another. */
static const double rounds[] = {0.4, 0.05, 0};

/* A source that the index has found by one of its columns. */
typedef struct Lead
{
	pairingheap_node node;
	SourceId source;
	int64 column;
	double bound;
} Lead;

struct Targets
{
	const SourceKey *key;
	const KeyPart *rarest;
	TableSearch search;
	MemoryContext context;

	int round;		 /* the next */
	double unsought; /* the bound of what the index has yet to find */
	pairingheap *leads;
	HTAB *columns; /* the ids of those that it has found */
	HTAB *given;   /* the identities of sources */

	/* The share of the sampled rows that have the n commonest values. */
	double *commonest[FORMS];
};

static double
rarity_of(const KeyPart *part)
{
	const ColumnFacts *facts = &part->entry->facts;
	bool has_words = (facts->kind == KIND_TEXT && !facts->has_range) ||
					 facts->kind == KIND_UUID;
	double need = part->forms[FORM_EXACT].need;

	return (1 + (need > 0 ? need : 1) * facts->distinct) *
		   (has_words ? RARITY_OF_WORDS : 1);
}

const KeyPart *
rarest_part(const SourceKey *key)
{
	const KeyPart *rarest = &key->parts[0];

	for (int i = 1; i < key->part_count; i++)
		if (rarity_of(&key->parts[i]) > rarity_of(rarest))
			rarest = &key->parts[i];
	return rarest;
}

static int
compare_descending(const void *a, const void *b)
{
	return (*(const double *) a < *(const double *) b) -
		   (*(const double *) a > *(const double *) b);
}

static double *
shares_of_commonest(const SourceKey *key, const PartValues *values)
{
	double *shares = palloc0((values->hash_count + 1) * sizeof(double));

	for (int i = 0; i < key->sample_count; i++)
		shares[1 + values->places[i]] += (double) key->sample_rows[i];
	qsort(shares + 1, values->hash_count, sizeof(double), compare_descending);
	for (int i = 1; i <= values->hash_count; i++)
		shares[i] += shares[i - 1];
	for (int i = 1; i <= values->hash_count; i++)
		shares[i] /= shares[values->hash_count];
	return shares;
}

/* The most source rows that a share of the part's values can be in. */
static double
rows_with(const Targets *targets, double share)
{
	const SourceKey *key = targets->key;
	double rows = share;

	if (key->sample_count < key->count)
		share += SAMPLE_MARGIN;
	for (KeyForm form = 0; form < FORMS && key->sample_count > 0; form++)
		rows =
			Max(rows,
				targets->commonest[form][(int) ceil(
					Min(share, 1) * targets->rarest->forms[form].hash_count)]);
	return key->sample_count < key->count ? Min(rows + SAMPLE_MARGIN, 1)
										  : Min(rows, 1);
}

static int
compare_leads(const pairingheap_node *a, const pairingheap_node *b,
			  void *state)
{
	const Lead *first = pairingheap_const_container(Lead, node, a);
	const Lead *second = pairingheap_const_container(Lead, node, b);

	if (first->bound != second->bound)
		return first->bound > second->bound ? 1 : -1;
	return (first->column < second->column) - (first->column > second->column);
}

static void
take_hit(const Entry *column, void *state)
{
	Targets *targets = state;
	const SourceKey *key = targets->key;
	bool is_known;
	double meaning = 1;
	double most;
	Lead *lead;

	hash_search(targets->columns, &column->id, HASH_ENTER, &is_known);
	if (is_known || entry_same_source(column, key->whole))
		return;
	most = part_held(key, targets->rarest, column,
					 targets->search.is_open && key->part_count == 1 ? &meaning
																	 : NULL);
	if (most == 0 || meaning < CHANCE_MEANING)
		return;
	lead = MemoryContextAlloc(targets->context, sizeof(Lead));
	*lead =
		(Lead){.source = source_id(
				   column->source.relation,
				   MemoryContextStrdup(targets->context, column->table_name)),
			   .column = column->id,
			   .bound = Min(rows_with(targets, most), targets->unsought)};
	pairingheap_add(targets->leads, &lead->node);
}

static void
search_index(const SourceKey *key, const PartValues *values,
			 CatalogField field, double share, HitHandler handler, void *state)
{
	hits_find(key->catalog, field, values->seeker,
			  Max(Max(share, INDEX_SLACK * values->need), ANY_VALUE), handler,
			  state);
}

static bool
may_fold(const Entry *column)
{
	return column->facts.kind == KIND_TEXT ||
		   column->facts.kind == KIND_INTEGER;
}

/*
 * Text that folding leaves alone has no loose signature, only its exact one.
 */
void
part_hits_find(const SourceKey *key, const KeyPart *part, double share,
			   HitHandler handler, void *state)
{
	const PartValues *loose = &part->forms[FORM_LOOSE];

	search_index(key, &part->forms[FORM_EXACT], CAT_SIGNATURE, share, handler,
				 state);
	if (part->entry->loose != 0)
		search_index(key, loose, CAT_SIGNATURE, share, handler, state);
	if (may_fold(part->entry))
		search_index(key, loose, CAT_LOOSE_SIGNATURE, share, handler, state);
}

/* A window sees none of the values if it ends below the least hash. */
static void
search_unseen(Targets *targets, CatalogField field, KeyForm form)
{
	const Seeker *seeker = targets->rarest->forms[form].seeker;

	if (seeker->sketch.hashes.count > 0)
		hits_find_unseen(targets->key->catalog, field,
						 seeker->entry->facts.kind,
						 (double) (packed_hash(seeker->sketch.hashes, 0) + 1) /
							 (double) HASH_LIMIT,
						 take_hit, targets);
}

static void
search_round(Targets *targets)
{
	const Entry *rarest = targets->rarest->entry;
	double share = targets->search.is_open ? rounds[targets->round] : 0;

	/* Where one value is that much, there is nothing less to ask for. */
	if (share * rarest->facts.distinct <= 1)
		share = 0;
	part_hits_find(targets->key, targets->rarest, share, take_hit, targets);
	if (targets->round == 0 && targets->search.verify &&
		targets->key->read.rows != NULL)
	{
		search_unseen(targets, CAT_SIGNATURE, FORM_EXACT);
		if (rarest->loose != 0)
			search_unseen(targets, CAT_SIGNATURE, FORM_LOOSE);
		if (may_fold(rarest))
			search_unseen(targets, CAT_LOOSE_SIGNATURE, FORM_LOOSE);
	}
	targets->round++;
	targets->unsought = share > 0 ? rows_with(targets, MISSED_BY * share) : -1;
}

Targets *
targets_begin(const SourceKey *key, const TableSearch *search)
{
	Targets *targets = palloc(sizeof(Targets));

	*targets =
		(Targets){.key = key,
				  .rarest = rarest_part(key),
				  .search = *search,
				  .context = CurrentMemoryContext,
				  .unsought = 1,
				  .leads = pairingheap_allocate(compare_leads, NULL),
				  .columns = id_map_create("found columns", sizeof(int64)),
				  .given = id_map_create("given targets", sizeof(uint64))};
	for (KeyForm form = 0; form < FORMS; form++)
		targets->commonest[form] =
			shares_of_commonest(key, &targets->rarest->forms[form]);
	return targets;
}

static double
best_lead(const Targets *targets)
{
	return pairingheap_is_empty(targets->leads)
			   ? -1
			   : pairingheap_container(Lead, node,
									   pairingheap_first(targets->leads))
					 ->bound;
}

double
targets_bound(const Targets *targets)
{
	return Max(best_lead(targets), targets->unsought);
}

const Source *
targets_next(Targets *targets)
{
	const Lead *lead;
	uint64 identity;
	bool is_given;

	if (targets->unsought > best_lead(targets))
	{
		search_round(targets);
		return NULL;
	}
	lead = pairingheap_container(Lead, node,
								 pairingheap_remove_first(targets->leads));
	identity = source_identity(lead->source);
	hash_search(targets->given, &identity, HASH_ENTER, &is_given);
	return is_given ? NULL : source_load(targets->key->catalog, lead->source);
}
