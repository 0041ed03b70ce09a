/*
 * cluster.h
 *		The PostgreSQL cluster in a store's folder.
 */
#ifndef LSHENSEMBLE_CLI_CLUSTER_H
#define LSHENSEMBLE_CLI_CLUSTER_H

#include <libpq-fe.h>
#include <stdbool.h>

/* Creates and starts it if need be.  It then runs until this command ends. */
extern PGconn *cluster_connect(int idle_seconds);

/* Waits for other commands.  False if it was not running. */
extern bool cluster_stop(void);

#endif /* LSHENSEMBLE_CLI_CLUSTER_H */
