/*
 * signature_uses.c
 *		Whether a search's counts can stand in for the signatures.
 *
 * A scan's columns are read by its own conditions, by the select list and
 * HAVING, and by joins.  The first two may compare the signature with the
 * search's query: in any row that reaches them, the query's expression has the
 * value that it had in the scan.  A join may not use the signature at all,
 * since it could hand it to any other node, even on another server.
 */
#include "postgres.h"

#include "nodes/nodeFuncs.h"
#include "optimizer/appendinfo.h"
#include "optimizer/optimizer.h"
#include "optimizer/restrictinfo.h"
#include "utils/lsyscache.h"
#include "utils/selfuncs.h"

#include "index/signature_uses.h"
#include "type/minhash.h"
#include "type/query.h"
#include "type/shared.h"
#include "type/stand_in.h"

typedef struct UseFinder
{
	const Node *key;
	Node *operand;	   /* of the clause whose counts are on offer, or NULL */
	Counting counting; /* that the uses so far need */
	Param *twin;
} UseFinder;

Expr *
index_key(const IndexOptInfo *index)
{
	return linitial_node(TargetEntry, index->indextlist)->expr;
}

static Node *
without_casts(Node *node)
{
	while (IsA(node, RelabelType))
		node = (Node *) ((RelabelType *) node)->arg;
	return node;
}

/* Above an outer join, a column's Var has marks that the key's lacks. */
static bool
is_key(const UseFinder *finder, const Node *node)
{
	const Var *key = (const Var *) finder->key;
	const Var *var = (const Var *) node;

	if (!IsA(key, Var) || !IsA(var, Var))
		return equal(node, finder->key);
	return var->varno == key->varno && var->varattno == key->varattno &&
		   var->varlevelsup == 0;
}

/* Names prove nothing: a function of the same name could be anybody's. */
static PGFunction
code_of(Oid function)
{
	FmgrInfo info;

	fmgr_info(function, &info);
	return info.fn_addr;
}

/* The signature that a clause's right operand is made of, if that shows. */
static Node *
signature_in(Node *operand)
{
	const FuncExpr *call = (const FuncExpr *) without_casts(operand);

	if (IsA(call, FuncExpr) && call->args != NIL &&
		(code_of(call->funcid) == minhash_query ||
		 code_of(call->funcid) == lshensemble_share))
		return without_casts(linitial(call->args));
	return without_casts(operand);
}

static bool
is_sub_select(const void *node)
{
	return IsA(node, Param) && ((const Param *) node)->paramkind == PARAM_EXEC;
}

/* minhash_query() of constants has become a constant of the other type. */
static bool
is_query(UseFinder *finder, Node *node)
{
	const Const *given = (const Const *) without_casts(node);
	const Const *query;
	PackedSignature views[2];
	double threshold;

	if (finder->operand == NULL)
		return false;
	query = (const Const *) signature_in(finder->operand);
	if (equal(given, query))
		return true;
	if (is_sub_select(given) && is_sub_select(query))
	{
		if (finder->twin == NULL)
			finder->twin = (Param *) without_casts(node);
		return equal(given, finder->twin);
	}
	if (!IsA(given, Const) || !IsA(query, Const) || given->constisnull ||
		query->constisnull ||
		getBaseType(given->consttype) == getBaseType(query->consttype))
		return false;
	views[0] = minhash_view(given->constvalue);
	views[1] = minhash_query_view(query->constvalue, &threshold);
	return minhash_views_are_equal(&views[0], &views[1]);
}

/*
 * What a function needs of a stand-in as that argument; none if it takes none.
 */
static Counting
counting_for(PGFunction function, int argument)
{
	if (function == minhash_containment)
		return argument == 1 ? COUNTING_QUERY : COUNTING_BOTH;
	if (function == minhash_distance)
		return argument == 0 ? COUNTING_QUERY : COUNTING_BOTH;
	if (function == minhash_containment_bounds)
		return argument == 1 ? COUNTING_QUERY : COUNTING_NONE;
	return function == minhash_jaccard ? COUNTING_BOTH : COUNTING_NONE;
}

/*
 * If the node compares the key with the query, notes that and returns its
 * arguments.
 */
static List *
note_comparison(UseFinder *finder, Node *node)
{
	List *arguments = IsA(node, FuncExpr) ? ((FuncExpr *) node)->args
					  : IsA(node, OpExpr) ? ((OpExpr *) node)->args
										  : NIL;

	for (int i = 0; i < 2 && list_length(arguments) >= 2; i++)
	{
		Counting counting;

		if (!is_key(finder, without_casts(list_nth(arguments, i))))
			continue;
		counting = counting_for(
			code_of(IsA(node, FuncExpr) ? ((FuncExpr *) node)->funcid
										: get_opcode(((OpExpr *) node)->opno)),
			i);
		if (counting == COUNTING_NONE ||
			!is_query(finder, list_nth(arguments, 1 - i)))
			break;
		finder->counting = Max(finder->counting, counting);
		return arguments;
	}
	return NIL;
}

static bool
needs_signature(Node *node, void *finder)
{
	List *arguments;

	if (node == NULL)
		return false;
	if (is_key(finder, node))
		return true;
	arguments = note_comparison(finder, node);
	if (arguments != NIL)
		return needs_signature((Node *) list_copy_tail(arguments, 2), finder);
	return expression_tree_walker(node, needs_signature, finder);
}

/*
 * Rewrites expressions on a partitioned or parent table for one of its
 * children.  Returns false below a UNION ALL that computes a column.
 */
static bool
translate(PlannerInfo *root, Index child, List **expressions)
{
	AppendRelInfo *link =
		root->append_rel_array != NULL ? root->append_rel_array[child] : NULL;
	ListCell *cell;

	if (link == NULL)
		return true;
	foreach(cell, link->translated_vars)
		if (lfirst(cell) != NULL && !IsA(lfirst(cell), Var))
			return false;
	if (!translate(root, link->parent_relid, expressions))
		return false;
	*expressions =
		(List *) adjust_appendrel_attrs(root, (Node *) *expressions, 1, &link);
	return true;
}

static List *
output_expressions(const PlannerInfo *root)
{
	List *found = list_make2(root->processed_tlist, root->parse->havingQual);
	ListCell *cell;

	foreach(cell, root->placeholder_list)
		found =
			lappend(found, lfirst_node(PlaceHolderInfo, cell)->ph_var->phexpr);
	return found;
}

/* A class of one member is only a sort key, which the select list has too. */
static List *
joined_members(const EquivalenceClass *class)
{
	List *found = NIL;
	ListCell *cell;

	foreach(cell, class->ec_members)
		if (!lfirst_node(EquivalenceMember, cell)->em_is_child)
			found =
				lappend(found, lfirst_node(EquivalenceMember, cell)->em_expr);
	return list_length(found) > 1 &&
				   bms_membership(class->ec_relids) == BMS_MULTIPLE
			   ? found
			   : NIL;
}

/* What equalities between tables use, and what one table hands to another. */
static List *
implied_join_expressions(const PlannerInfo *root)
{
	List *found = NIL;
	ListCell *cell;

	foreach(cell, root->eq_classes)
		found = list_concat(found, joined_members(lfirst(cell)));
	for (int i = 1; i < root->simple_rel_array_size && root->hasLateralRTEs;
		 i++)
	{
		const RelOptInfo *rel = root->simple_rel_array[i];

		if (rel != NULL && rel->reloptkind == RELOPT_BASEREL)
			found = list_concat(found, rel->lateral_vars);
	}
	return found;
}

/* Those that the scan itself does not see to. */
static List *
join_clauses(const IndexPath *path)
{
	const ParamPathInfo *parameters = path->path.param_info;
	List *found = NIL;
	ListCell *cell;

	foreach(cell, path->path.parent->joininfo)
		if (parameters == NULL ||
			!list_member_ptr(parameters->ppi_clauses, lfirst(cell)))
			found = lappend(found, lfirst_node(RestrictInfo, cell)->clause);
	return found;
}

SignatureUses
find_signature_uses(PlannerInfo *root, const IndexPath *path, List *filters)
{
	const SignatureUses all = {.needs_signature = true};
	Index table = path->path.parent->relid;
	UseFinder finder = {.key = (Node *) index_key(path->indexinfo)};
	List *output = output_expressions(root);
	List *joins = implied_join_expressions(root);
	List *clauses = path->indexorderbys;
	ListCell *cell;

	if (!translate(root, table, &output) || !translate(root, table, &joins) ||
		needs_signature((Node *) list_make2(joins, join_clauses(path)),
						&finder))
		return all;

	/* An ordered scan has the counts of its ordering alone. */
	if (clauses == NIL)
		clauses = get_actual_clauses(
			get_quals_from_indexclauses(path->indexclauses));
	foreach(cell, clauses)
	{
		finder.operand = lsecond(lfirst_node(OpExpr, cell)->args);
		finder.counting = COUNTING_NONE;
		finder.twin = NULL;
		if (!needs_signature((Node *) list_make2(output, filters), &finder))
			return (SignatureUses){.counting = finder.counting,
								   .key = foreach_current_index(cell),
								   .twin = finder.twin};
	}
	return all;
}
