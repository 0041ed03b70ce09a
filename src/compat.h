/*
 * compat.h
 *		Every difference between PostgreSQL 14 to 18 that the code meets.
 *
 * The rest of the code uses the newest spelling where an older server can
 * imitate it, and a compat_ name where it cannot.
 */
#ifndef LSHENSEMBLE_COMPAT_H
#define LSHENSEMBLE_COMPAT_H

#include "funcapi.h"
#include "miscadmin.h"
#include "utils/tuplestore.h"

#if PG_VERSION_NUM < 140000
#error "lshensemble needs PostgreSQL 14 or later"
#endif

#if PG_VERSION_NUM >= 160000
#include "varatt.h"
#else
#define errsave(context, ...)                                                 \
	do                                                                        \
	{                                                                         \
		(void) (context);                                                     \
		ereport(ERROR, __VA_ARGS__);                                          \
	} while (0)
#endif

#if PG_VERSION_NUM < 150000
static inline void
InitMaterializedSRF(FunctionCallInfo fcinfo, bits32 flags)
{
	ReturnSetInfo *result = (ReturnSetInfo *) fcinfo->resultinfo;
	MemoryContext caller;

	Assert(flags == 0);
	if (result == NULL || !IsA(result, ReturnSetInfo) ||
		!(result->allowedModes & SFRM_Materialize))
		ereport(ERROR, (errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
						errmsg("this context cannot accept a set of rows")));

	caller = MemoryContextSwitchTo(result->econtext->ecxt_per_query_memory);
	if (get_call_result_type(fcinfo, NULL, &result->setDesc) !=
		TYPEFUNC_COMPOSITE)
		elog(ERROR, "return type must be a row type");
	result->returnMode = SFRM_Materialize;
	result->setResult = tuplestore_begin_heap(
		(result->allowedModes & SFRM_Materialize_Random) != 0, false,
		work_mem);
	MemoryContextSwitchTo(caller);
}
#endif

/* These expand where they are used, which has the headers that they need. */

/*
 * PG_GETARG_HEAPTUPLEHEADER calls a function that only later minor releases
 * have, and a machine's headers are often newer than its server.
 */
#define compat_row_argument(n) ((HeapTupleHeader) PG_GETARG_VARLENA_P(n))

/*
 * So too with pg_mblen_cstr, the successor of the deprecated pg_mblen.  Like
 * it, this never passes the end of the string, and every release has it.
 */
#define compat_mblen_cstr(text)                                               \
	pg_encoding_mblen_bounded(GetDatabaseEncoding(), text)

#if PG_VERSION_NUM >= 150000
#define compat_create_shared_file(set, name)                                  \
	BufFileCreateFileSet(&(set)->fs, name)
#define compat_open_shared_file(set, name)                                    \
	BufFileOpenFileSet(&(set)->fs, name, O_RDONLY, false)
#define compat_delete_shared_file(set, name)                                  \
	BufFileDeleteFileSet(&(set)->fs, name, false)
#define compat_sort_may_be_bounded TUPLESORT_ALLOWBOUNDED
#define COMPAT_CUSTOM_SCAN_PROJECTS CUSTOMPATH_SUPPORT_PROJECTION
#else
#define COMPAT_CUSTOM_SCAN_PROJECTS 0
#define compat_sort_may_be_bounded false
#define compat_create_shared_file(set, name) BufFileCreateShared(set, name)
#define compat_open_shared_file(set, name)                                    \
	BufFileOpenShared(set, name, O_RDONLY)
#define compat_delete_shared_file(set, name) BufFileDeleteShared(set, name)
#define MarkGUCPrefixReserved(prefix) EmitWarningsOnPlaceholders(prefix)
#endif

#if PG_VERSION_NUM >= 160000
#define compat_read_recent_buffer(index, block, buffer)                       \
	ReadRecentBuffer((index)->rd_locator, MAIN_FORKNUM, block, buffer)
#define compat_owns_relation(oid)                                             \
	object_ownercheck(RelationRelationId, oid, GetUserId())
#define compat_may_use_schema(oid)                                            \
	(object_aclcheck(NamespaceRelationId, oid, GetUserId(), ACL_USAGE) ==     \
	 ACLCHECK_OK)
#else
#define compat_may_use_schema(oid)                                            \
	(pg_namespace_aclcheck(oid, GetUserId(), ACL_USAGE) == ACLCHECK_OK)
#define compat_read_recent_buffer(index, block, buffer)                       \
	ReadRecentBuffer((index)->rd_node, MAIN_FORKNUM, block, buffer)
#define compat_owns_relation(oid) pg_class_ownercheck(oid, GetUserId())
#endif

#if PG_VERSION_NUM >= 170000
#define compat_json_lexer(utf8, length)                                       \
	makeJsonLexContextCstringLen(NULL, utf8, length, PG_UTF8, false)
#define compat_holds_lock(tag, mode) LockHeldByMe(tag, mode, false)
#else
#define compat_holds_lock(tag, mode) LockHeldByMe(tag, mode)
#define compat_json_lexer(utf8, length)                                       \
	makeJsonLexContextCstringLen(utf8, length, PG_UTF8, false)
#endif

#if PG_VERSION_NUM >= 170000
#define compat_test_for_old_snapshot(snapshot, index, buffer) ((void) 0)
#else
#define compat_test_for_old_snapshot(snapshot, index, buffer)                 \
	TestForOldSnapshot(snapshot, index, BufferGetPage(buffer))
#endif

#if PG_VERSION_NUM >= 180000
#define compat_foreign_scan_path(root, rel, start, total)                     \
	create_foreignscan_path(root, rel, NULL, (rel)->rows, 0, start, total,    \
							NIL, (rel)->lateral_relids, NULL, NIL, NIL)
#elif PG_VERSION_NUM >= 170000
#define compat_foreign_scan_path(root, rel, start, total)                     \
	create_foreignscan_path(root, rel, NULL, (rel)->rows, start, total, NIL,  \
							(rel)->lateral_relids, NULL, NIL, NIL)
#else
#define compat_foreign_scan_path(root, rel, start, total)                     \
	create_foreignscan_path(root, rel, NULL, (rel)->rows, start, total, NIL,  \
							(rel)->lateral_relids, NULL, NIL)
#endif

/* These are also asked of other servers. */
#define compat_version_has_trim_scale(version) ((version) >= 130000)
#define compat_version_has_not_valid_partitioned(version) ((version) >= 180000)
#define COMPAT_SERVER_VERSION PG_VERSION_NUM

#if PG_VERSION_NUM >= 180000
#define compat_constraint_is_enforced(form) ((form)->conenforced)
#define compat_column_is_virtual(generated)                                   \
	((generated) == ATTRIBUTE_GENERATED_VIRTUAL)
#else
#define compat_constraint_is_enforced(form) true
#define compat_column_is_virtual(generated) ((void) (generated), false)
#endif

#if PG_VERSION_NUM >= 180000
#include "commands/explain_format.h"
#include "commands/explain_state.h"

#define compat_noreturn pg_noreturn
#define compat_index_beginscan(table, index, snapshot, keys, orderings)       \
	index_beginscan(table, index, snapshot, NULL, keys, orderings)
#define compat_vacuum_delay_point() vacuum_delay_point(false)

/* Worse than a sequential scan that has been disabled. */
#define compat_disable_path(path) ((path)->disabled_nodes = 2)
#define compat_count_index_scan(scan)                                         \
	do                                                                        \
	{                                                                         \
		pgstat_count_index_scan((scan)->indexRelation);                       \
		if ((scan)->instrument != NULL)                                       \
			(scan)->instrument->nsearches++;                                  \
	} while (0)
#else
#define compat_noreturn pg_attribute_noreturn()
#define compat_index_beginscan index_beginscan
#define compat_vacuum_delay_point() vacuum_delay_point()
#define compat_disable_path(path) ((void) (path))
#define compat_count_index_scan(scan)                                         \
	pgstat_count_index_scan((scan)->indexRelation)
#endif

#endif /* LSHENSEMBLE_COMPAT_H */
