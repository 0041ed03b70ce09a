-- Rules that hold for every object of the extension.
SELECT plan(4);

CREATE TEMP VIEW members AS
SELECT classid, objid, pg_describe_object(classid, objid, 0) AS object, description
FROM pg_depend
LEFT JOIN pg_description ON (classoid, objoid, pg_description.objsubid) = (classid, objid, 0)
WHERE deptype = 'e' AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'lshensemble')
  -- What PostgreSQL makes by itself along with a type, a table or an operator class.
  AND classid <> 'pg_opfamily'::regclass
  AND NOT EXISTS (SELECT FROM pg_depend part
                  WHERE (part.classid, part.objid, part.deptype) = (pg_depend.classid, pg_depend.objid, 'i'));

SELECT ok(EXISTS (SELECT FROM members WHERE object = 'type minhash'), 'the members are listed');

SELECT is_empty('SELECT object FROM members WHERE description IS NULL', 'every object has a comment');

SELECT is_empty($$SELECT object FROM members JOIN pg_proc ON (classid, objid) = (pg_proc.tableoid, pg_proc.oid)
                  WHERE prosecdef$$,
                'every routine runs with its caller''s rights');

SELECT is_empty($$SELECT object FROM members JOIN pg_proc ON (classid, objid) = (pg_proc.tableoid, pg_proc.oid)
                  WHERE provolatile = 'i' AND proparallel <> 's'$$,
                'every immutable function is parallel safe');

SELECT * FROM finish();
