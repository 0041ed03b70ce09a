/*
 * conventions.c
 *		How this database names its references, and where each name leads.
 *
 * created_by in sixty tables is one question.  Each column's guess is a vote
 * in the groups of columns that it is like, with the weight of its chance, and
 * a declared or confirmed key is a sure vote.  When a column is then judged,
 * the votes of the others are features of each of its targets.
 *
 * A group lies within one schema or folder.  In a vast catalog the tallies run
 * out: no new group is then begun, and its columns are judged alone.
 */
#include "postgres.h"

#include "common/hashfn.h"

#include "catalog/graph/conventions.h"

/* These take 40 MB.  No setting limits them, or answers would depend on it. */
#define MAX_TALLIES 900000

/* Fewer votes than this suggest no target. */
#define LEAST_VOTES 0.3

/* Of a group, or of a group and one target. */
typedef struct Votes
{
	uint64 key;
	float votes;
	float known;

	/* Of a group alone. */
	float columns;
	float most;
	int32 leader;

	/* Of a target alone. */
	float refuting;
	float rejected;
	char status;
} Votes;

static inline uint32
hash_of_key(uint64 key)
{
	return murmurhash32((uint32) (key ^ key >> 32));
}

#define SH_PREFIX votes
#define SH_ELEMENT_TYPE Votes
#define SH_KEY_TYPE uint64
#define SH_KEY key
#define SH_HASH_KEY(table, key) hash_of_key(key)
#define SH_EQUAL(table, a, b) ((a) == (b))
#define SH_SCOPE static inline
#define SH_DECLARE
#define SH_DEFINE
#include "lib/simplehash.h"

static uint64
group_of(uint64 seed, const char *text, size_t length)
{
	return length == 0
			   ? 0
			   : hash_bytes_extended((const uint8 *) text, (int) length, seed);
}

static uint64
table_group(int32 first)
{
	return hash_bytes_uint32_extended(first, TOPIC_TABLE);
}

/* A table's own key is like other tables' own keys, and like nothing else. */
Likes
likes_of(const Graph *graph, int32 node, const Entry *entry)
{
	const ColumnFacts *facts = &entry->facts;
	uint64 place = entry_place(entry);
	uint64 seed = hash_combine64(place, (uint64) TOPICS *
											(2 * kind_is_number(facts->kind) +
											 column_is_own_key(facts)));
	Likes likes = {.node = node};
	uint64 *groups = likes.groups;
	const char *lead;
	const char *head;
	NameReading name;

	name_read(entry->column_name, &name);
	head = stem_last_word(name.stem);
	lead = name.stem;
	if (graph->nodes[node].traits & TRAIT_PREFIXED && head != lead)
		lead = strchr(lead, ' ') + 1;
	groups[TOPIC_NAME] =
		hash_combine64(group_of(seed, lead, strlen(lead)),
					   group_of(seed, name.ending, strlen(name.ending) + 1));
	groups[TOPIC_HEAD] = group_of(seed + TOPIC_HEAD, head, strlen(head));
	groups[TOPIC_LEAD] = group_of(seed + TOPIC_LEAD, lead, strcspn(lead, " "));
	groups[TOPIC_OPENING] =
		group_of(seed + TOPIC_OPENING, name.opening, strlen(name.opening) + 1);
	groups[TOPIC_ENDING] =
		group_of(seed + TOPIC_ENDING, name.ending, strlen(name.ending) + 1);
	groups[TOPIC_MARK] =
		hash_combine64(seed + TOPIC_MARK, name.marks_key || name.marks_link);
	groups[TOPIC_ACTORS] = hash_combine64(place, UINT64CONST(1) << 40);
	groups[TOPIC_TABLE] = table_group(graph->nodes[node].first);
	groups[TOPIC_ALL] = place;
	likes.is_actor = name.is_actor;
	likes.is_marked = name.marks_key || name.marks_link;
	likes.may_be_person = name.is_actor || name.is_agent || likes.is_marked ||
						  graph->nodes[node].traits & TRAIT_STAMPED;
	return likes;
}

void
conventions_begin(Graph *graph)
{
	graph->conventions = votes_create(CurrentMemoryContext, 1024, NULL);
}

static uint64
with_target(uint64 group, int32 target)
{
	return hash_bytes_uint32_extended(target, group);
}

/* In a large catalog each look-up misses the processor's cache. */
static void
prefetch_votes(const Graph *graph, const Likes *likes, int32 target)
{
	const votes_hash *table = graph->conventions;

	for (Topic topic = 0; topic < TOPICS; topic++)
	{
		uint64 group = likes->groups[topic];

		__builtin_prefetch(&table->data[hash_of_key(group) & table->sizemask]);
		__builtin_prefetch(
			&table->data[hash_of_key(with_target(group, target)) &
						 table->sizemask]);
	}
}

static Votes
votes_of(const Graph *graph, uint64 key)
{
	const Votes *found = votes_lookup(graph->conventions, key);

	return found != NULL ? *found : (Votes){.leader = NO_NODE};
}

/* NULL if there is no room.  It is good until the next call. */
static Votes *
votes_to_change(Graph *graph, uint64 key)
{
	votes_hash *table = graph->conventions;
	Votes *votes;
	bool found;

	if (table->members >= MAX_TALLIES)
		return votes_lookup(table, key);
	votes = votes_insert(table, key, &found);
	if (!found)
		*votes =
			(Votes){.key = key, .leader = NO_NODE, .status = votes->status};
	return votes;
}

static bool
is_in(const Likes *likes, Topic topic)
{
	return likes->groups[topic] != 0 &&
		   (topic != TOPIC_ACTORS || likes->is_actor);
}

void
conventions_count(Graph *graph, const Likes *likes)
{
	const GraphNode *node = &graph->nodes[likes->node];
	float known = (node->flags & NODE_KNOWN) != 0;

	prefetch_votes(graph, likes, node->guess);
	for (Topic topic = 0; topic < TOPICS; topic++)
	{
		uint64 group = likes->groups[topic];
		float for_target = 0;
		Votes *votes;

		if (!is_in(likes, topic))
			continue;
		if (node->guess != NO_NODE && topic != TOPIC_OPENING &&
			topic != TOPIC_MARK &&
			(votes = votes_to_change(graph,
									 with_target(group, node->guess))) != NULL)
		{
			for_target = votes->votes += node->chance;
			votes->known += known;
		}
		if ((votes = votes_to_change(graph, group)) == NULL)
			continue;
		votes->columns++;
		votes->votes += node->chance;
		votes->known += known;
		if (for_target > votes->most)
		{
			votes->most = for_target;
			votes->leader = node->guess;
		}
	}
}

void
conventions_refute(Graph *graph, const Likes *likes, int32 target)
{
	Votes *votes =
		votes_to_change(graph, with_target(likes->groups[TOPIC_NAME], target));

	if (votes != NULL)
		votes->refuting++;
}

void
conventions_reject(Graph *graph, const Likes *likes, int32 target)
{
	Votes *votes =
		votes_to_change(graph, with_target(likes->groups[TOPIC_NAME], target));

	if (votes != NULL)
		votes->rejected++;
}

int
conventions_targets(const Graph *graph, const Likes *likes, int32 *targets)
{
	const bool is_tried[TOPICS] = {[TOPIC_NAME] = true,
								   [TOPIC_HEAD] = true,
								   [TOPIC_LEAD] = likes->is_marked,
								   [TOPIC_ENDING] = likes->is_marked,
								   [TOPIC_ACTORS] = likes->may_be_person,
								   [TOPIC_ALL] = likes->is_marked};
	int count = 0;

	for (Topic topic = 0; topic < TOPICS; topic++)
	{
		Votes group = votes_of(graph, likes->groups[topic]);

		if (is_tried[topic] && group.most >= LEAST_VOTES)
			targets[count++] = group.leader;
	}
	return count;
}

void
conventions_tell(const Graph *graph, const Likes *likes, int32 target,
				 Pairing *pairing)
{
	const GraphNode *node = &graph->nodes[likes->node];
	Custom *customs = palloc0(TOPICS * sizeof(Custom));
	int32 own_key = graph_own_key(graph, node->first);
	int32 target_key = graph_own_key(graph, graph->nodes[target].first);

	prefetch_votes(graph, likes, target);
	for (Topic topic = 0; topic < TOPICS; topic++)
	{
		Votes all = votes_of(graph, likes->groups[topic]);
		Votes these =
			votes_of(graph, with_target(likes->groups[topic], target));
		float own = is_in(likes, topic) ? node->chance : 0;

		if (all.columns > 0)
			customs[topic] = (Custom){
				.columns = all.columns - (float) is_in(likes, topic),
				.referring = Max(all.votes - own, 0),
				.agreeing =
					Max(these.votes - (node->guess == target ? own : 0), 0),
				.known = all.known,
				.known_agreeing = these.known,
				.refuting = these.refuting,
				.rejected = these.rejected};
	}
	pairing->customs = customs;
	if (target_key != NO_NODE && target_key != target)
		pairing->key_referred =
			votes_of(graph,
					 with_target(likes->groups[TOPIC_TABLE], target_key))
				.votes -
			(node->guess == target_key ? node->chance : 0);
	if (own_key != NO_NODE && !pairing->same_table)
		pairing->referred_back =
			votes_of(
				graph,
				with_target(table_group(graph->nodes[target].first), own_key))
				.votes;
}
