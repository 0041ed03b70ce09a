-- What page.html is filled with, as UTF-8: the data that model.js reads, and
-- the hashes by which the browser accepts the script ($1) and the style ($2).
WITH
files AS (
    SELECT table_name AS path, max(row_count) AS rows,
           min(skipped) FILTER (WHERE column_name IS NULL) AS skipped,
           coalesce(json_agg(column_name ORDER BY column_number, column_name COLLATE "C")
                        FILTER (WHERE column_name IS NOT NULL AND value_kind IS DISTINCT FROM 'row'),
                    '[]') AS columns
    FROM column_catalog WHERE source_kind = 'file' GROUP BY table_name),
tables AS (
    SELECT schema_name AS schema, table_name AS name, max(row_count) AS rows,
           min(skipped) FILTER (WHERE column_name IS NULL) AS skipped
    FROM column_catalog WHERE source_kind <> 'file' GROUP BY schema_name, table_name),
-- Among tables alone, the edges say all that a family would.
families AS (
    SELECT family, family_name AS name,
           json_agg(json_build_array(schema_name, table_name, column_name, distinct_values, is_unique)
                    ORDER BY distinct_values DESC, schema_name COLLATE "C", table_name COLLATE "C",
                             column_name COLLATE "C") AS members
    FROM join_families() WHERE EXISTS (TABLE files)
    GROUP BY family, family_name HAVING bool_or(schema_name IS NULL)),
data AS (
    SELECT json_build_object(
        -- Unlike the catalog, this has the present names and obeys the caller's rights.
        'schema', CASE WHEN EXISTS (TABLE tables) THEN export_joins('json')::json END,
        'tables', ARRAY(SELECT t FROM tables t ORDER BY schema COLLATE "C", name COLLATE "C"),
        'files', ARRAY(SELECT f FROM files f ORDER BY path COLLATE "C"),
        'families', ARRAY(SELECT f FROM families f ORDER BY family))::text AS text)
-- Without a "<", nothing can end the element that holds the data.
SELECT convert_to(replace(text, '<', E'\\u003c'), 'UTF8') AS data,
       encode(sha256($1::bytea), 'base64') AS script_hash,
       encode(sha256($2::bytea), 'base64') AS style_hash
FROM data
