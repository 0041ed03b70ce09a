/*
 * keeper.h
 *		The process that runs a store's server, and stops it when it is idle.
 */
#ifndef LSHENSEMBLE_CLI_KEEPER_H
#define LSHENSEMBLE_CLI_KEEPER_H

#include <stdbool.h>
#include <sys/types.h>

/* The keeper is this program, with this as its first argument. */
#define KEEPER_ARGUMENT "--keep-store"

/* It takes over the lock, which the caller holds. */
extern void keeper_start(int server_lock, int log, int idle_seconds);
extern int keeper_main(const char *idle_seconds);

/* 0 if there is none. */
extern pid_t keeper_find(void);
extern bool keeper_is_another_programs(void);

#endif /* LSHENSEMBLE_CLI_KEEPER_H */
