/*
 * options.h
 *		An index's options, and the settings that steer it.
 */
#ifndef LSHENSEMBLE_OPTIONS_H
#define LSHENSEMBLE_OPTIONS_H

#include "utils/relcache.h"

#include "forest/partition.h"

typedef struct IndexOptions
{
	int32 vl_len_;
	int partitions;
	int depth; /* counts only in a build; the metapage has the one in use */
	Partitioning partitioning;
	int pending_limit; /* in kB */
} IndexOptions;

typedef enum Tuning
{
	TUNING_EXACT,
	TUNING_BALANCED
} Tuning;

/* How a search settles its doubtful candidates. */
typedef enum Settling
{
	SETTLE_AUTO,
	SETTLE_COUNT,
	SETTLE_COMPARE
} Settling;

extern void options_init(void);
extern bytea *lshensemble_options(Datum reloptions, bool validate);
extern bool is_lshensemble_index(Relation index);
extern IndexOptions index_options(Relation index);
extern Tuning current_tuning(void);
extern Settling current_settling(void);

/* The bytes that a build, a flush or a merge may use. */
extern Size maintenance_memory(void);

#endif /* LSHENSEMBLE_OPTIONS_H */
