-- Shared by the tests of foreign keys.  Their tables are in other schemas.

\ir ../catalog/helpers.sql

CREATE VIEW suggestions AS
SELECT format('%s(%s) -> %s(%s)', from_table, array_to_string(from_columns, ', '),
              to_table, array_to_string(to_columns, ', ')) AS edge, *
FROM suggest_foreign_keys();

-- 'runs', or the error.  What the statement did is undone.
CREATE FUNCTION outcome(statement text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE statement;
    RAISE SQLSTATE 'UNDO0';
EXCEPTION
    WHEN SQLSTATE 'UNDO0' THEN RETURN 'runs';
    WHEN OTHERS THEN RETURN SQLERRM;
END
$$;
