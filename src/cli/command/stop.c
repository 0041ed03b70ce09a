/*
 * stop.c
 *		lshensemble stop: stops the store's server before it is idle.
 */
#include "cli/base/message.h"
#include "cli/command/command.h"
#include "cli/store/cluster.h"
#include "cli/store/folder.h"

void
command_stop(const Options *options)
{
	if (options->server != NULL)
		fail_usage("stop is for a store, and cannot go with --server");
	if (!folder_open(options->store, false))
		message("note", "there is no store \"%s\"", options->store);
	else if (!cluster_stop())
		message("note", "the store was not running");
}
