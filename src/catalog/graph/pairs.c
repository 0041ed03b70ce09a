/*
 * pairs.c
 *		The few targets that are worth comparing with each column.
 *
 * Small integers lie in every serial key, and a code may stand in every file,
 * so the pairs that reach a threshold can number columns times columns.  None
 * of them are listed.  Each source seeks a few of its hashes and the keys of
 * its name, each target offers those that it has, and one sort brings them
 * together in buckets, largest column first.  There a source takes a handful
 * of the targets before it: those nearest in size, which it fills best, and
 * the largest, which its like will have in common.
 */
#include "postgres.h"

#include <math.h>

#include "access/detoast.h"
#include "common/hashfn.h"
#include "lib/qunique.h"
#include "port/pg_bitutils.h"
#include "utils/memutils.h"

#include "catalog/graph/bins.h"
#include "catalog/graph/keys.h"
#include "catalog/graph/pairs.h"
#include "catalog/graph/siblings.h"
#include "catalog/match/hits.h"
#include "compat.h"
#include "signature/format.h"

/* If a target holds half of a source, it has one of so many hashes. */
#define HASHES_SOUGHT 4
#define HASHES_SOUGHT_LOOSELY 8
#define LOOSE_THRESHOLD 0.75

/* A name that fits more targets than this says nothing. */
#define MAX_NAMESAKES 24

/* With so many, it is not even asked how many are large enough. */
#define HOPELESS_CROWD (2 * MAX_NAMESAKES)

/* A tiny column is tried against huge keys only if few could hold it. */
#define MAX_UNSEEN_KEYS 10
#define UNSEEN_KEYS_EXAMINED 256

#define FILTER_BITS_PER_NODE 128
#define SPACE_SHIFT 60
#define MAX_LARGEST 2

/* Those of a column and of its table, in its schema and in all. */
#define MAX_NAMES_OFFERED (2 * (3 * MAX_STEM_KEYS + 1))

/* Sources meet only the targets of their own space. */
typedef enum Space
{
	SPACE_KEY_VALUES,
	SPACE_KEY_NAMES,
	SPACE_PART_VALUES,
	SPACE_PART_NAMES,
	SPACE_LABELS
} Space;

static const struct
{
	NodeFlag targets;
	int origins;
	int nearest;
	int largest;
} spaces[] = {[SPACE_KEY_VALUES] = {NODE_KEY, PAIR_BY_VALUE, 8, MAX_LARGEST},
			  [SPACE_KEY_NAMES] = {NODE_KEY, PAIR_BY_NAME, MAX_NAMESAKES, 0},
			  [SPACE_PART_VALUES] = {NODE_PART, PAIR_OF_PART, 4, MAX_LARGEST},
			  [SPACE_PART_NAMES] = {NODE_PART, PAIR_OF_PART, MAX_NAMESAKES, 0},
			  [SPACE_LABELS] = {NODE_LABEL, PAIR_OF_LABELS, 3, 1}};

/* A key whose signature sees only a small share of its values. */
typedef struct UnseenKey
{
	int32 node;
	double window;
	ColumnFacts facts; /* without the names */
} UnseenKey;

typedef struct Proposer
{
	Graph *graph;
	PairQueue *queue;
	Bins *postings;
	int bin_count;
	bool has_parts;

	/* A bit for each key that is sought, so that few others are offered. */
	uint8 *filter;
	uint64 filter_mask;

	/* For each byte of it, the targets that offer such a name. */
	uint8 *namesakes;

	/* Those that see least, in that order. */
	int unseen_count;
	UnseenKey unseen[UNSEEN_KEYS_EXAMINED];
} Proposer;

/* The targets so far of the bucket that is being read. */
typedef struct Bucket
{
	int64 key;
	int count;
	int32 nearest[MAX_NAMESAKES];
	int32 largest[MAX_LARGEST];
	int32 nearest_unique;
} Bucket;

/*
 * A posting's key is its bucket, then larger columns first, and of one size
 * the targets first.  Ties keep the order of their nodes.
 */
#define SIZE_BITS 15
#define BUCKET_SHIFT (SIZE_BITS + 1)
#define HASH_MASK ((UINT64CONST(1) << (SPACE_SHIFT - BUCKET_SHIFT)) - 1)
#define SIZE_STEPS_PER_DOUBLING 512

static int64
bucket_of(Space space, uint64 hash)
{
	return (int64) ((uint64) space << (SPACE_SHIFT - BUCKET_SHIFT) |
					(hash & HASH_MASK));
}

static Space
space_of(int64 bucket)
{
	return (Space) (bucket >> (SPACE_SHIFT - BUCKET_SHIFT));
}

static bool
is_of_names(Space space)
{
	return spaces[space].largest == 0;
}

static uint64
filter_place(const Proposer *proposer, int64 bucket)
{
	return ((uint64) bucket + (uint64) space_of(bucket) * 0x9E3779B9) &
		   proposer->filter_mask;
}

static uint8 *
namesakes_in(const Proposer *proposer, int64 bucket)
{
	return &proposer
				->namesakes[filter_place(proposer, bucket) / BITS_PER_BYTE];
}

static void
post(Proposer *proposer, int64 bucket, double size, bool seeks, int32 node,
	 bool is_unique)
{
	int64 steps = (int64) (log2(Min(Max(size, 1), PG_INT32_MAX)) *
						   SIZE_STEPS_PER_DOUBLING);
	int64 smallness = (1 << SIZE_BITS) - 1 - steps;

	bins_put(proposer->postings, (int) (bucket % proposer->bin_count),
			 (BinItem){bucket << BUCKET_SHIFT | smallness << 1 | seeks,
					   (uint64) node << 1 | is_unique});
}

/* Asks for the targets that have the hash and at least `size` values. */
static void
seek(Proposer *proposer, Space space, uint64 hash, double size, int32 node)
{
	int64 bucket = bucket_of(space, hash);
	uint64 place = filter_place(proposer, bucket);

	if (is_of_names(space) &&
		(*namesakes_in(proposer, bucket) == 0 ||
		 *namesakes_in(proposer, bucket) == HOPELESS_CROWD))
		return;
	proposer->filter[place / BITS_PER_BYTE] |= 1 << place % BITS_PER_BYTE;
	post(proposer, bucket, size, true, node, false);
}

static inline void
offer(Proposer *proposer, Space space, uint64 hash, const ColumnFacts *facts,
	  int32 node)
{
	int64 bucket = bucket_of(space, hash);
	uint64 place = filter_place(proposer, bucket);

	if (proposer->filter[place / BITS_PER_BYTE] >> place % BITS_PER_BYTE & 1)
		post(proposer, bucket, facts->distinct, false, node, facts->is_unique);
}

/* With orphans, placeholders and errors, a source can outnumber its target. */
static double
least_target_size(double admission, const ColumnFacts *source)
{
	return 0.9 * admission * (source->distinct - PLACEHOLDERS);
}

static void
seek_values(Proposer *proposer, const Entry *entry, int32 node)
{
	const Graph *graph = proposer->graph;
	int flags = graph->nodes[node].flags;
	int wanted = graph->options.threshold < LOOSE_THRESHOLD
					 ? HASHES_SOUGHT_LOOSELY
					 : HASHES_SOUGHT;
	const struct varlena *head = PG_DETOAST_DATUM_SLICE(
		entry->signature, 0, packed_length(wanted + PLACEHOLDERS));
	PackedHashes hashes =
		packed_hashes((const uint8 *) VARDATA(head),
					  (Max(VARSIZE(head) - VARHDRSZ, PACKED_HEADER_BYTES) -
					   PACKED_HEADER_BYTES) /
						  PACKED_HASH_BYTES);

	for (uint32 i = 0, sought = 0; i < hashes.count && (int) sought < wanted;
		 i++)
	{
		uint64 hash = packed_hash(hashes, i);

		/*
		 * Half look from its own size up, and half from the least that fits.
		 */
		double size =
			sought % 2 == 0 && hashes.count > PLACEHOLDERS + 1
				? entry->facts.distinct
				: least_target_size(graph_admission(graph), &entry->facts);

		if (hash_is_placeholder(hash))
			continue;
		sought++;
		if (flags & NODE_REFERRER)
			seek(proposer, SPACE_KEY_VALUES, hash, size, node);
		if (flags & NODE_LABEL)
			seek(proposer, SPACE_LABELS, hash, size, node);
		if (flags & NODE_REFERRER && !entry->facts.is_untyped &&
			proposer->has_parts)
			seek(proposer, SPACE_PART_VALUES, hash, size, node);
	}
}

/* A word that too many targets have may still be rare in one schema. */
static int
scope_keys(const Proposer *proposer, const Entry *entry, uint64 *keys,
		   int count)
{
	uint64 schema;

	if (!proposer->graph->has_schemas)
		return count;
	schema = entry_place(entry);
	for (int i = 0; i < count; i++)
		keys[count + i] = hash_combine64(keys[i], schema);
	return 2 * count;
}

static void
seek_names(Proposer *proposer, const Entry *entry, int32 node)
{
	const Graph *graph = proposer->graph;
	const ColumnFacts *facts = &entry->facts;
	double size = least_target_size(graph_dirty_admission(graph), facts);
	int traits = graph->nodes[node].traits;
	uint64 keys[MAX_NAMES_OFFERED];
	const char *stem =
		facts->stem[0] != '\0' ? facts->stem : facts->table_stem;
	NameReading name;

	/* The very name of a table is short for no other. */
	int count = stem_keys_sought(stem, !graph_names_table(graph, stem), keys);

	name_read(entry->column_name, &name);
	if (name.marks_key || kind_is_number(facts->kind) || facts->is_unique ||
		traits & (TRAIT_PART | TRAIT_LEFT | TRAIT_RIGHT) ||
		stem_is_generic(stem_last_word(stem)))
		count +=
			stem_keys_of_kin(facts->stem, facts->table_stem, keys + count);
	if (name.is_actor || name.is_agent || traits & TRAIT_STAMPED)
		keys[count++] = stem_key_of_people();
	count = scope_keys(proposer, entry, keys, count);
	for (int i = 0; i < count; i++)
	{
		seek(proposer, SPACE_KEY_NAMES, keys[i], size, node);
		seek(proposer, SPACE_PART_NAMES, keys[i], size, node);
	}
}

static int
compare_keys(const void *a, const void *b)
{
	return (*(const uint64 *) a > *(const uint64 *) b) -
		   (*(const uint64 *) a < *(const uint64 *) b);
}

/* The last word of blog_post_user does not make it a table of people. */
static bool
holds_people(const Graph *graph, const ColumnFacts *key, int32 node)
{
	int traits = graph->nodes[node].traits;

	return traits & TRAIT_LOGIN ||
		   (!(traits & TRAIT_LINK) && stem_is_people(key->table_stem) &&
			strchr(key->table_stem, ' ') == strrchr(key->table_stem, ' '));
}

/* A column that is unique by accident does not stand for its table. */
static int
names_offered(const Proposer *proposer, Space space, const Entry *entry,
			  int32 node, uint64 *keys)
{
	const ColumnFacts *facts = &entry->facts;
	int count = stem_keys_offered(facts->stem, keys);

	if (space == SPACE_PART_NAMES || facts->key != KEY_NONE ||
		facts->named_as_key || stem_is_generic(facts->stem))
	{
		count += stem_keys_offered(facts->table_stem, keys + count);
		count += stem_keys_of_table(
			facts->table_stem,
			graph_table_prefix(proposer->graph, facts->table_stem),
			space == SPACE_KEY_NAMES &&
				graph_children(proposer->graph, facts->table_stem) > 1,
			keys + count);
	}
	if (column_is_own_key(facts) && holds_people(proposer->graph, facts, node))
		keys[count++] = stem_key_of_people();
	qsort(keys, count, sizeof(uint64), compare_keys);
	count = (int) qunique(keys, count, sizeof(uint64), compare_keys);
	return scope_keys(proposer, entry, keys, count);
}

static void
offer_names(Proposer *proposer, Space space, const Entry *entry, int32 node)
{
	uint64 keys[MAX_NAMES_OFFERED];
	int count = names_offered(proposer, space, entry, node, keys);

	for (int i = 0; i < count; i++)
		offer(proposer, space, keys[i], &entry->facts, node);
}

static void
count_names(Proposer *proposer, Space space, const Entry *entry, int32 node)
{
	uint64 keys[MAX_NAMES_OFFERED];
	int count = names_offered(proposer, space, entry, node, keys);

	for (int i = 0; i < count; i++)
	{
		uint8 *namesakes = namesakes_in(proposer, bucket_of(space, keys[i]));

		*namesakes += *namesakes < HOPELESS_CROWD;
	}
}

static void
note_unseen(Proposer *proposer, const Entry *entry, int32 node, double window)
{
	int place = Min(proposer->unseen_count, UNSEEN_KEYS_EXAMINED - 1);

	if (proposer->unseen_count > place &&
		proposer->unseen[place].window <= window)
		return;
	proposer->unseen_count = place + 1;
	for (; place > 0 && proposer->unseen[place - 1].window > window; place--)
		proposer->unseen[place] = proposer->unseen[place - 1];
	proposer->unseen[place] = (UnseenKey){node, window, entry->facts};
}

static void
offer_all(Proposer *proposer, const Entry *entry, int32 node)
{
	int flags = proposer->graph->nodes[node].flags;
	Sketch sketch =
		entry->signature != 0 ? sketch_open(entry->signature) : (Sketch){0};

	for (Space space = 0; space < lengthof(spaces); space++)
	{
		if (!(flags & spaces[space].targets))
			continue;
		if (is_of_names(space))
			offer_names(proposer, space, entry, node);
		else
			for (uint32 i = 0; i < sketch.hashes.count; i++)
				offer(proposer, space, packed_hash(sketch.hashes, i),
					  &entry->facts, node);
	}
	if (flags & NODE_KEY && entry->facts.key != KEY_NONE &&
		entry->signature != 0 && sketch.head.theta < HASH_LIMIT &&
		proposer->graph->options.verify)
		note_unseen(proposer, entry, node,
					(double) sketch.head.theta / (double) HASH_LIMIT);
}

static void
pair_unseen(Proposer *proposer, const Entry *entry, int32 node)
{
	int32 found[MAX_UNSEEN_KEYS];
	int count = 0;

	for (int i = 0; entry->signature != 0 && i < proposer->unseen_count; i++)
	{
		const UnseenKey *key = &proposer->unseen[i];

		if (key->window * entry->facts.distinct >= MIN_VALUES_SEEN)
			break;
		if (key->facts.kind != entry->facts.kind ||
			!may_lie_within(&entry->facts, &key->facts))
			continue;
		if (count == MAX_UNSEEN_KEYS)
			return;
		found[count++] = key->node;
	}
	for (int i = 0; i < count; i++)
		queue_put(proposer->queue, node, found[i], PAIR_BY_VALUE);
}

/* A hierarchy's link names no table, and its values choose none. */
static void
pair_with_own_key(Proposer *proposer, Entry *const *entries, int32 first,
				  int count)
{
	const GraphNode *nodes = proposer->graph->nodes + first;

	for (int key = 0; key < count; key++)
	{
		if (!(nodes[key].flags & NODE_KEY) ||
			!column_is_own_key(&entries[key]->facts))
			continue;
		for (int i = 0; i < count; i++)
			if (i != key && nodes[i].flags & NODE_REFERRER &&
				entries[i]->facts.kind == entries[key]->facts.kind)
				queue_put(proposer->queue, first + i, first + key,
						  PAIR_BY_VALUE);
	}
}

/* Does, at a table's first node, what takes all of its columns. */
static void
prepare_table(Proposer *proposer, const Entry *entry, int32 first)
{
	Graph *graph = proposer->graph;
	Entry **entries;
	int count;

	if (entry->facts.is_untyped)
		return;
	entries = table_entries(graph, first);
	count = graph_source_end(graph, first) - first;
	if (!graph->options.for_families)
		keys_mark_parts(graph, first, entries);
	for (int i = 0; i < count; i++)
		graph_review_node(graph, first + i, entries[i]);
	siblings_compare(graph, first, entries);
	pair_with_own_key(proposer, entries, first, count);
	for (int i = 0; i < count; i++)
	{
		if (graph->nodes[first + i].flags & NODE_KEY)
			count_names(proposer, SPACE_KEY_NAMES, entries[i], first + i);
		if (graph->nodes[first + i].flags & NODE_PART)
		{
			count_names(proposer, SPACE_PART_NAMES, entries[i], first + i);
			proposer->has_parts = true;
		}
	}
}

static void
seek_all(Proposer *proposer, const Entry *entry, int32 node)
{
	if (entry->signature != 0)
		seek_values(proposer, entry, node);
	if (proposer->graph->nodes[node].flags & NODE_REFERRER &&
		!entry->facts.is_untyped)
		seek_names(proposer, entry, node);
}

/*
 * Visits the nodes that have one of the flags, or for none each source's
 * first.
 */
static void
visit(Proposer *proposer, int flags,
	  void (*visitor)(Proposer *proposer, const Entry *entry, int32 node))
{
	Graph *graph = proposer->graph;
	MemoryContext scratch = AllocSetContextCreate(
		CurrentMemoryContext, "graph node", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);

	for (int32 node = 0; node < graph->count; node++)
	{
		if (flags != 0 ? !(graph->nodes[node].flags & flags)
					   : graph->nodes[node].first != node)
			continue;
		visitor(proposer, graph_entry(graph, node), node);
		MemoryContextReset(scratch);
	}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}

static void
pair_if_other(Proposer *proposer, int32 source, int32 target, int origins)
{
	if (source != target && target != NO_NODE)
		queue_put(proposer->queue, source, target, origins);
}

static void
meet(Proposer *proposer, const Bucket *bucket, int32 source)
{
	Space space = space_of(bucket->key);
	int origins = spaces[space].origins;
	int nearest = spaces[space].nearest;

	if (is_of_names(space) && bucket->count > nearest)
		return;
	for (int i = 0; i < Min(bucket->count, nearest); i++)
		pair_if_other(proposer, source, bucket->nearest[i], origins);
	for (int i = 0; i < Min(bucket->count - nearest, spaces[space].largest);
		 i++)
		pair_if_other(proposer, source, bucket->largest[i], origins);
	if (space == SPACE_LABELS && bucket->count > nearest)
		pair_if_other(proposer, source, bucket->nearest_unique, origins);
}

static void
read_buckets(Proposer *proposer)
{
	Bucket bucket = {.key = -1};
	const BinItem *posting;

	while ((posting = bins_next(proposer->postings)) != NULL)
	{
		int64 key = (int64) (posting->key >> BUCKET_SHIFT);
		int32 node = (int32) (posting->value >> 1);

		if (key != bucket.key)
			bucket = (Bucket){.key = key, .nearest_unique = NO_NODE};
		if (posting->key & 1)
		{
			meet(proposer, &bucket, node);
			continue;
		}
		if (bucket.count < MAX_LARGEST)
			bucket.largest[bucket.count] = node;
		if (posting->value & 1)
			bucket.nearest_unique = node;
		bucket.nearest[bucket.count++ % spaces[space_of(key)].nearest] = node;
	}
}

PairQueue *
pairs_propose(Graph *graph)
{
	Proposer *proposer = palloc0(sizeof(Proposer));
	uint64 bits = Min((uint64) (graph->count + 1) * FILTER_BITS_PER_NODE,
					  (uint64) Min(graph->kilobytes / 2, 256 * 1024) * 1024 *
						  BITS_PER_BYTE);
	PairQueue *queue = queue_begin(graph);

	proposer->graph = graph;
	proposer->queue = queue;
	proposer->filter_mask = pg_prevpower2_64(bits) - 1;
	proposer->filter = palloc0((proposer->filter_mask + 1) / BITS_PER_BYTE);
	proposer->namesakes = palloc0((proposer->filter_mask + 1) / BITS_PER_BYTE);
	proposer->bin_count = bins_for_nodes(graph->count);
	proposer->postings =
		bins_begin(proposer->bin_count, graph->sort_kilobytes);

	visit(proposer, 0, prepare_table);
	visit(proposer, NODE_REFERRER | NODE_LABEL, seek_all);
	pfree(proposer->namesakes);
	visit(proposer, NODE_KEY | NODE_PART | NODE_LABEL, offer_all);
	if (proposer->unseen_count > 0)
		visit(proposer, NODE_REFERRER, pair_unseen);
	pfree(proposer->filter);
	read_buckets(proposer);
	bins_end(proposer->postings);
	pfree(proposer);
	return queue;
}
