-- The join graph and the families: see src/catalog/graph.

CREATE TYPE join_edge AS (
    from_schema  text,
    from_table   text,
    from_column  text,
    to_schema    text,
    to_table     text,
    to_column    text,
    containment  float8,
    verified     bool,
    score        float8,
    sketched_at  timestamptz,
    may_be_stale bool
);
COMMENT ON TYPE join_edge IS 'a row of join_graph';

CREATE FUNCTION join_graph(threshold float8 DEFAULT 0.95, verify bool DEFAULT true,
                           min_score float8 DEFAULT 0.5, catalog text DEFAULT 'column_catalog')
    RETURNS SETOF join_edge
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000;
COMMENT ON FUNCTION join_graph IS 'the likely foreign keys: each column''s best target, best first';

CREATE TYPE join_family_member AS (
    family          int,
    family_name     text,
    family_size     int,
    schema_name     text,
    table_name      text,
    column_name     text,
    distinct_values bigint,
    is_unique       bool,
    sketched_at     timestamptz,
    may_be_stale    bool
);
COMMENT ON TYPE join_family_member IS 'a row of join_families';

CREATE FUNCTION join_families(threshold float8 DEFAULT 0.8, min_score float8 DEFAULT 0.5,
                              catalog text DEFAULT 'column_catalog')
    RETURNS SETOF join_family_member
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000;
COMMENT ON FUNCTION join_families IS
    'the groups of columns that join with one another, the most widespread first';
