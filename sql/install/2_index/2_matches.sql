-- A search that also tells each row's containment.

CREATE FUNCTION lshensemble_overlaps(index regclass, query minhash_query)
RETURNS TABLE (ctid tid, shared int, sample int, total int)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED COST 1000 ROWS 50;
COMMENT ON FUNCTION lshensemble_overlaps(regclass, minhash_query) IS
    'internal: the counts of hashes behind lshensemble_matches';

CREATE FUNCTION lshensemble_overlap_bound(shared int, sample int, total int, upper bool)
RETURNS float8
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 50;
COMMENT ON FUNCTION lshensemble_overlap_bound(int, int, int, bool) IS
    'internal: a bound on the containment, from those counts';

-- Not STRICT, or the planner would not inline it.  A NULL gives no rows anyway.
CREATE FUNCTION lshensemble_matches(index regclass, query minhash_query)
RETURNS TABLE (ctid tid, containment float8, lower float8, upper float8)
LANGUAGE sql STABLE PARALLEL RESTRICTED ROWS 50
BEGIN ATOMIC
    SELECT o.ctid, o.shared::float8 / nullif(o.sample, 0)::float8,
           lshensemble_overlap_bound(o.shared, o.sample, o.total, false),
           lshensemble_overlap_bound(o.shared, o.sample, o.total, true)
    FROM lshensemble_overlaps(index, query) o;
END;
COMMENT ON FUNCTION lshensemble_matches(regclass, minhash_query) IS
    'the rows of @> that the snapshot sees, with their containment and its bounds';
