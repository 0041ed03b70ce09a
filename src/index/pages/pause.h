/*
 * pause.h
 *		Lets a test stop a backend at a chosen step.
 */
#ifndef LSHENSEMBLE_PAUSE_H
#define LSHENSEMBLE_PAUSE_H

extern void pause_init(void);

/* Call it with no buffer locked.  README lists the steps. */
extern void pause_at(const char *step);

#endif /* LSHENSEMBLE_PAUSE_H */
