-- Fails if plpgsql_check has an error or a warning for any routine of the
-- extension.  The schema is off the search path, so an unqualified name fails.
CREATE SCHEMA "under check";
CREATE EXTENSION lshensemble SCHEMA "under check";
CREATE EXTENSION plpgsql_check;

CREATE TABLE findings AS
SELECT format('%s, line %s: %s: %s', proname, lineno, level, message) AS finding
FROM pg_proc p
JOIN pg_language l ON l.oid = p.prolang AND l.lanname = 'plpgsql',
LATERAL plpgsql_check_function_tb(p.oid, fatal_errors => false, extra_warnings => true)
WHERE pronamespace = '"under check"'::regnamespace;

TABLE findings;

DO $$
BEGIN
    ASSERT NOT EXISTS (TABLE findings), 'plpgsql_check has findings';
END
$$;
