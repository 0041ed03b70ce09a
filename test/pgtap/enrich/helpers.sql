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
        inner_join := replace(answer.query, E'\nLEFT JOIN', E'\nJOIN');
        matched := rows_of(format('SELECT DISTINCT %s FROM (%s) q', list, inner_join));
        IF NOT answer.verified OR matched <> round(answer.containment * keys)
           OR rows_of(format('SELECT DISTINCT %s FROM (%s) q WHERE (%1$s) IS NOT NULL', list, answer.query)) <> keys
           OR rows_of(replace(inner_join, format(E'\nFROM public.%s AS', source),
                              format(E'\nFROM (SELECT DISTINCT ON (%s) * FROM %s) AS', list, source)))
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
