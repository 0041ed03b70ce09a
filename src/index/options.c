/*
 * options.c
 *		An index's options, and the settings that steer it.
 */
#include "postgres.h"

#include "access/amapi.h"
#include "access/reloptions.h"
#include "miscadmin.h"
#include "postmaster/autovacuum.h"
#include "utils/guc.h"
#include "utils/rel.h"

#include "index/options.h"

/* In kB.  Every search reads the whole pending list. */
#define MIN_PENDING_LIMIT 8
#define MAX_PENDING_LIMIT 65536

static const IndexOptions defaults = {.partitions = 32,
									  .depth = 1,
									  .partitioning = PARTITIONING_EQUI_DEPTH,
									  .pending_limit = 128};

static relopt_enum_elt_def partitionings[] = {
	{"equi_depth", PARTITIONING_EQUI_DEPTH},
	{"equal_bounds", PARTITIONING_EQUAL_BOUNDS},
	{NULL, 0}};

static const struct config_enum_entry tunings[] = {
	{"exact", TUNING_EXACT, false},
	{"balanced", TUNING_BALANCED, false},
	{NULL, 0, false}};

static const struct config_enum_entry settlings[] = {
	{"auto", SETTLE_AUTO, false},
	{"count", SETTLE_COUNT, false},
	{"compare", SETTLE_COMPARE, false},
	{NULL, 0, false}};

static relopt_kind option_kind;
static int tuning = TUNING_EXACT;
static int settling = SETTLE_AUTO;

void
options_init(void)
{
	option_kind = add_reloption_kind();
	add_int_reloption(
		option_kind, "partitions", "Ranges of cardinality in each segment",
		defaults.partitions, 1, MAX_PARTITIONS, ShareUpdateExclusiveLock);
	add_int_reloption(option_kind, "depth", "Depth of the prefix trees",
					  defaults.depth, 1, MAX_DEPTH, ShareUpdateExclusiveLock);
	add_enum_reloption(option_kind, "partitioning",
					   "What the partitions have equal", partitionings,
					   (int) defaults.partitioning,
					   "Valid values are \"equi_depth\" and \"equal_bounds\".",
					   ShareUpdateExclusiveLock);
	add_int_reloption(option_kind, "pending_limit",
					  "Kilobytes of new rows that become a segment",
					  defaults.pending_limit, MIN_PENDING_LIMIT,
					  MAX_PENDING_LIMIT, ShareUpdateExclusiveLock);

	DefineCustomEnumVariable(
		"lshensemble.tuning", "Sets how an lshensemble index searches for @>.",
		"\"exact\" finds every row; \"balanced\" may miss some.", &tuning,
		TUNING_EXACT, tunings, PGC_USERSET, GUC_EXPLAIN, NULL, NULL, NULL);
	DefineCustomEnumVariable(
		"lshensemble.settle",
		"Sets how an lshensemble index settles a doubtful row.",
		"It can count on in the index, or compare the row's signature. The answers are the same.",
		&settling, SETTLE_AUTO, settlings, PGC_USERSET, GUC_EXPLAIN, NULL,
		NULL, NULL);
}

static void
list_options(void *unused)
{
	errhint("The options are partitions (1 to %d), depth (1 to %d), "
			"partitioning (equi_depth or equal_bounds) and pending_limit "
			"(%d to %d kilobytes).",
			MAX_PARTITIONS, MAX_DEPTH, MIN_PENDING_LIMIT, MAX_PENDING_LIMIT);
}

bytea *
lshensemble_options(Datum reloptions, bool validate)
{
	static const relopt_parse_elt fields[] = {
		{.optname = "partitions",
		 .opttype = RELOPT_TYPE_INT,
		 .offset = offsetof(IndexOptions, partitions)},
		{.optname = "depth",
		 .opttype = RELOPT_TYPE_INT,
		 .offset = offsetof(IndexOptions, depth)},
		{.optname = "partitioning",
		 .opttype = RELOPT_TYPE_ENUM,
		 .offset = offsetof(IndexOptions, partitioning)},
		{.optname = "pending_limit",
		 .opttype = RELOPT_TYPE_INT,
		 .offset = offsetof(IndexOptions, pending_limit)}};
	ErrorContextCallback hint = {.previous = error_context_stack,
								 .callback = list_options};
	bytea *options;

	error_context_stack = &hint;
	options = build_reloptions(reloptions, validate, option_kind,
							   sizeof(IndexOptions), fields, lengthof(fields));
	error_context_stack = hint.previous;
	return options;
}

/* No other access method parses its options with our function. */
bool
is_lshensemble_index(Relation index)
{
	return index->rd_indam != NULL &&
		   index->rd_indam->amoptions == lshensemble_options;
}

/* A copy, because an invalidation can free the relcache's at any lock. */
IndexOptions
index_options(Relation index)
{
	return index->rd_options ? *(IndexOptions *) index->rd_options : defaults;
}

Tuning
current_tuning(void)
{
	return (Tuning) tuning;
}

Settling
current_settling(void)
{
	return (Settling) settling;
}

Size
maintenance_memory(void)
{
	if (MyBackendType == B_AUTOVAC_WORKER && autovacuum_work_mem != -1)
		return (Size) autovacuum_work_mem * 1024;
	return (Size) maintenance_work_mem * 1024;
}
