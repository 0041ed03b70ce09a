-- What every store has, be it new or upgraded.

SELECT keep_counts(), import_work('{"paths": [], "databases": [], "decisions": []}');

-- Without it, a column of citext in another database would be sketched with its case.
DO $$
BEGIN
    IF EXISTS (SELECT FROM pg_available_extensions WHERE name = 'citext') THEN
        CREATE EXTENSION IF NOT EXISTS citext SCHEMA lshensemble;
    END IF;
END
$$;
