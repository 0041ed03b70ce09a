/*
 * pause.c
 *		Lets a test stop a backend at a chosen step.
 *
 * With lshensemble.pause_at = 'step', a backend that comes to that step waits
 * while another holds pg_advisory_lock(hashtext('step')).  The server's own
 * injection points need a special build, and version 17.
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "utils/fmgrprotos.h"
#include "utils/guc.h"

#include "index/pages/pause.h"

static char *chosen_step = NULL;

void
pause_init(void)
{
	DefineCustomStringVariable(
		"lshensemble.pause_at",
		"For tests: waits for an advisory lock at this step of the index.",
		NULL, &chosen_step, "", PGC_SUSET, GUC_NOT_IN_SAMPLE, NULL, NULL,
		NULL);
}

void
pause_at(const char *step)
{
	Datum key;

	if (likely(chosen_step[0] == '\0') || strcmp(chosen_step, step) != 0)
		return;
	key = Int64GetDatum(
		(int32) hash_bytes((const unsigned char *) step, (int) strlen(step)));
	DirectFunctionCall1(pg_advisory_lock_shared_int8, key);
	DirectFunctionCall1(pg_advisory_unlock_shared_int8, key);
}
