/*
 * meaning.h
 *		Whether the names and the roles of two columns suit a join.
 */
#ifndef LSHENSEMBLE_CATALOG_JOIN_MEANING_H
#define LSHENSEMBLE_CATALOG_JOIN_MEANING_H

#include "catalog/source/entry.h"

/* From 0, for names that have nothing in common, to 1. */
extern double name_grade(const Entry *source, const Entry *target);
extern bool is_named_alike(const Entry *source, const Entry *target);

/* Names that decide among columns which hold the same values. */
typedef enum NameClaim
{
	CLAIM_NONE,
	CLAIM_BARE, /* id, id */
	CLAIM_STEM, /* customer_id, customers.id */
	CLAIM_SAME	/* country, Country */
} NameClaim;

/* The entries may be NULL, for columns that have not been sketched. */
extern NameClaim name_claim(const char *source_name, const Entry *source,
							const char *target_name, const Entry *target);

/*
 * A column with such a claim gives way only if it holds less than this share
 * of what another does.
 */
#define CLAIM_SHARE 0.25

/* Unless the signatures show that the target holds less than that. */
extern bool may_hold_claim(const Entry *source, const Entry *target);

/*
 * Whether two columns are paired, either way round, in one of the KnownJoins.
 */
extern bool pair_is_confirmed(const List *confirmed, SourceId source,
							  const char *source_name, SourceId target,
							  const char *target_name);

/* `is_telling` says that the shared values are unlikely to be chance. */
extern bool role_allows(const Entry *source, const Entry *target,
						bool is_telling);

#endif /* LSHENSEMBLE_CATALOG_JOIN_MEANING_H */
