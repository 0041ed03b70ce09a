-- What page.html is filled with, as UTF-8: the data that model.js reads, and
-- the hashes by which the browser accepts the script ($1) and the style ($2).
WITH
sources AS (
    -- Unlike the reason for a skip, its cause quotes nothing of the content.
    SELECT schema_name AS schema, table_name AS name, row_count AS rows, cause AS skipped FROM sketched_sources()),
-- Among tables alone, the edges say all that a family would.
families AS (
    SELECT family, family_name AS name,
           json_agg(json_build_array(schema_name, table_name, column_name, distinct_values, is_unique)
                    ORDER BY distinct_values DESC, schema_name COLLATE "C", table_name COLLATE "C",
                             column_name COLLATE "C") AS members
    FROM join_families() WHERE EXISTS (SELECT FROM sources WHERE schema IS NULL)
    GROUP BY family, family_name HAVING bool_or(schema_name IS NULL)),
data AS (
    SELECT json_build_object(
        -- Unlike the catalog, this has the present names and obeys the caller's rights.
        'schema', export_joins('json')::json,
        'sources', ARRAY(SELECT s FROM sources s ORDER BY schema COLLATE "C", name COLLATE "C"),
        'families', ARRAY(SELECT f FROM families f ORDER BY family))::text AS text)
-- Without a "<", nothing can end the element that holds the data.
SELECT convert_to(replace(text, '<', E'\\u003c'), 'UTF8') AS data,
       encode(sha256($1::bytea), 'base64') AS script_hash,
       encode(sha256($2::bytea), 'base64') AS style_hash
FROM data
