/*
 * process.h
 *		Running other programs, never through a shell.
 */
#ifndef LSHENSEMBLE_CLI_PROCESS_H
#define LSHENSEMBLE_CLI_PROCESS_H

#include <sys/types.h>

#include "cli/base/text.h"

#define PROCESS_DESCRIPTORS 8

typedef struct Process
{
	const char *program;
	const char *const *arguments; /* from its name on, up to a NULL */
	TextList environment;		  /* if empty, this program's */

	/* What it gets as 0, 1, 2 and so on.  Where one is -1, /dev/null. */
	int descriptor_count;
	int descriptors[PROCESS_DESCRIPTORS];

	void (*prepare)(void); /* called in the new process */
	int orphan_signal;	   /* it gets this when we end, unless it is 0 */
} Process;

extern pid_t process_start(const Process *process);

/* Its exit status, or as in a shell 128 more than the signal that ended it. */
extern int process_wait(pid_t pid);

/* A program on PATH, or NULL. */
extern char *process_find(const char *name);

/* This program's real path. */
extern char *process_self(void);

/* The environment without the variables of PostgreSQL, but for those kept. */
extern TextList process_environment(const char *kept);

/* A file in memory, and the text of any file. */
extern int process_scratch(const char *name);
extern char *process_read(int descriptor);
extern void process_copy(int descriptor, FILE *out);

/* A path to what a descriptor has open, wherever and however deep that is. */
extern char *process_path(int descriptor);

#endif /* LSHENSEMBLE_CLI_PROCESS_H */
