-- The rows of a source with the columns of a target: see src/catalog/join.

CREATE FUNCTION plan_join(source text, source_columns text[], target text, options jsonb DEFAULT '{}',
                          catalog text DEFAULT 'column_catalog',
                          OUT key_columns text[], OUT exact_rows bigint, OUT loose_rows bigint, OUT fuzzy_rows bigint,
                          OUT ambiguous_rows bigint, OUT unmatched_rows bigint, OUT query text, OUT unmatched_query text)
    AS 'MODULE_PATHNAME', 'lshensemble_plan_join' LANGUAGE c STABLE COST 10000;
COMMENT ON FUNCTION plan_join(text, text[], text, jsonb, text) IS
    'how each row of a table or a file matches another, and the queries for the joined rows and the other keys';

CREATE FUNCTION plan_join(source regclass, source_columns text[], target regclass, options jsonb DEFAULT '{}',
                          catalog text DEFAULT 'column_catalog',
                          OUT key_columns text[], OUT exact_rows bigint, OUT loose_rows bigint, OUT fuzzy_rows bigint,
                          OUT ambiguous_rows bigint, OUT unmatched_rows bigint, OUT query text, OUT unmatched_query text)
    AS 'MODULE_PATHNAME', 'lshensemble_plan_join' LANGUAGE c STABLE COST 10000;
COMMENT ON FUNCTION plan_join(regclass, text[], regclass, jsonb, text) IS
    'how each row of a table matches another, and the queries for the joined rows and the other keys';

CREATE FUNCTION join_rows(source text, source_columns text[], target text, options jsonb DEFAULT '{}',
                          catalog text DEFAULT 'column_catalog')
    RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'lshensemble_join_rows' LANGUAGE c STABLE ROWS 10000;
COMMENT ON FUNCTION join_rows IS 'the joined rows; plan_join writes the call, with its list of columns';

CREATE FUNCTION join_unmatched(source text, source_columns text[], target text, options jsonb DEFAULT '{}',
                               catalog text DEFAULT 'column_catalog')
    RETURNS TABLE (key text, tier text, nearest text, row_count bigint)
    AS 'MODULE_PATHNAME', 'lshensemble_join_unmatched' LANGUAGE c STABLE;
COMMENT ON FUNCTION join_unmatched IS 'the keys that a join does not match exactly, each with the nearest of the target';

CREATE FUNCTION join_cells(source text, source_columns text[], targets text[], options jsonb[] DEFAULT NULL,
                           catalog text DEFAULT 'column_catalog', list_unmatched bool DEFAULT false)
    RETURNS SETOF text[]
    AS 'MODULE_PATHNAME', 'lshensemble_join_cells' LANGUAGE c STABLE ROWS 10000;
COMMENT ON FUNCTION join_cells IS 'a join of any size and width with several targets, as a stream of records';
