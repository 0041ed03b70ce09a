-- Shared by the tests of joinable_tables.
\ir ../catalog/helpers.sql

-- The answers whose query does not give the rows that their figures promise.
CREATE FUNCTION disagreeing(source regclass, key text[], threshold float8 DEFAULT 0.8) RETURNS SETOF text
    LANGUAGE plpgsql AS $$
DECLARE
    list text := (SELECT string_agg(quote_ident(name), ', ') FROM unnest(key) name);
    keys bigint := rows_of(format('SELECT DISTINCT %s FROM %s WHERE (%1$s) IS NOT NULL', list, source));
    answer record;
    inner_join text;
    matched bigint;
BEGIN
    FOR answer IN SELECT * FROM joinable_tables(source, key, threshold, max_results => NULL) LOOP
        inner_join := replace(answer.query, '{"on":', '{"inner": true, "on":');
        matched := rows_of(format('SELECT DISTINCT %s FROM (%s) q', list, inner_join));
        IF NOT answer.verified OR matched <> round(answer.containment * keys)
           OR rows_of(format('SELECT DISTINCT %s FROM (%s) q WHERE (%1$s) IS NOT NULL', list, answer.query)) <> keys
           OR rows_of(format('SELECT FROM (SELECT key, row_number() OVER (PARTITION BY key) AS copy '
                             '             FROM (SELECT ROW(%1$s)::text AS key FROM (%2$s) q) q) q '
                             'JOIN (SELECT ROW(%1$s)::text AS key, count(*) AS n FROM %3$s GROUP BY 1) s USING (key) '
                             'WHERE copy %% n = 0', list, inner_join, source))
              <> round(matched * answer.fan_out)
        THEN
            RETURN NEXT answer.table_name;
        END IF;
    END LOOP;
    IF NOT FOUND THEN
        RETURN NEXT 'there is no answer';
    END IF;
END
$$;

CREATE FUNCTION ranked(source text, key text[], threshold float8 DEFAULT 0.8, verify bool DEFAULT true,
                       about text DEFAULT NULL, max_results int DEFAULT NULL) RETURNS text[]
    LANGUAGE sql AS $$
    SELECT ARRAY(SELECT table_name
                 FROM joinable_tables(source, key, threshold, verify, max_results => max_results, about => about))
$$;
