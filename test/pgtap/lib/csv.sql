-- Helpers for the tests of CSV reading.  Warnings are checked as values.
SET client_min_messages = error;

CREATE FUNCTION utf8(content text) RETURNS bytea RETURN convert_to(content, 'UTF8');

-- UTF-16 or UTF-32, which PostgreSQL cannot write.
CREATE FUNCTION wide(content text, width int, big_endian bool) RETURNS bytea
BEGIN ATOMIC
    SELECT string_agg(set_byte('\x00', 0, (unit >> 8 * byte) & 255), ''
                      ORDER BY place, half, CASE WHEN big_endian THEN -byte ELSE byte END)
    FROM string_to_table(content, NULL) WITH ORDINALITY characters (c, place),
         unnest(CASE WHEN width = 4 OR ascii(c) < 65536 THEN ARRAY[ascii(c)]
                     ELSE ARRAY[55232 + (ascii(c) >> 10), 56320 + (ascii(c) & 1023)] END)
             WITH ORDINALITY units (unit, half),
         generate_series(0, width - 1) byte;
END;

-- Options are named arguments as SQL text.
CREATE FUNCTION sketched(content bytea, options text = '',
                         OUT names text[], OUT signatures minhash[], OUT kinds text[],
                         OUT warnings text, OUT notices text)
LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format($sql$
        WITH c AS (SELECT * FROM minhash_csv($1 %s))
        SELECT array_agg(column_name), array_agg(signature), array_agg(value_kind),
               (SELECT coalesce(string_agg(DISTINCT w, E'\n'), '') FROM c, unnest(warnings) w),
               (SELECT coalesce(string_agg(DISTINCT n, E'\n'), '') FROM c, unnest(notices) n)
        FROM c$sql$, ', ' || nullif(options, ''))
        INTO names, signatures, kinds, warnings, notices USING content;
END
$$;

-- Passes if the file's columns hold exactly the expected values, written as
-- 'a|b / 1|2' for two columns, and its warnings are LIKE the pattern.
CREATE FUNCTION reads(description text, content bytea, expected text,
                      warning text = '', options text = '') RETURNS text
BEGIN ATOMIC
    SELECT ok(s.signatures IS NOT DISTINCT FROM e.signatures AND s.warnings LIKE warning, description) ||
           CASE WHEN s.warnings NOT LIKE warning THEN E'\n' || diag('warnings: ' || s.warnings) ELSE '' END
    FROM sketched(content, options) s,
         (SELECT array_agg(minhash_of(string_to_array(nullif(c, ''), '|')))
          FROM string_to_table(expected, ' / ') c) e (signatures);
END;
