-- The public interface.  A later release may add to this list, and nothing else.
\pset format unaligned
\pset tuples_only on

CREATE TEMP VIEW public_objects AS
SELECT classid, objid
FROM pg_depend
JOIN pg_description ON (classoid, objoid, pg_description.objsubid) = (classid, objid, 0)
WHERE deptype = 'e' AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'lshensemble')
  AND description NOT LIKE 'internal%';

-- Routines
SELECT concat_ws(E'\n    ',
           format('%s %s(%s)',
                  CASE prokind WHEN 'f' THEN 'function' WHEN 'a' THEN 'aggregate' ELSE 'procedure' END,
                  proname, pg_get_function_arguments(oid)),
           'returns ' || pg_get_function_result(oid),
           CASE WHEN prokind <> 'p' THEN concat_ws(', ',
               CASE provolatile WHEN 'i' THEN 'immutable' WHEN 's' THEN 'stable' ELSE 'volatile' END,
               CASE WHEN proisstrict THEN 'strict' END,
               'parallel ' || CASE proparallel WHEN 's' THEN 'safe' WHEN 'r' THEN 'restricted' ELSE 'unsafe' END)
           END)
FROM pg_proc JOIN public_objects ON (classid, objid) = (tableoid, oid)
ORDER BY oid::regprocedure::text COLLATE "C";

-- Types, casts, operators and the access method
SELECT object
FROM public_objects, pg_describe_object(classid, objid, 0) AS object
WHERE classid <> 'pg_proc'::regclass
ORDER BY object COLLATE "C";

-- The columns of the types that functions return
SELECT typname || '(' || string_agg(attname || ' ' || format_type(atttypid, atttypmod), ', ' ORDER BY attnum) || ')'
FROM pg_type JOIN public_objects ON (classid, objid) = (pg_type.tableoid, oid)
JOIN pg_attribute ON attrelid = typrelid
GROUP BY typname ORDER BY typname;

-- Settings and index options
SELECT name, boot_val, enumvals, context FROM pg_settings, minhash_of('{1}'::int[])
WHERE name = 'lshensemble.tuning';

CREATE TABLE columns (sig minhash);
CREATE INDEX least ON columns USING lshensemble (sig minhash_ops)
    WITH (partitions = 1, depth = 1, pending_limit = 8, partitioning = equi_depth);
CREATE INDEX greatest ON columns USING lshensemble (sig minhash_ops)
    WITH (partitions = 128, depth = 8, pending_limit = 65536, partitioning = equal_bounds);
DROP TABLE columns;
