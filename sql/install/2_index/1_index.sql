-- The index access method, and the functions that look into an index.

CREATE FUNCTION lshensemble_handler(internal) RETURNS index_am_handler
AS 'MODULE_PATHNAME' LANGUAGE c STRICT PARALLEL SAFE;
COMMENT ON FUNCTION lshensemble_handler(internal) IS
    'internal: the handler of the lshensemble access method';

CREATE ACCESS METHOD lshensemble TYPE INDEX HANDLER lshensemble_handler;
COMMENT ON ACCESS METHOD lshensemble IS
    'a partitioned LSH Forest over minhash signatures';

CREATE OPERATOR CLASS minhash_ops DEFAULT FOR TYPE minhash USING lshensemble AS
    OPERATOR 1 @> (minhash, minhash_query),
    OPERATOR 2 <@ (minhash, minhash_query),
    OPERATOR 3 % (minhash, minhash_query),
    OPERATOR 4 <->> (minhash, minhash) FOR ORDER BY pg_catalog.float_ops;
COMMENT ON OPERATOR CLASS minhash_ops USING lshensemble IS
    'containment and similarity search';
COMMENT ON OPERATOR FAMILY minhash_ops USING lshensemble IS
    'containment and similarity search';

CREATE FUNCTION lshensemble_info(index regclass)
RETURNS TABLE (
    segment bigint, partition int, min_cardinality bigint, max_cardinality bigint,
    rows bigint, dead_rows bigint, hashes bigint, bytes bigint
)
AS 'MODULE_PATHNAME' LANGUAGE c STRICT PARALLEL RESTRICTED ROWS 32;
COMMENT ON FUNCTION lshensemble_info(regclass) IS
    'a row for each segment and partition of an index, and for pending rows';

CREATE FUNCTION lshensemble_explain(
    index regclass, query minhash_query, operator text DEFAULT '@>'
)
RETURNS TABLE (
    segment bigint, partition int, min_cardinality bigint, max_cardinality bigint,
    jaccard_threshold float8, b int, r int, collisions int,
    rows bigint, entries_read bigint, candidates bigint, results bigint
)
AS 'MODULE_PATHNAME' LANGUAGE c STRICT PARALLEL RESTRICTED ROWS 32;
COMMENT ON FUNCTION lshensemble_explain(regclass, minhash_query, text) IS
    'runs a search, and tells what it did in each segment and partition';

CREATE FUNCTION lshensemble_verify(index regclass) RETURNS void
AS 'MODULE_PATHNAME' LANGUAGE c STRICT PARALLEL UNSAFE;
COMMENT ON FUNCTION lshensemble_verify(regclass) IS
    'raises an error if an index is damaged, or at odds with its table';

CREATE FUNCTION lshensemble_compact(index regclass) RETURNS void
AS 'MODULE_PATHNAME' LANGUAGE c STRICT PARALLEL UNSAFE;
COMMENT ON FUNCTION lshensemble_compact(regclass) IS
    'merges all of an index into one segment';
