/*
 * lookalikes.c
 *		The tables and files that share words or values with a source, from the
 *		catalog's indexes.
 *
 * Each word of the source's headings, and each of its most telling columns,
 * votes for the sources that have it.  A look-up stops after a fixed number of
 * rows, so a word that all files have costs little, and it counts for little.
 */
#include "postgres.h"

#include <math.h>

#include "catalog/pg_type.h"
#include "common/hashfn.h"

#include "catalog/store/id_map.h"
#include "catalog/search/lookalikes.h"
#include "catalog/store/arguments.h"
#include "type/minhash.h"

/* The words and the columns that are looked up, and a column's hashes. */
#define MAX_WORDS 40
#define MAX_COLUMNS 8
#define MAX_HASHES 256

/* What so many columns have is as common as anything. */
#define COMMON 128
#define LEAST_WEIGHT log(2)

/* So many more sources are compared than are asked for. */
#define SPARE_SOURCES 30

/* That the word $1 is in a column's name, as the catalog's indexes have it. */
#define IN_NAME_SQL                                                           \
	"string_to_array(column_words COLLATE \"C\", ' ') @> ARRAY[$1]"

/* The order keeps it from collecting all its rows in a bitmap. */
#define OPENS_NAME_SQL                                                             \
	"column_words COLLATE \"C\" >= $1 AND column_words COLLATE \"C\" < $1 || '!' " \
	"ORDER BY column_words COLLATE \"C\""

typedef struct Word
{
	uint64 hash; /* the key of Lookalikes.words */
	double weight;
} Word;

typedef struct Lookalike
{
	uint64 identity; /* the key of Lookalikes.sources */
	SourceId id;
	double votes;
	double match; /* in the look-up that is running */
} Lookalike;

struct Lookalikes
{
	Catalog *catalog;
	int64 wanted;
	HTAB *words;		 /* those that were looked up */
	double usual_weight; /* of any other */
	double square;		 /* of the length of the source's headings */

	int rarely_named; /* the most sources that one rare word has found */

	HTAB *sources;
	List *best;
	int next;

	List *found; /* by the look-up that is running */
};

static uint64
hash_word(const char *word, size_t length)
{
	return hash_bytes_extended((const uint8 *) word, (int) length, 0);
}

/* Empty for a column without a name or values. */
static const char *
stem_of(const UnionColumn *column)
{
	return column->loose_name != NULL && column->entry != NULL
			   ? column->entry->facts.stem
			   : "";
}

/* Moves on by one word of a stem, and gives its length; 0 at the end. */
static size_t
next_word(const char **word, size_t length)
{
	*word += length + ((*word)[length] == ' ');
	return strcspn(*word, " ");
}

static double
weight_of(const Lookalikes *lookalikes, const char *word, size_t length)
{
	uint64 hash = hash_word(word, length);
	const Word *known = hash_search(lookalikes->words, &hash, HASH_FIND, NULL);

	return known != NULL ? known->weight : lookalikes->usual_weight;
}

/* The row has the relation, the table's name and how well it matches. */
static void
take_found(TupleTableSlot *row, void *state)
{
	Lookalikes *lookalikes = state;
	SourceId id = source_id(
		row->tts_isnull[0] ? InvalidOid : DatumGetObjectId(row->tts_values[0]),
		row_text(row, 1));
	uint64 identity = source_identity(id);
	bool is_known;
	Lookalike *source =
		hash_search(lookalikes->sources, &identity, HASH_ENTER, &is_known);

	if (!is_known)
		*source = (Lookalike){.identity = identity, .id = id};
	if (source->match == 0)
		lookalikes->found = lappend(lookalikes->found, source);
	source->match = Max(source->match, DatumGetFloat8(row->tts_values[2]));
}

/*
 * `match` is SQL for a number above 0.  Returns the weight of what was looked
 * up, and gives each source that has it a vote of that weight squared.
 */
static double
look_up(Lookalikes *lookalikes, CatalogQuery *query, const char *match,
		const char *condition)
{
	double weight;
	ListCell *cell;

	query->sql =
		psprintf("SELECT %s.lshensemble_ref_table(relation), table_name, %s "
				 "FROM %s WHERE %s LIMIT $2",
				 lookalikes->catalog->extension, match,
				 lookalikes->catalog->name, condition);
	query->flags = QUERY_LOOKUP;
	query->handler = take_found;
	query->state = lookalikes;
	query_add(query, INT8OID, Int64GetDatum(Max(lookalikes->wanted, COMMON)));
	lookalikes->found = NIL;
	weight = (double) query_run(query);
	weight = log(2 * COMMON / Min(Max(weight, 1), COMMON));
	foreach(cell, lookalikes->found)
	{
		Lookalike *source = lfirst(cell);

		source->votes += source->match * weight * weight;
		source->match = 0;
	}
	return weight;
}

/* Then those will do.  GIN would collect all its rows before it gave one. */
static bool
opens_many_names(const Lookalikes *lookalikes, CatalogQuery of_word)
{
	Datum found;

	of_word.sql = psprintf("SELECT true FROM %s WHERE " OPENS_NAME_SQL
						   " OFFSET $2 LIMIT 1",
						   lookalikes->catalog->name);
	of_word.flags = QUERY_LOOKUP;
	query_add(&of_word, INT8OID,
			  Int64GetDatum(Max(lookalikes->wanted, COMMON)));
	return query_value(&of_word, &found);
}

static void
look_up_word(Lookalikes *lookalikes, const char *text, size_t length)
{
	CatalogQuery query = {0};
	uint64 hash = hash_word(text, length);
	bool is_known;
	Word *word = hash_search(lookalikes->words, &hash, HASH_ENTER, &is_known);

	if (is_known)
		return;
	query_add_text(&query, pnstrdup(text, length));
	word->weight = look_up(lookalikes, &query, "1::float8",
						   opens_many_names(lookalikes, query) ? OPENS_NAME_SQL
															   : IN_NAME_SQL);
	lookalikes->square += word->weight * word->weight;
	if (word->weight > LEAST_WEIGHT)
		lookalikes->rarely_named =
			Max(lookalikes->rarely_named, list_length(lookalikes->found));
}

static void
look_up_words(Lookalikes *lookalikes, const List *columns)
{
	const ListCell *cell;
	long count;

	foreach(cell, columns)
	{
		const char *word = stem_of(lfirst(cell));

		for (size_t length = next_word(&word, 0);
			 length > 0 && hash_get_num_entries(lookalikes->words) < MAX_WORDS;
			 length = next_word(&word, length))
			look_up_word(lookalikes, word, length);
	}
	count = hash_get_num_entries(lookalikes->words);
	lookalikes->usual_weight =
		count > 0 ? sqrt(lookalikes->square / (double) count) : 1;
}

/* The index orders by containment, but a huge column holds anything. */
static void
look_up_values(Lookalikes *lookalikes, const Entry *entry)
{
	const char *extension = lookalikes->catalog->extension;
	Sketch sketch = sketch_head(sketch_open(entry->signature), MAX_HASHES);
	CatalogQuery query = {0};

	sketch.head.hashes = palloc(sketch.head.count * sizeof(uint64));
	for (uint32 i = 0; i < sketch.head.count; i++)
		sketch.head.hashes[i] = packed_hash(sketch.hashes, i);
	query_add(&query, lookalikes->catalog->types[CAT_SIGNATURE],
			  minhash_pack(&sketch.head));
	look_up(
		lookalikes, &query,
		psprintf("sqrt(%s.minhash_jaccard($1, signature))", extension),
		psprintf("signature OPERATOR(%1$s.@>) %1$s.minhash_query($1, 1e-9) "
				 "ORDER BY signature OPERATOR(%1$s.<->>) $1",
				 extension));
}

/* Whole numbers and dates are shared by tables of every kind. */
static double
tellingness(const Entry *entry)
{
	const ColumnFacts *facts = &entry->facts;
	double values = Min(facts->distinct, MAX_HASHES);

	return facts->kind == KIND_NUMBER ||
				   (!facts->has_range && !column_is_dated(facts) &&
					facts->role != ROLE_FLAG)
			   ? values
			   : values / (MAX_HASHES + 1);
}

static int
compare_entries(const ListCell *a, const ListCell *b)
{
	const Entry *first = lfirst(a);
	const Entry *second = lfirst(b);

	if (tellingness(first) != tellingness(second))
		return tellingness(first) < tellingness(second) ? 1 : -1;
	return first->column_number - second->column_number;
}

/*
 * The years and states that all tables have are dear to look up, and not
 * needed where rare words have found enough.
 */
static bool
is_needless(const Lookalikes *lookalikes, const UnionColumn *column)
{
	return lookalikes->rarely_named > lookalikes->wanted - SPARE_SOURCES &&
		   lookalikes_weight(lookalikes, column) <= LEAST_WEIGHT;
}

static void
look_up_columns(Lookalikes *lookalikes, const List *columns)
{
	List *entries = NIL;
	const ListCell *cell;

	foreach(cell, columns)
	{
		const UnionColumn *column = lfirst(cell);

		if (column->entry != NULL && !is_needless(lookalikes, column))
			entries = lappend(entries, unconstify(Entry *, column->entry));
	}
	list_sort(entries, compare_entries);
	foreach(cell, list_truncate(entries, MAX_COLUMNS))
		look_up_values(lookalikes, lfirst(cell));
}

static int
compare_votes(const ListCell *a, const ListCell *b)
{
	const Lookalike *first = lfirst(a);
	const Lookalike *second = lfirst(b);

	if (first->votes != second->votes)
		return first->votes < second->votes ? 1 : -1;
	return (first->identity > second->identity) -
		   (first->identity < second->identity);
}

Lookalikes *
lookalikes_find(Catalog *catalog, const Source *source, const List *columns,
				int32 limit)
{
	Lookalikes *lookalikes = palloc(sizeof(Lookalikes));
	uint64 own = source_identity(source->id);
	HASH_SEQ_STATUS scan;
	Lookalike *found;

	*lookalikes = (Lookalikes){
		.catalog = catalog,
		.wanted =
			limit == NO_LIMIT ? PG_INT32_MAX : (int64) limit + SPARE_SOURCES,
		.words = id_map_create("heading words", sizeof(Word)),
		.sources = id_map_create("lookalikes", sizeof(Lookalike))};
	look_up_words(lookalikes, columns);
	look_up_columns(lookalikes, columns);

	hash_seq_init(&scan, lookalikes->sources);
	while ((found = hash_seq_search(&scan)) != NULL)
		if (found->identity != own)
			lookalikes->best = lappend(lookalikes->best, found);
	list_sort(lookalikes->best, compare_votes);
	return lookalikes;
}

bool
lookalikes_next(Lookalikes *lookalikes, SourceId *id)
{
	if (lookalikes->next >=
		Min(list_length(lookalikes->best), lookalikes->wanted))
		return false;
	*id = ((const Lookalike *) list_nth(lookalikes->best, lookalikes->next++))
			  ->id;
	return true;
}

double
lookalikes_weight(const Lookalikes *lookalikes, const UnionColumn *column)
{
	const char *word = stem_of(column);
	double weight = 0;

	for (size_t length = next_word(&word, 0); length > 0;
		 length = next_word(&word, length))
		weight = Max(weight, weight_of(lookalikes, word, length));

	/* A bare "id" is the commonest of names. */
	if (weight == 0)
		return column->loose_name != NULL ? LEAST_WEIGHT
										  : lookalikes->usual_weight;
	return weight;
}

/* The other's own words were not looked up, and get the usual weight. */
double
lookalikes_headings(const Lookalikes *lookalikes, const List *others)
{
	HTAB *seen = id_map_create("heading words", sizeof(uint64));
	double shared = 0;
	double square = 0;
	const ListCell *cell;

	foreach(cell, others)
	{
		const char *word = stem_of(lfirst(cell));

		for (size_t length = next_word(&word, 0); length > 0;
			 length = next_word(&word, length))
		{
			uint64 hash = hash_word(word, length);
			double weight = weight_of(lookalikes, word, length);
			bool is_seen;

			hash_search(seen, &hash, HASH_ENTER, &is_seen);
			if (is_seen)
				continue;
			square += weight * weight;
			if (hash_search(lookalikes->words, &hash, HASH_FIND, NULL) != NULL)
				shared += weight * weight;
		}
	}
	hash_destroy(seen);
	return shared > 0 ? shared / sqrt(square * lookalikes->square) : 0;
}
