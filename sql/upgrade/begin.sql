\echo Use "ALTER EXTENSION lshensemble UPDATE" to load this file. \quit

-- Makes room for the new definitions.
--
-- CREATE OR REPLACE cannot change a routine's arguments or result.  Procedures,
-- and internal functions and composite types, may change in any way, so they
-- move to a schema that lasts as long as this script.  A function stays if
-- something other than a function of ours refers to it, such as an index.
--
-- Every routine and type also loses its comment.  The install script comments
-- on all that it creates, so what has none in the end is no longer wanted.

SET LOCAL search_path = pg_catalog, pg_temp;

CREATE SCHEMA lshensemble_replaced;

CREATE VIEW lshensemble_replaced.members AS
SELECT classid, objid, description,
       CASE classid WHEN 'pg_proc'::regclass THEN 'ROUTINE' ELSE 'TYPE' END AS kind,
       (pg_identify_object(classid, objid, 0)).identity
FROM pg_depend member
LEFT JOIN pg_description ON (classoid, objoid) = (classid, objid) AND pg_description.objsubid = 0
WHERE refclassid = 'pg_extension'::regclass AND deptype = 'e'
  AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'lshensemble')
  AND classid IN ('pg_proc'::regclass, 'pg_type'::regclass)
  -- An array type or a row type goes with its owner.
  AND NOT EXISTS (SELECT FROM pg_depend part
                  WHERE (part.classid, part.objid, part.deptype) = (member.classid, member.objid, 'i'));

DO $$
DECLARE
    command text;
BEGIN
    -- Routines move first, because their identities name the types.
    FOREACH command IN ARRAY
        ARRAY(SELECT format('COMMENT ON %s %s IS NULL', kind, identity)
              FROM lshensemble_replaced.members) ||
        ARRAY(SELECT format('ALTER ROUTINE %s SET SCHEMA lshensemble_replaced', m.identity)
              FROM lshensemble_replaced.members m
              JOIN pg_proc p ON (p.tableoid, p.oid) = (m.classid, m.objid)
              WHERE (p.prokind = 'p' OR (p.prokind = 'f' AND m.description LIKE 'internal%'))
                AND NOT EXISTS (
                    SELECT d.classid, d.objid FROM pg_depend d
                    WHERE (d.refclassid, d.refobjid) = (m.classid, m.objid)
                    EXCEPT
                    SELECT classid, objid FROM lshensemble_replaced.members
                    JOIN pg_proc ON (tableoid, oid) = (classid, objid) AND prokind <> 'a')) ||
        ARRAY(SELECT format('ALTER TYPE %s SET SCHEMA lshensemble_replaced', identity)
              FROM lshensemble_replaced.members
              JOIN pg_type ON (tableoid, oid) = (classid, objid)
              WHERE typtype = 'c' AND starts_with(typname, 'lshensemble_'))
    LOOP
        EXECUTE command;
    END LOOP;
END
$$;

SET LOCAL search_path = @extschema@, pg_temp;
