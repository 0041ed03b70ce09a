\echo Use "ALTER EXTENSION lshensemble UPDATE" to load this file. \quit

-- Only a step on the way to 2.0: it leaves out the routines that the next script defines anew.

CREATE OR REPLACE FUNCTION sketch_table(source regclass, catalog text DEFAULT 'column_catalog', size int DEFAULT 0)
    RETURNS int
    AS 'MODULE_PATHNAME', 'lshensemble_sketch_one_table' LANGUAGE c STRICT;

CREATE OR REPLACE FUNCTION joinable_columns(source regclass, source_column text, threshold float8 DEFAULT 0.8,
                                 verify bool DEFAULT false, catalog text DEFAULT 'column_catalog',
                                 max_results int DEFAULT NULL)
    RETURNS SETOF joinable_column
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000 ROWS 100;

CREATE OR REPLACE FUNCTION joinable_columns(source text, source_column text, threshold float8 DEFAULT 0.8,
                                 verify bool DEFAULT false, catalog text DEFAULT 'column_catalog',
                                 max_results int DEFAULT NULL)
    RETURNS SETOF joinable_column
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000 ROWS 100;

CREATE OR REPLACE FUNCTION joinable_columns(query minhash, threshold float8 DEFAULT 0.8,
                                 catalog text DEFAULT 'column_catalog', max_results int DEFAULT NULL)
    RETURNS SETOF joinable_column
    AS 'MODULE_PATHNAME', 'joinable_columns_of_signature' LANGUAGE c STABLE COST 10000 ROWS 100;

CREATE OR REPLACE FUNCTION explain_join(source regclass, source_column text, target regclass, target_column text,
                             catalog text DEFAULT 'column_catalog', samples int DEFAULT 5)
    RETURNS join_explanation
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000;

CREATE OR REPLACE FUNCTION explain_join(source text, source_column text, target text, target_column text,
                             catalog text DEFAULT 'column_catalog', samples int DEFAULT 5)
    RETURNS join_explanation
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000;

CREATE OR REPLACE FUNCTION join_graph(threshold float8 DEFAULT 0.95, verify bool DEFAULT true,
                           min_score float8 DEFAULT 0.5, catalog text DEFAULT 'column_catalog')
    RETURNS SETOF join_edge
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000;

CREATE OR REPLACE FUNCTION join_families(threshold float8 DEFAULT 0.8, min_score float8 DEFAULT 0.5,
                              catalog text DEFAULT 'column_catalog')
    RETURNS SETOF join_family_member
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000;

CREATE OR REPLACE FUNCTION minhash_csv_dialect(
    content bytea,
    OUT delimiter text, OUT quote text, OUT encoding text, OUT header_line int,
    OUT escape text, OUT first_line int, OUT warnings text[], OUT notices text[])
    AS 'MODULE_PATHNAME', 'lshensemble_minhash_csv_dialect' LANGUAGE c STABLE STRICT PARALLEL SAFE COST 10000;

-- These are emptied for now, as their bodies hold on to what is dropped.
CREATE OR REPLACE FUNCTION minhash_csv(
    content bytea,
    delimiter text = NULL, quote text = NULL, escape text = NULL, encoding text = NULL,
    header_line int = NULL, first_line int = NULL, last_line int = NULL,
    date_order text = NULL, decimal_mark text = NULL, earliest_year int = NULL,
    null_values text[] = NULL, text_columns text[] = NULL, date_columns text[] = NULL,
    "normalize" bool = false, size int = 1024, max_size int = NULL)
    RETURNS TABLE (column_number int, column_name text, signature minhash, value_kind text,
                   row_count bigint, value_count bigint, warnings text[], notices text[])
    LANGUAGE sql AS '';

CREATE OR REPLACE FUNCTION sketch_csv(
    name text, content bytea, catalog text = 'column_catalog',
    delimiter text = NULL, quote text = NULL, escape text = NULL, encoding text = NULL,
    header_line int = NULL, first_line int = NULL, last_line int = NULL,
    date_order text = NULL, decimal_mark text = NULL, earliest_year int = NULL,
    null_values text[] = NULL, text_columns text[] = NULL, date_columns text[] = NULL,
    "normalize" bool = false, size int = 0, max_size int = NULL)
    RETURNS int
    LANGUAGE sql AS '';

CREATE OR REPLACE FUNCTION csv_report(catalog text = 'column_catalog') RETURNS SETOF csv_report_line
    LANGUAGE sql AS '';

DROP ROUTINE
    lshensemble_make_ref(oid, int2),
    lshensemble_ref_column(lshensemble_ref),
    lshensemble_check_catalog(regclass, bool),
    lshensemble_find_catalog(text),
    lshensemble_open_catalog(text),
    lshensemble_lock_catalog(regclass),
    lshensemble_may_be_stale(oid, text),
    lshensemble_looks_unique(minhash, bigint),
    lshensemble_is_oid(oid),
    lshensemble_value_sql(text, oid),
    lshensemble_source_kind("char"),
    lshensemble_sketch_items(oid),
    lshensemble_scan_table(regclass, lshensemble_sketch_item[], int),
    lshensemble_forget_table(regclass, oid),
    lshensemble_check_size(int),
    lshensemble_sketch_table(regclass, regclass, int),
    lshensemble_describe_items(oid, lshensemble_sketch_item[], minhash[], bigint[], numeric[], numeric[]),
    lshensemble_may_commit(),
    lshensemble_tidy_catalog(regclass, oid[]),
    lshensemble_tables_due(regclass, oid[], bool, bool, int),
    lshensemble_record_skip(regclass, oid, text),
    lshensemble_try_table(regclass, regclass, int, interval, int, int),
    lshensemble_is_label(text, bigint, bool, numeric, numeric),
    lshensemble_bound(numeric),
    lshensemble_entries(regclass, bigint[]),
    lshensemble_source_name(lshensemble_entry),
    lshensemble_staleness(lshensemble_entry[]),
    lshensemble_find_table(text),
    lshensemble_source_rows(regclass, text, regclass),
    lshensemble_read(text),
    lshensemble_parts(lshensemble_entry),
    lshensemble_combine(lshensemble_entry[]),
    lshensemble_find_entry(regclass, text, regclass, text),
    lshensemble_without_placeholders(minhash, minhash),
    lshensemble_search(regclass, minhash, float8, text, int),
    lshensemble_density(minhash, float8, float8, float8),
    lshensemble_same_source(lshensemble_entry, lshensemble_entry),
    lshensemble_is_own_key(lshensemble_entry),
    lshensemble_names_relative(text),
    lshensemble_name_match(lshensemble_entry, lshensemble_entry),
    lshensemble_evidence_bits(lshensemble_entry, lshensemble_entry, minhash),
    lshensemble_target_weight(lshensemble_entry, lshensemble_entry),
    lshensemble_score(lshensemble_entry, lshensemble_entry, minhash, float8),
    lshensemble_estimate(minhash, minhash),
    lshensemble_check_fraction(text, float8),
    lshensemble_check_limit(text, int),
    lshensemble_comparison_sql(lshensemble_entry, lshensemble_entry),
    lshensemble_verify_pair(lshensemble_entry, lshensemble_entry, lshensemble_measure),
    lshensemble_is_proven(lshensemble_entry, lshensemble_entry, jsonb),
    lshensemble_verify_unique(lshensemble_entry),
    lshensemble_is_plausible(lshensemble_entry, lshensemble_entry),
    lshensemble_join_candidates(regclass, lshensemble_entry, minhash, float8, bool),
    lshensemble_joinable(regclass, lshensemble_entry, minhash, float8, bool, int),
    lshensemble_joinable_by_name(regclass, text, regclass, text, float8, bool, int),
    lshensemble_joinable_by_signature(regclass, minhash, float8, int),
    lshensemble_max_rivals(),
    lshensemble_pairs_by_name(regclass, bigint[]),
    lshensemble_pairs_by_value(regclass, float8),
    lshensemble_pairs_unseen(regclass),
    lshensemble_pairs_of_labels(regclass, float8, bool),
    lshensemble_weigh_pairs(regclass, lshensemble_pair[], float8, float8),
    lshensemble_rank_candidates(lshensemble_edge[], float8),
    lshensemble_first_passing(lshensemble_edge[], float8, bool, float8, jsonb),
    lshensemble_choose_edges(lshensemble_edge[], float8, bool, float8, jsonb),
    lshensemble_column_candidates(regclass, float8, bool, float8),
    lshensemble_join_graph(regclass, float8, bool, float8),
    lshensemble_key_candidates(regclass, lshensemble_edge[], float8, float8),
    lshensemble_components(int, int[], int[]),
    lshensemble_join_families(regclass, float8, float8),
    lshensemble_operand_sql(text, oid, oid),
    lshensemble_join_clause(lshensemble_entry, lshensemble_entry),
    lshensemble_sample_values(lshensemble_entry, lshensemble_entry, int),
    lshensemble_explain_join(regclass, text, regclass, text, text, regclass, text, int),
    lshensemble_csv_check(lshensemble_csv_options),
    lshensemble_csv_inspect(text, bytea, lshensemble_csv_options),
    lshensemble_csv_read_bytes(text, bytea, lshensemble_csv_options),
    lshensemble_csv_store(regclass, text, text, lshensemble_csv_part[], text),
    lshensemble_csv_sketch_bytes(regclass, text, bytea, lshensemble_csv_options),
    lshensemble_csv_report(regclass),
    lshensemble_csv_root(text),
    lshensemble_csv_list(text),
    lshensemble_csv_read_file(text, bytea, lshensemble_csv_options),
    lshensemble_csv_plan(regclass, text, text, lshensemble_csv_options),
    lshensemble_csv_sketch_file(regclass, lshensemble_csv_entry, lshensemble_csv_options),
    lshensemble_csv_progress(bigint, int, text, timestamptz);

DROP TYPE
    lshensemble_sketch_item,
    lshensemble_entry,
    lshensemble_sketch,
    lshensemble_score,
    lshensemble_measure,
    lshensemble_pair,
    lshensemble_edge,
    lshensemble_csv_options,
    lshensemble_csv_part,
    lshensemble_csv_entry;

CREATE OR REPLACE FUNCTION lshensemble_share(minhash) RETURNS minhash
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;

CREATE OR REPLACE FUNCTION lshensemble_overlaps(index regclass, query minhash_query)
RETURNS TABLE (ctid tid, shared int, sample int, total int)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE STRICT PARALLEL RESTRICTED COST 1000 ROWS 50;

CREATE OR REPLACE FUNCTION lshensemble_overlap_bound(shared int, sample int, total int, upper bool)
RETURNS float8
AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE COST 50;

CREATE OR REPLACE FUNCTION lshensemble_matches(index regclass, query minhash_query)
RETURNS TABLE (ctid tid, containment float8, lower float8, upper float8)
LANGUAGE sql STABLE PARALLEL RESTRICTED ROWS 50
BEGIN ATOMIC
    SELECT o.ctid, o.shared::float8 / nullif(o.sample, 0)::float8,
           lshensemble_overlap_bound(o.shared, o.sample, o.total, false),
           lshensemble_overlap_bound(o.shared, o.sample, o.total, true)
    FROM lshensemble_overlaps(index, query) o;
END;

CREATE OR REPLACE FUNCTION lshensemble_path_stem(path text) RETURNS text
    AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;

CREATE OR REPLACE FUNCTION lshensemble_role(name text, value_kind text, key_kind text, in_file bool, is_unique bool,
                                 distinct_values float8, min_value float8, max_value float8)
    RETURNS text
    AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;

CREATE OR REPLACE FUNCTION lshensemble_window(signature minhash) RETURNS float8
    AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;

CREATE OR REPLACE FUNCTION minhash_fold(value text) RETURNS text
    AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;

CREATE OR REPLACE FUNCTION lshensemble_make_private(new_table regclass) RETURNS void
    LANGUAGE plpgsql STRICT
AS $$
DECLARE
    grantee text;
BEGIN
    FOR grantee IN
        SELECT DISTINCT coalesce(nullif(a.grantee, 0)::regrole::text, 'PUBLIC')
        FROM pg_class c, aclexplode(c.relacl) a
        WHERE c.oid = new_table AND a.grantee <> c.relowner
    LOOP
        EXECUTE format('REVOKE ALL ON %s FROM %s', new_table, grantee);
    END LOOP;
END
$$;

CREATE OR REPLACE FUNCTION lshensemble_index_catalog(catalog regclass) RETURNS void
    LANGUAGE plpgsql STRICT
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    column_name text;
BEGIN
    FOREACH column_name IN ARRAY ARRAY(
        SELECT attname FROM pg_attribute a
        WHERE attrelid = catalog AND attname IN ('signature', 'loose_signature')
          AND NOT EXISTS (SELECT FROM pg_index i
                          JOIN pg_class c ON c.oid = i.indexrelid
                          JOIN pg_am am ON am.oid = c.relam
                          WHERE i.indrelid = catalog AND i.indkey[0] = a.attnum AND am.amname = 'lshensemble')
        ORDER BY attnum)
    LOOP
        EXECUTE format('CREATE INDEX ON %s USING lshensemble (%I)', catalog, column_name);
    END LOOP;
    IF column_name IS NOT NULL THEN
        EXECUTE format('ANALYZE %s', catalog);
    END IF;
END
$$;

CREATE OR REPLACE FUNCTION lshensemble_summarize_add(internal, int, int, bool, VARIADIC "any") RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5;

CREATE OR REPLACE FUNCTION lshensemble_summarize_combine(internal, internal) RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE PARALLEL SAFE;

CREATE OR REPLACE FUNCTION lshensemble_summarize_write(internal) RETURNS bytea
    AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;

CREATE OR REPLACE FUNCTION lshensemble_summarize_read(bytea, internal) RETURNS internal
    AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;

CREATE AGGREGATE lshensemble_summarize(size int, max_size int, by_role bool, VARIADIC "any") (
    STYPE = internal,
    SFUNC = lshensemble_summarize_add,
    COMBINEFUNC = lshensemble_summarize_combine,
    SERIALFUNC = lshensemble_summarize_write,
    DESERIALFUNC = lshensemble_summarize_read,
    FINALFUNC = lshensemble_summarize_write,
    PARALLEL = SAFE
);

CREATE OR REPLACE FUNCTION lshensemble_is_excluded(class pg_class, exclude text) RETURNS bool
    LANGUAGE sql STABLE PARALLEL SAFE
RETURN exclude IS NOT NULL AND
       ((class).relname ~ exclude OR
        (SELECT nspname FROM pg_namespace WHERE oid = (class).relnamespace) || '.' || (class).relname ~ exclude);

CREATE OR REPLACE FUNCTION confirm_join(source regclass, source_column text, target regclass, target_column text,
                             catalog text DEFAULT 'column_catalog')
    RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE c;

CREATE OR REPLACE FUNCTION confirm_join(source text, source_column text, target text, target_column text,
                             catalog text DEFAULT 'column_catalog')
    RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE c;

CREATE OR REPLACE FUNCTION reject_join(source regclass, source_column text, target regclass, target_column text,
                            catalog text DEFAULT 'column_catalog')
    RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE c;

CREATE OR REPLACE FUNCTION reject_join(source text, source_column text, target text, target_column text,
                            catalog text DEFAULT 'column_catalog')
    RETURNS void
    AS 'MODULE_PATHNAME' LANGUAGE c;

CREATE OR REPLACE FUNCTION forget_join(source regclass, source_column text, target regclass, target_column text,
                            catalog text DEFAULT 'column_catalog')
    RETURNS bool
    AS 'MODULE_PATHNAME' LANGUAGE c;

CREATE OR REPLACE FUNCTION forget_join(source text, source_column text, target text, target_column text,
                            catalog text DEFAULT 'column_catalog')
    RETURNS bool
    AS 'MODULE_PATHNAME' LANGUAGE c;

CREATE OR REPLACE FUNCTION joinable_tables(source regclass, source_columns text[], threshold float8 DEFAULT 0.8,
                                verify bool DEFAULT true, catalog text DEFAULT 'column_catalog',
                                max_results int DEFAULT 20, about text DEFAULT NULL)
    RETURNS TABLE (schema_name text, table_name text, key_columns text[], containment float8, verified bool,
                   loose bool, row_count bigint, fan_out float8, added_columns text[], copies text[],
                   score float8, query text)
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000 ROWS 20;

CREATE OR REPLACE FUNCTION joinable_tables(source text, source_columns text[], threshold float8 DEFAULT 0.8,
                                verify bool DEFAULT true, catalog text DEFAULT 'column_catalog',
                                max_results int DEFAULT 20, about text DEFAULT NULL)
    RETURNS TABLE (schema_name text, table_name text, key_columns text[], containment float8, verified bool,
                   loose bool, row_count bigint, fan_out float8, added_columns text[], copies text[],
                   score float8, query text)
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000 ROWS 20;

CREATE OR REPLACE FUNCTION joinable_table(source regclass, source_columns text[], target regclass,
                               catalog text DEFAULT 'column_catalog')
    RETURNS TABLE (schema_name text, table_name text, key_columns text[], containment float8, verified bool,
                   loose bool, row_count bigint, fan_out float8, added_columns text[], copies text[],
                   score float8, query text)
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000 ROWS 1;

CREATE OR REPLACE FUNCTION joinable_table(source text, source_columns text[], target text,
                               catalog text DEFAULT 'column_catalog')
    RETURNS TABLE (schema_name text, table_name text, key_columns text[], containment float8, verified bool,
                   loose bool, row_count bigint, fan_out float8, added_columns text[], copies text[],
                   score float8, query text)
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000 ROWS 1;

CREATE OR REPLACE FUNCTION suggest_foreign_keys(min_score float8 DEFAULT 0.5, verify bool DEFAULT true,
                                     catalog text DEFAULT 'column_catalog')
    RETURNS TABLE (from_schema text, from_table text, from_columns text[],
                   to_schema text, to_table text, to_columns text[],
                   status text, score float8, reason text, cardinality text,
                   source_rows bigint, orphan_rows bigint, placeholder_rows bigint,
                   add_constraint text, orphan_query text)
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000;

CREATE OR REPLACE FUNCTION export_joins(format text, tables text[] DEFAULT NULL, distance int DEFAULT 1,
                             catalog text DEFAULT 'column_catalog')
    RETURNS text
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000;

CREATE OR REPLACE FUNCTION join_path(source regclass, target regclass, catalog text DEFAULT 'column_catalog')
    RETURNS text
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000;

CREATE OR REPLACE FUNCTION join_path(source text, target text, catalog text DEFAULT 'column_catalog')
    RETURNS text
    AS 'MODULE_PATHNAME' LANGUAGE c STABLE COST 10000;

CREATE OR REPLACE FUNCTION lshensemble_remote_table(kind "char", persistence "char", has_children bool,
                                         server_version int, retyped_columns text[], types text[])
    RETURNS bool
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN true;

CREATE OR REPLACE FUNCTION lshensemble_remote_key(kind text, columns text[], is_plain bool,
                                       target_schema text, target_table text, target_columns text[])
    RETURNS bool
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN true;

CREATE OR REPLACE FUNCTION lshensemble_option(options text[], wanted text, otherwise text) RETURNS text
    LANGUAGE sql STABLE PARALLEL SAFE
RETURN coalesce((SELECT option_value FROM pg_options_to_table(options) WHERE option_name = wanted), otherwise);

CREATE OR REPLACE PROCEDURE sketch_directory(
    path text, catalog text = 'column_catalog', pattern text = NULL,
    commit_each bool = true, options jsonb = '{}')
    AS 'MODULE_PATHNAME', 'lshensemble_sketch_directory' LANGUAGE c;

CREATE OR REPLACE FUNCTION sketch_file(
    name text, content bytea, catalog text = 'column_catalog', options jsonb = '{}')
    RETURNS int
    AS 'MODULE_PATHNAME', 'lshensemble_sketch_file' LANGUAGE c;

CREATE OR REPLACE FUNCTION file_report(catalog text = 'column_catalog')
    RETURNS TABLE (file_name text, format text, skipped text, row_count bigint, column_count int,
                   delimiter text, quote text, encoding text, header_line int, options jsonb,
                   warnings text[], notices text[], sketched_at timestamptz)
    AS 'MODULE_PATHNAME', 'lshensemble_file_report' LANGUAGE c STABLE STRICT;

CREATE OR REPLACE FUNCTION read_file(name text, catalog text = 'column_catalog') RETURNS SETOF record
    AS 'MODULE_PATHNAME', 'lshensemble_read_file' LANGUAGE c STRICT ROWS 10000;

CREATE OR REPLACE PROCEDURE load_file(name text, into_table text, catalog text = 'column_catalog')
    AS 'MODULE_PATHNAME', 'lshensemble_load_file' LANGUAGE c;

CREATE OR REPLACE FUNCTION lshensemble_file_state(name text) RETURNS text
    AS 'MODULE_PATHNAME' LANGUAGE c STRICT;

CREATE OR REPLACE FUNCTION lshensemble_file_is_known(name text) RETURNS bool
    AS 'MODULE_PATHNAME' LANGUAGE c IMMUTABLE STRICT PARALLEL SAFE;

CREATE OR REPLACE FUNCTION csv_report(catalog text = 'column_catalog') RETURNS SETOF csv_report_line
    LANGUAGE sql STABLE
BEGIN ATOMIC
    SELECT file_name, skipped, row_count, column_count, delimiter, quote, encoding, header_line,
           warnings, notices, sketched_at
    FROM file_report(catalog);
END;

-- sketch_tables gains arguments, so it is made anew.  The server would take a GRANT in this script for the
-- extension's own, which pg_dump leaves out.  So its privileges are made the defaults while it is created.
CREATE FUNCTION lshensemble_set_defaults(wanted aclitem[], holder oid) RETURNS void
    LANGUAGE plpgsql
AS $$
DECLARE
    me      oid := (SELECT oid FROM pg_roles WHERE rolname = current_user);
    command text;
BEGIN
    FOREACH command IN ARRAY
        ARRAY(SELECT 'REVOKE ALL ON ROUTINES FROM ' || coalesce(nullif(grantee, 0)::regrole::text, 'PUBLIC')
              FROM aclexplode(coalesce((SELECT defaclacl FROM pg_default_acl
                                        WHERE defaclrole = me AND defaclnamespace = 0 AND defaclobjtype = 'f'),
                                       acldefault('f', me)))) ||
        ARRAY(SELECT concat('GRANT EXECUTE ON ROUTINES TO ',
                            coalesce(nullif(CASE grantee WHEN holder THEN me ELSE grantee END, 0)::regrole::text, 'PUBLIC'),
                            CASE WHEN is_grantable THEN ' WITH GRANT OPTION' END)
              FROM aclexplode(coalesce(wanted, acldefault('f', holder))))
    LOOP
        EXECUTE 'ALTER DEFAULT PRIVILEGES ' || command;
    END LOOP;
END
$$;

DO $$
DECLARE
    me       oid := (SELECT oid FROM pg_roles WHERE rolname = current_user);
    old      pg_proc := (SELECT p FROM pg_proc p JOIN pg_extension e ON e.extnamespace = p.pronamespace
                         WHERE extname = 'lshensemble' AND proname = 'sketch_tables' AND pronargs = 7);
    defaults aclitem[] := (SELECT defaclacl FROM pg_default_acl
                           WHERE defaclrole = me AND defaclnamespace = 0 AND defaclobjtype = 'f');
BEGIN
    EXECUTE 'DROP PROCEDURE ' || old.oid::regprocedure;
    PERFORM lshensemble_set_defaults(old.proacl, old.proowner);
    CREATE PROCEDURE sketch_tables(schemas text[] DEFAULT NULL, catalog text DEFAULT 'column_catalog',
                                   include_views bool DEFAULT false, force bool DEFAULT false,
                                   size int DEFAULT 0, lock_wait interval DEFAULT '2 seconds',
                                   commit_each bool DEFAULT true, exclude text DEFAULT NULL,
                                   sample_rows bigint DEFAULT NULL)
        AS 'MODULE_PATHNAME', 'lshensemble_sketch_tables' LANGUAGE c;
    PERFORM lshensemble_set_defaults(defaults, me);
    EXECUTE 'ALTER PROCEDURE sketch_tables OWNER TO ' || old.proowner::regrole;
END
$$;

DROP FUNCTION lshensemble_set_defaults;

COMMENT ON FUNCTION lshensemble_share(minhash) IS
    'internal: its argument, in memory that the scans of all partitions share';
COMMENT ON FUNCTION lshensemble_overlaps(regclass, minhash_query) IS
    'internal: the counts of hashes behind lshensemble_matches';
COMMENT ON FUNCTION lshensemble_overlap_bound(int, int, int, bool) IS
    'internal: a bound on the containment, from those counts';
COMMENT ON FUNCTION lshensemble_matches(regclass, minhash_query) IS
    'the rows of @> that the snapshot sees, with their containment and its bounds';
COMMENT ON FUNCTION lshensemble_path_stem IS 'internal: the words of a file''s name that say what it holds';
COMMENT ON FUNCTION lshensemble_role IS 'internal: the role of a column that release 1.0 sketched';
COMMENT ON FUNCTION lshensemble_window IS 'internal: the share of all values that a signature sees';
COMMENT ON FUNCTION minhash_fold IS
    'a text without its case, accents, spaces and punctuation; NULL if nothing is left';
COMMENT ON FUNCTION lshensemble_make_private IS 'internal: leaves a table to its owner alone';
COMMENT ON FUNCTION lshensemble_index_catalog IS
    'internal: ends a run of sketching by indexing the signatures that have no index';
COMMENT ON FUNCTION lshensemble_summarize_add IS 'internal: adds a value to a summary';
COMMENT ON FUNCTION lshensemble_summarize_combine IS 'internal: unites two summaries';
COMMENT ON FUNCTION lshensemble_summarize_write IS 'internal: a summary as bytes';
COMMENT ON FUNCTION lshensemble_summarize_read IS 'internal: a summary from a worker';
COMMENT ON AGGREGATE lshensemble_summarize(int, int, bool, VARIADIC "any") IS
    'internal: all that the catalog keeps of a column''s values';
COMMENT ON FUNCTION lshensemble_is_excluded IS
    'internal: whether a table''s name, with or without its schema, matches a pattern';
COMMENT ON PROCEDURE sketch_tables IS
    'sketches new and changed tables into the column catalog, and forgets dropped ones';
COMMENT ON FUNCTION confirm_join(regclass, text, regclass, text, text) IS
    'records that a column refers to another';
COMMENT ON FUNCTION confirm_join(text, text, text, text, text) IS
    'records that a column refers to another';
COMMENT ON FUNCTION reject_join(regclass, text, regclass, text, text) IS
    'records that a column does not refer to another';
COMMENT ON FUNCTION reject_join(text, text, text, text, text) IS
    'records that a column does not refer to another';
COMMENT ON FUNCTION forget_join(regclass, text, regclass, text, text) IS
    'removes the decision on a join, and returns whether there was one';
COMMENT ON FUNCTION forget_join(text, text, text, text, text) IS
    'removes the decision on a join, and returns whether there was one';
COMMENT ON FUNCTION joinable_tables(regclass, text[], float8, bool, text, int, text) IS
    'the tables and files that join to some columns of a table, best first, each with its query';
COMMENT ON FUNCTION joinable_tables(text, text[], float8, bool, text, int, text) IS
    'the tables and files that join to some columns of a table or a file, best first, each with its query';
COMMENT ON FUNCTION joinable_table(regclass, text[], regclass, text) IS
    'the row of joinable_tables for one table, however few keys it holds';
COMMENT ON FUNCTION joinable_table(text, text[], text, text) IS
    'the row of joinable_tables for one table or file, however few keys it holds';
COMMENT ON FUNCTION suggest_foreign_keys IS
    'the suggested, confirmed and declared foreign keys, with their orphans and the SQL to add them';
COMMENT ON FUNCTION export_joins IS 'the foreign keys as sql, mermaid, dbml, dbt, dot or json';
COMMENT ON FUNCTION join_path(regclass, regclass, text) IS
    'a SELECT over the best chain of joins between two tables';
COMMENT ON FUNCTION join_path(text, text, text) IS
    'a SELECT over the best chain of joins between two tables';
COMMENT ON FUNCTION lshensemble_remote_table IS 'internal: states what a foreign table stands for';
COMMENT ON FUNCTION lshensemble_remote_key IS
    'internal: states a primary, unique or foreign key of what a foreign table stands for';
COMMENT ON FUNCTION lshensemble_option IS 'internal: an option of a foreign table or its column';
COMMENT ON PROCEDURE sketch_directory IS
    'sketches the new and changed files below a directory on the server into the column catalog';
COMMENT ON FUNCTION sketch_file IS
    'sketches the tables of a file into the column catalog, and returns their number of columns';
COMMENT ON FUNCTION file_report IS 'how each file in the column catalog was read, or why it was not';
COMMENT ON FUNCTION read_file IS 'the rows of a file in the column catalog, as they were sketched';
COMMENT ON PROCEDURE load_file IS 'creates a table with the rows of a file in the column catalog';
COMMENT ON FUNCTION lshensemble_file_state IS
    'internal: a file''s size and times, with which its source_state begins; NULL unless the caller can read it';
COMMENT ON FUNCTION lshensemble_file_is_known IS 'internal: whether sketch_directory tries a file of this name';
