-- The files and folders that were added: see src/catalog/source/file/paths.c.

CREATE FUNCTION lshensemble_enclosing(path text) RETURNS SETOF text
    LANGUAGE sql IMMUTABLE PARALLEL SAFE ROWS 6
BEGIN ATOMIC
    SELECT coalesce(nullif(array_to_string(parts[1:n], '/'), ''), '/')
    FROM string_to_array(rtrim(path, '/') || '/', '/') parts, generate_series(1, cardinality(parts) - 1) n;
END;
COMMENT ON FUNCTION lshensemble_enclosing IS 'internal: a path and each folder above it';

CREATE FUNCTION lshensemble_is_below(name text, path text) RETURNS bool
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN starts_with(name || '/', rtrim(path, '/') || '/');
COMMENT ON FUNCTION lshensemble_is_below IS 'internal: whether a name is a path, or lies within it';

CREATE FUNCTION lshensemble_path_exists(name text) RETURNS bool
    AS 'MODULE_PATHNAME' LANGUAGE c STRICT;
COMMENT ON FUNCTION lshensemble_path_exists IS 'internal: whether the server has a file or folder, or a file that holds it';

CREATE FUNCTION lshensemble_file_is_current(name text, catalog text) RETURNS bool
    AS 'MODULE_PATHNAME' LANGUAGE c STRICT;
COMMENT ON FUNCTION lshensemble_file_is_current IS 'internal: whether a file was sketched as it is, by its own options';

-- A path has a row only if no folder above it has the same options.
CREATE FUNCTION lshensemble_remember_files(added regclass, paths text[], options jsonb) RETURNS void
    LANGUAGE plpgsql
    SET search_path = pg_catalog, pg_temp
    SET enable_nestloop = off
AS $$
BEGIN
    IF paths IS NULL OR options IS NULL OR EXISTS (SELECT FROM unnest(paths) path WHERE path LIKE '/%' IS NOT TRUE) THEN
        RAISE invalid_parameter_value USING MESSAGE = 'each path has to be absolute, and no argument may be null';
    END IF;
    PERFORM @extschema@.lshensemble_file_options(options);
    EXECUTE format($add$
        INSERT INTO %1$s (name, options)
        SELECT DISTINCT ON (name) name, %2$s.lshensemble_file_options(coalesce(above.options, '{}') || $2)
        FROM (SELECT coalesce(nullif(rtrim(path, '/'), ''), '/') AS name, %2$s.lshensemble_enclosing(path) AS folder
              FROM unnest($1) path) given
        LEFT JOIN %1$s above (folder) USING (folder)
        ORDER BY name, above.options IS NULL, length(folder) DESC
        ON CONFLICT (name) DO UPDATE SET options = excluded.options$add$, added, '@extschema@')
    USING paths, options;

    -- A file that was only named has no options to keep against those of its new folder.
    EXECUTE format($tidy$
        DELETE FROM %1$s WHERE name IN (
            SELECT name
            FROM (SELECT DISTINCT ON (own.name) own.name, own.options, above.options AS inherited, folder
                  FROM (SELECT *, %2$s.lshensemble_enclosing(name) AS folder FROM %1$s) own
                  JOIN %1$s above (folder) USING (folder)
                  WHERE folder <> own.name ORDER BY own.name, length(folder) DESC) nearest
            WHERE options = inherited OR (options = '{}' AND $2 <> '{}' AND folder IN (SELECT rtrim(unnest($1), '/'))))$tidy$,
        added, '@extschema@')
    USING paths, options;
END
$$;
COMMENT ON FUNCTION lshensemble_remember_files IS 'internal: remember_files, on the table of added paths';

CREATE FUNCTION remember_files(paths text[], options jsonb = '{}', catalog text = 'column_catalog') RETURNS void
    LANGUAGE sql
RETURN lshensemble_remember_files(lshensemble_companion(lshensemble_catalog(catalog, true), 'paths', true), paths, options);
COMMENT ON FUNCTION remember_files IS 'records files or folders, with options by which every later run reads them';

-- Each statement renames what now has a file at its new name.  $1 is the old path, and $2 the new.
CREATE FUNCTION lshensemble_move_files(catalog regclass, old_path text, new_path text) RETURNS void
    LANGUAGE plpgsql STRICT
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    paths     regclass := @extschema@.lshensemble_companion(catalog, 'paths', true);
    decisions regclass := @extschema@.lshensemble_companion(catalog, 'decisions', false);
    renamed   constant text := '$2 || substr(%1$s, length($1) + 1)';
    has_moved constant text := '%2$s.lshensemble_is_below(%1$s, $1) AND NOT (%2$s.lshensemble_is_below(%1$s, $2) AND '
                               'length($2) > length($1)) AND %2$s.lshensemble_path_exists(' || renamed || ')';
    statement text;
BEGIN
    old_path := rtrim(old_path, '/');
    new_path := rtrim(new_path, '/');
    FOR statement IN
        SELECT format(template, place, format(renamed, name), format(has_moved, name, '@extschema@'))
        FROM (VALUES
            (paths, 'name', 'WITH moved AS (DELETE FROM %1$s WHERE %3$s RETURNING %2$s, options) INSERT INTO %1$s AS p TABLE moved '
                            'ON CONFLICT (name) DO UPDATE SET options = excluded.options || p.options'),
            (catalog, 'table_name', 'DELETE FROM %1$s WHERE relation IS NULL AND %3$s AND %2$s IN (SELECT table_name FROM %1$s WHERE relation IS NULL)'),
            (catalog, 'table_name', 'UPDATE %1$s SET table_name = %2$s WHERE relation IS NULL AND %3$s'),
            (decisions, 'from_table', 'UPDATE %1$s SET from_table = %2$s WHERE from_schema IS NULL AND %3$s'),
            (decisions, 'to_table', 'UPDATE %1$s SET to_table = %2$s WHERE to_schema IS NULL AND %3$s')) s (place, name, template)
        WHERE place IS NOT NULL AND old_path <> new_path
    LOOP
        EXECUTE statement USING old_path, new_path;
    END LOOP;
END
$$;
COMMENT ON FUNCTION lshensemble_move_files IS 'internal: move_files, on a catalog that is locked';

CREATE FUNCTION move_files(old_path text, new_path text, catalog text = 'column_catalog') RETURNS void
    LANGUAGE sql
RETURN lshensemble_move_files(lshensemble_catalog(catalog, true), old_path, new_path);
COMMENT ON FUNCTION move_files IS 'has sketches, options and decisions follow a file or a folder that has moved';
