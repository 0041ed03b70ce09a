/*
 * bins.h
 *		Sorts the graph's millions of numbers, in time that is linear in them.
 */
#ifndef LSHENSEMBLE_CATALOG_GRAPH_BINS_H
#define LSHENSEMBLE_CATALOG_GRAPH_BINS_H

/* One bin for so many nodes is small enough for the processor's cache. */
#define NODES_PER_BIN 512

typedef struct BinItem
{
	uint64 key;
	uint64 value;
} BinItem;

typedef struct Bins Bins;

static inline int
bins_for_nodes(int32 nodes)
{
	return nodes / NODES_PER_BIN + 1;
}

/*
 * Each bin takes a page of memory, and what goes beyond `kilobytes` besides is
 * kept in a file.  The bin that is being read is in memory whole.
 */
extern Bins *bins_begin(int count, int kilobytes);
extern void bins_put(Bins *bins, int number, BinItem item);

/*
 * By bin, then by key, then in the order of putting; NULL after the last.  It
 * is good until the next call, and nothing may be put after the first.
 */
extern const BinItem *bins_next(Bins *bins);
extern void bins_end(Bins *bins);

#endif /* LSHENSEMBLE_CATALOG_GRAPH_BINS_H */
