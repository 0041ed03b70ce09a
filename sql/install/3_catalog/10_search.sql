-- The columns that join with a given one, and why: see src/catalog/search.

CREATE TYPE joinable_column AS (
    schema_name     text,
    table_name      text,
    column_name     text,
    containment     float8,
    lower           float8,
    upper           float8,
    coverage        float8,
    distinct_values bigint,
    is_unique       bool,
    verified        bool,
    score           float8,
    sketched_at     timestamptz,
    may_be_stale    bool
);
COMMENT ON TYPE joinable_column IS 'a row of joinable_columns';

CREATE FUNCTION joinable_columns(source regclass, source_column text, threshold float8 DEFAULT 0.8,
                                 verify bool DEFAULT false, catalog text DEFAULT 'column_catalog',
                                 max_results int DEFAULT NULL)
    RETURNS SETOF joinable_column
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000 ROWS 100;
COMMENT ON FUNCTION joinable_columns(regclass, text, float8, bool, text, int) IS
    'the columns that hold most values of a table''s column, best first';

CREATE FUNCTION joinable_columns(source text, source_column text, threshold float8 DEFAULT 0.8,
                                 verify bool DEFAULT false, catalog text DEFAULT 'column_catalog',
                                 max_results int DEFAULT NULL)
    RETURNS SETOF joinable_column
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000 ROWS 100;
COMMENT ON FUNCTION joinable_columns(text, text, float8, bool, text, int) IS
    'the columns that hold most values of a table''s or a file''s column, best first';

CREATE FUNCTION joinable_columns(query minhash, threshold float8 DEFAULT 0.8,
                                 catalog text DEFAULT 'column_catalog', max_results int DEFAULT NULL)
    RETURNS SETOF joinable_column
    AS 'MODULE_PATHNAME', 'joinable_columns_of_signature' LANGUAGE c STABLE COST 10000 ROWS 100;
COMMENT ON FUNCTION joinable_columns(minhash, float8, text, int) IS
    'the columns that hold most values of a signature, best first';

CREATE TYPE join_explanation AS (
    containment      float8,
    lower            float8,
    upper            float8,
    verified         bool,
    score            float8,
    name_match       float8,
    table_match      float8,
    evidence         float8,
    coverage         float8,
    key_weight       float8,
    matched_values   text[],
    unmatched_values text[],
    join_clause      text,
    warning          text,
    sketched_at      timestamptz,
    may_be_stale     bool
);
COMMENT ON TYPE join_explanation IS 'the row of explain_join';

CREATE FUNCTION explain_join(source regclass, source_column text, target regclass, target_column text,
                             catalog text DEFAULT 'column_catalog', samples int DEFAULT 5)
    RETURNS join_explanation
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000;
COMMENT ON FUNCTION explain_join(regclass, text, regclass, text, text, int) IS
    'the score''s parts, sample values and JOIN clause for columns of two tables';

CREATE FUNCTION explain_join(source text, source_column text, target text, target_column text,
                             catalog text DEFAULT 'column_catalog', samples int DEFAULT 5)
    RETURNS join_explanation
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000;
COMMENT ON FUNCTION explain_join(text, text, text, text, text, int) IS
    'the score''s parts, sample values and JOIN clause for columns of two tables or files';
