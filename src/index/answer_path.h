/*
 * answer_path.h
 *		Offers the planner scans that answer from the index.
 */
#ifndef LSHENSEMBLE_ANSWER_PATH_H
#define LSHENSEMBLE_ANSWER_PATH_H

/*
 * Sets the planner's hook.  The planner opens a table's indexes, and so loads
 * this library, before it makes the table's paths.
 */
extern void answer_path_init(void);

#endif /* LSHENSEMBLE_ANSWER_PATH_H */
