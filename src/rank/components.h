/*
 * components.h
 *		Which nodes are connected: union-find.
 *
 * `parents` starts with each node as its own.
 */
#ifndef LSHENSEMBLE_RANK_COMPONENTS_H
#define LSHENSEMBLE_RANK_COMPONENTS_H

/* The least node that is connected with this one. */
static inline int32
component_of(int32 *parents, int32 node)
{
	while (parents[node] != node)
	{
		parents[node] = parents[parents[node]];
		node = parents[node];
	}
	return node;
}

static inline void
component_link(int32 *parents, int32 a, int32 b)
{
	a = component_of(parents, a);
	b = component_of(parents, b);
	parents[Max(a, b)] = Min(a, b);
}

#endif /* LSHENSEMBLE_RANK_COMPONENTS_H */
