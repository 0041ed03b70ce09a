/*
 * output.h
 *		Where results go: standard output, or a file that is whole or absent.
 */
#ifndef LSHENSEMBLE_CLI_OUTPUT_H
#define LSHENSEMBLE_CLI_OUTPUT_H

#include <stdio.h>

/* NULL is standard output.  One is open at a time. */
extern FILE *output_open(const char *path);
extern void output_close(void);

/* Has all of a file on the disk, so that closing it needs no more room. */
extern void output_settle(void);

/* Ends the program if a write has failed. */
extern void output_check(void);

/* The columns of the terminal that it goes to, or 0. */
extern int output_width(void);

/* Copies standard input to a file that lasts as long as the program. */
extern const char *output_save_input(void);

/* Removes that, and an unfinished file.  A signal handler may call this. */
extern void output_abandon(void);

#endif /* LSHENSEMBLE_CLI_OUTPUT_H */
