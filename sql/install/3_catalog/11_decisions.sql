-- A person's decisions on joins: see src/catalog/match/decision.c.

CREATE FUNCTION confirm_join(source regclass, source_column text, target regclass, target_column text,
                             catalog text DEFAULT 'column_catalog')
    RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION confirm_join(regclass, text, regclass, text, text) IS
    'records that a column refers to another';

CREATE FUNCTION confirm_join(source text, source_column text, target text, target_column text,
                             catalog text DEFAULT 'column_catalog')
    RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION confirm_join(text, text, text, text, text) IS
    'records that a column refers to another';

CREATE FUNCTION reject_join(source regclass, source_column text, target regclass, target_column text,
                            catalog text DEFAULT 'column_catalog')
    RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION reject_join(regclass, text, regclass, text, text) IS
    'records that a column does not refer to another';

CREATE FUNCTION reject_join(source text, source_column text, target text, target_column text,
                            catalog text DEFAULT 'column_catalog')
    RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION reject_join(text, text, text, text, text) IS
    'records that a column does not refer to another';

CREATE FUNCTION forget_join(source regclass, source_column text, target regclass, target_column text,
                            catalog text DEFAULT 'column_catalog')
    RETURNS bool
    AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION forget_join(regclass, text, regclass, text, text) IS
    'removes the decision on a join, and returns whether there was one';

CREATE FUNCTION forget_join(source text, source_column text, target text, target_column text,
                            catalog text DEFAULT 'column_catalog')
    RETURNS bool
    AS 'MODULE_PATHNAME' LANGUAGE c;
COMMENT ON FUNCTION forget_join(text, text, text, text, text) IS
    'removes the decision on a join, and returns whether there was one';
