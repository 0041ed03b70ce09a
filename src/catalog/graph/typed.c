/*
 * typed.c
 *		Columns whose target is named in each row: item_id, by item_type.
 *
 * No row is read to learn the types.  Each table's name is spelled in the ways
 * that programs do, and the signature of the column of types shows which of
 * those it holds.  So all that an edge tells of the rows is a table's name.
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "utils/memutils.h"

#include "catalog/graph/keys.h"
#include "catalog/graph/typed.h"
#include "signature/hash.h"

/* A column with more values than this does not list tables. */
#define MAX_TYPES 1000

typedef struct TypeSpelling
{
	uint64 key;
	int32 node;
	const char *text;
} TypeSpelling;

/* Where PHP's frameworks keep their classes. */
static const char *const namespaces[] = {"", "App\\", "App\\Models\\"};

/* What may come off a plural, and what then goes on. */
static const char *const singulars[][2] = {
	{"", ""}, {"s", ""}, {"es", ""}, {"ies", "y"}, {"eople", "erson"}};

static void
add_spelling(Graph *graph, uint64 place, int32 node, const char *text)
{
	uint64 key = hash_combine64(place, signature_hash(text, strlen(text)));
	bool found;
	TypeSpelling *spelling =
		hash_search(graph->types, &key, HASH_ENTER, &found);

	if (!found)
		*spelling = (TypeSpelling){
			key, node,
			MemoryContextStrdup(GetMemoryChunkContext(graph), text)};
}

/* blog_post as BlogPost, with `first` in place of its first underscore. */
static char *
as_class(const char *name, const char *first)
{
	StringInfo class = makeStringInfo();

	for (const char *at = name; *at != '\0'; at++)
		if (*at != '_')
			appendStringInfoChar(class, at == name || at[-1] == '_'
											? (char) pg_ascii_toupper(*at)
											: *at);
		else if (at == strchr(name, '_'))
			appendStringInfoString(class, first);
	return class->data;
}

static void
add_name(Graph *graph, uint64 place, int32 node, const char *name)
{
	/* Spellings go into templates as well as SQL, and no class has these. */
	if (strpbrk(name, "{}\r\n") != NULL)
		return;
	for (size_t i = 0; i < lengthof(singulars); i++)
	{
		int kept = (int) strlen(name) - (int) strlen(singulars[i][0]);
		char *word;

		if (kept < 1 || strcmp(name + kept, singulars[i][0]) != 0)
			continue;
		word = psprintf("%s%s", pnstrdup(name, kept), singulars[i][1]);
		add_spelling(graph, place, node, word);
		add_spelling(graph, place, node, as_class(word, "::"));
		for (size_t j = 0; j < lengthof(namespaces); j++)
			add_spelling(graph, place, node,
						 psprintf("%s%s", namespaces[j], as_class(word, "")));
		for (char *at = word; *at != '\0'; at++)
			*at = (char) pg_ascii_toupper(*at);
		add_spelling(graph, place, node, word);
	}
}

/* A whole name goes before another's that has lost its prefix. */
static void
spell_tables(Graph *graph)
{
	HASHCTL control = {.keysize = sizeof(uint64),
					   .entrysize = sizeof(TypeSpelling),
					   .hcxt = GetMemoryChunkContext(graph)};
	MemoryContext scratch = AllocSetContextCreate(
		CurrentMemoryContext, "graph types", ALLOCSET_DEFAULT_SIZES);
	MemoryContext caller = MemoryContextSwitchTo(scratch);

	graph->types = hash_create("graph types", 256, &control,
							   HASH_ELEM | HASH_BLOBS | HASH_CONTEXT);
	for (int round = 0; round < 2; round++)
		for (int32 first = 0; first < graph->count;
			 first = graph_source_end(graph, first))
		{
			int32 node = graph_own_key(graph, first);
			const Entry *key =
				node != NO_NODE ? graph_entry(graph, node) : NULL;
			const char *name = key != NULL ? entry_short_name(key) : NULL;

			if (key != NULL && round == 0)
				add_name(graph, entry_place(key), node, name);
			else if (key != NULL && strchr(name, '_') != NULL &&
					 graph_table_prefix(graph, key->facts.table_stem) > 0)
				add_name(graph, entry_place(key), node, strchr(name, '_') + 1);
			MemoryContextReset(scratch);
		}
	MemoryContextSwitchTo(caller);
	MemoryContextDelete(scratch);
}

static Entry *
column_of_types(const Graph *graph, int32 node, const char *stem)
{
	int32 first = graph->nodes[node].first;
	Entry **entries = table_entries(graph, first);

	for (int i = graph_source_end(graph, first) - first - 1; i >= 0; i--)
	{
		const ColumnFacts *facts = &entries[i]->facts;

		if (facts->kind == KIND_TEXT && entries[i]->signature != 0 &&
			facts->distinct <= MAX_TYPES &&
			stem_typed_bytes(facts->stem) == strlen(stem) &&
			strncmp(facts->stem, stem, strlen(stem)) == 0)
			return entries[i];
	}
	return NULL;
}

List *
typed_targets(Graph *graph, int32 node, const Entry *entry)
{
	const Entry *types =
		graph->nodes[node].traits & TRAIT_TYPED && entry->signature != 0
			? column_of_types(graph, node, entry->facts.stem)
			: NULL;
	List *targets = NIL;
	Sketch sketch;

	if (types == NULL)
		return NIL;
	if (graph->types == NULL)
		spell_tables(graph);
	sketch = sketch_open(types->signature);
	for (uint32 i = 0; i < sketch.hashes.count; i++)
	{
		uint64 key =
			hash_combine64(entry_place(entry), packed_hash(sketch.hashes, i));
		const TypeSpelling *spelling =
			hash_search(graph->types, &key, HASH_FIND, NULL);
		TypedTarget *target = NULL;
		ListCell *cell;

		if (spelling == NULL)
			continue;
		foreach(cell, targets)
			if (((TypedTarget *) lfirst(cell))->node == spelling->node)
				target = lfirst(cell);
		if (target == NULL)
		{
			target = palloc(sizeof(TypedTarget));
			*target =
				(TypedTarget){spelling->node, entry_of_type(entry, types)};
			targets = lappend(targets, target);
		}
		target->source->type_values =
			lappend(target->source->type_values, pstrdup(spelling->text));
	}

	/* product_type may say what kind of product it is, and one be a table. */
	return graph_names_table(graph, entry->facts.stem) &&
				   list_length(targets) < 2
			   ? NIL
			   : targets;
}
