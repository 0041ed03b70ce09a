/*
 * state.c
 *		A text that changes when the rows of a table in another database do.
 *
 * As at home, a small table's is a checksum of its rows, and a large one's is
 * its counters, files and sizes.  Both are worked out there.  No row of a
 * large table is read, and the counters of a standby show nothing.  Those of a
 * copy may equal the original's, so the server's start counts too.
 */
#include "postgres.h"

#include "access/xact.h"
#include "common/hashfn.h"
#include "foreign/foreign.h"
#include "miscadmin.h"
#include "utils/acl.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/timestamp.h"

#include "catalog/source/remote/facts.h"
#include "catalog/source/remote/state.h"
#include "catalog/store/document.h"

/* With its TOAST.  Less than at home, as the server is somebody else's. */
#define SMALL_TABLE_BYTES "1048576"

/* A table that did not answer is not asked again for so long. */
#define FRESH_MILLISECONDS 5000

#define STATE_SQL                                                                                                                             \
	"WITH RECURSIVE members AS (SELECT %1$s::regclass::oid UNION SELECT inhrelid FROM members JOIN pg_inherits ON inhparent = members.oid), " \
	"sums AS (SELECT sum(pg_table_size(oid)) AS bytes, bool_or(relkind NOT IN ('r', 'p', 'm')) AS is_elsewhere, "                             \
	"sum(hashtextextended(concat_ws(' ', oid, relfilenode, pg_relation_size(oid), pg_stat_get_tuples_inserted(oid), "                         \
	"pg_stat_get_tuples_updated(oid), pg_stat_get_tuples_deleted(oid)), 0)) AS writes FROM members JOIN pg_class USING (oid)) "               \
	"SELECT CASE WHEN is_elsewhere OR row_security_active(%1$s::regclass) THEN NULL "                                                         \
	"WHEN bytes <= " SMALL_TABLE_BYTES                                                                                                        \
	" THEN (SELECT concat('rows ', sum(hashtextextended(ROW(%3$s)::text, 0))) FROM %2$s) "                                                    \
	"WHEN NOT pg_is_in_recovery() AND current_setting('track_counts')::bool THEN concat_ws(' ', 'writes', writes, "                           \
	"extract(epoch FROM pg_postmaster_start_time()), extract(epoch FROM pg_stat_get_bgwriter_stat_reset_time()), "                            \
	"(SELECT extract(epoch FROM pg_stat_get_db_stat_reset_time(oid)) FROM pg_database WHERE datname = current_database())) END FROM sums"

typedef struct StateFault
{
	Oid subject; /* the foreign table, or its server */
	RemoteFault fault;
	TimestampTz at;
	bool was_told;
} StateFault;

/* Those of one statement. */
static MemoryContext fault_context = NULL;
static TimestampTz fault_statement;
static List *faults = NIL;

static StateFault *
find_fault(Oid relation)
{
	Oid server = GetForeignTable(relation)->serverid;
	ListCell *cell;

	if (faults != NIL &&
		fault_statement != GetCurrentStatementStartTimestamp())
	{
		MemoryContextReset(fault_context);
		faults = NIL;
	}
	foreach(cell, faults)
	{
		StateFault *known = lfirst(cell);

		if (known->subject ==
			(known->fault.is_of_database ? server : relation))
			return known;
	}
	return NULL;
}

static void
note_fault(Oid relation, RemoteFault fault)
{
	StateFault *known = find_fault(relation);
	MemoryContext caller;

	if (fault_context == NULL)
		fault_context = AllocSetContextCreate(
			TopMemoryContext, "lshensemble faults", ALLOCSET_SMALL_SIZES);
	caller = MemoryContextSwitchTo(fault_context);
	if (known == NULL)
		faults = lappend(faults, known = palloc0(sizeof(StateFault)));
	known->subject =
		fault.is_of_database ? GetForeignTable(relation)->serverid : relation;
	known->fault = fault;
	known->fault.message = pstrdup(fault.message);
	known->at = GetCurrentTimestamp();
	fault_statement = GetCurrentStatementStartTimestamp();
	MemoryContextSwitchTo(caller);
}

static bool
is_fresh(const StateFault *known)
{
	return known != NULL &&
		   !TimestampDifferenceExceeds(known->at, GetCurrentTimestamp(),
									   FRESH_MILLISECONDS);
}

const RemoteFault *
remote_state_fault(Oid relation, bool *was_told)
{
	StateFault *known = find_fault(relation);

	if (known == NULL)
		return NULL;
	*was_told = known->was_told;
	known->was_told = true;
	return &known->fault;
}

void
remote_check_waited(Oid relation)
{
	const StateFault *known = find_fault(relation);

	if (is_fresh(known))
		remote_raise(GetForeignTable(relation)->serverid, &known->fault);
}

/* What the signatures depend on besides the rows.  It has no column's name. */
static uint64
hash_definition(Jsonb *facts, StringInfo names)
{
	StringInfo definition = makeStringInfo();
	const char *const members[] = {"type", "base", "labels", "collation"};
	JsonbValue *keys = stored_member(facts, "keys");
	ListCell *cell;

	foreach(cell, stored_items(stored_member(facts, "columns")))
	{
		Jsonb *column = stored_object(lfirst(cell));
		const char *name = stored_string(stored_member(column, "name"));

		if (name != NULL)
			appendStringInfo(names, "%s%s", names->len > 0 ? ", " : "",
							 quote_identifier(name));
		for (size_t i = 0; i < lengthof(members); i++)
		{
			const char *value =
				stored_string(stored_member(column, members[i]));

			appendStringInfo(definition, "%s|", value != NULL ? value : "");
		}
	}
	if (keys != NULL)
		JsonbToCString(definition, &JsonbValueToJsonb(keys)->root, 0);
	return hash_bytes_extended(
		(const uint8 *) definition->data, definition->len,
		stored_truth(stored_member(facts, "has_children")));
}

/* A checksum lets its reader test guesses, so it takes the right to read. */
char *
remote_rows_state(Oid relation)
{
	const char *table = remote_table_sql(relation);
	StringInfo names = makeStringInfo();
	uint64 definition = hash_definition(remote_facts(relation), names);
	StateFault *known = find_fault(relation);
	RemoteFault fault;
	const PGresult *rows;
	const char *state;

	if (is_fresh(known) || names->len == 0 ||
		pg_class_aclcheck(relation, GetUserId(), ACL_SELECT) != ACLCHECK_OK)
		return NULL;
	rows = remote_query(
		GetForeignTable(relation)->serverid,
		psprintf(STATE_SQL, quote_literal_cstr(table), table, names->data),
		&fault);
	if (rows == NULL)
	{
		note_fault(relation, fault);
		return NULL;
	}
	faults = list_delete_ptr(faults, known);
	state = remote_text(rows, 0, 0);
	return state != NULL ? psprintf("%s " UINT64_FORMAT, state, definition)
						 : NULL;
}
