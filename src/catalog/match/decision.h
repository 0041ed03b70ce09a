/*
 * decision.h
 *		The joins that a person has confirmed or rejected.
 */
#ifndef LSHENSEMBLE_CATALOG_MATCH_DECISION_H
#define LSHENSEMBLE_CATALOG_MATCH_DECISION_H

#include "nodes/pg_list.h"

#include "catalog/source/pattern.h"
#include "catalog/source/scope.h"

typedef enum JoinStatus
{
	JOIN_SUGGESTED, /* nobody has decided */
	JOIN_REJECTED,
	JOIN_CONFIRMED,
	JOIN_DECLARED
} JoinStatus;

/* The entries have names and no more. */
typedef struct KnownJoin
{
	const Entry *source;
	const Entry *target;
	JoinStatus status;
	const DeclaredJoin *declared; /* or NULL */
	bool is_by_pattern;
} KnownJoin;

extern const char *join_status_name(JoinStatus status);

/* Equal for the same pairs of columns, in any order. */
extern uint64 join_identity(const Entry *source, const Entry *target);

extern JoinStatus decision_on(Catalog *catalog, const Entry *source,
							  const Entry *target);

/* The KnownJoins whose columns exist and may be read by the caller. */
extern List *confirmed_joins(Catalog *catalog);

/* Likewise, but without those of patterns. */
extern List *rejected_joins(Catalog *catalog);

/*
 * Replaces the decision on a join, or with JOIN_SUGGESTED removes it.  Returns
 * whether there was one.
 */
extern bool decision_record(Catalog *catalog, const Entry *source,
							const Entry *target, JoinStatus status);

/* The same for all the columns that a pattern covers, now or later. */
extern bool decision_record_pattern(Catalog *catalog,
									const ColumnPattern *pattern,
									const Entry *target, JoinStatus status);

#endif /* LSHENSEMBLE_CATALOG_MATCH_DECISION_H */
