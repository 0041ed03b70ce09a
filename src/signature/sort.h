/*
 * sort.h
 *		Sorts hashes, in linear time if they are evenly spread.
 */
#ifndef LSHENSEMBLE_SORT_H
#define LSHENSEMBLE_SORT_H

/*
 * Leaves the distinct hashes below `limit` at the front of the array,
 * ascending, and returns their number.
 */
extern uint32 sort_hashes(uint64 *hashes, uint32 count, uint64 limit);

#endif /* LSHENSEMBLE_SORT_H */
