-- Hands owners and privileges to the routines that were created anew, and drops
-- what this version no longer has.  See begin.sql.

SET LOCAL search_path = pg_catalog, pg_temp;

DO $$
DECLARE
    heir    record;
    command text;
BEGIN
    FOR heir IN
        SELECT DISTINCT ON (new.oid) new.oid, m.identity, old.proowner, old.proacl
        FROM lshensemble_replaced.members m
        JOIN pg_proc new ON (new.tableoid, new.oid) = (m.classid, m.objid)
        JOIN pg_proc old ON old.proname = new.proname
        WHERE old.pronamespace = 'lshensemble_replaced'::regnamespace
          AND new.pronamespace <> old.pronamespace
        ORDER BY new.oid, old.proargtypes = new.proargtypes DESC, old.oid
    LOOP
        EXECUTE format('ALTER ROUTINE %s OWNER TO %s', heir.identity, heir.proowner::regrole);
        CONTINUE WHEN heir.proacl IS NOT DISTINCT FROM (SELECT proacl FROM pg_proc WHERE oid = heir.oid);

        FOREACH command IN ARRAY
            ARRAY(SELECT format('REVOKE ALL ON ROUTINE %s FROM %s', heir.identity,
                                coalesce(nullif(grantee, 0)::regrole::text, 'PUBLIC'))
                  FROM pg_proc, aclexplode(coalesce(proacl, acldefault('f', proowner)))
                  WHERE oid = heir.oid) ||
            ARRAY(SELECT format('GRANT EXECUTE ON ROUTINE %s TO %s %s', heir.identity,
                                coalesce(nullif(grantee, 0)::regrole::text, 'PUBLIC'),
                                CASE WHEN is_grantable THEN 'WITH GRANT OPTION' END)
                  FROM aclexplode(coalesce(heir.proacl, acldefault('f', heir.proowner))))
        LOOP
            EXECUTE command;
        END LOOP;

        -- The server takes a script's grants for the extension's own, which
        -- pg_dump leaves out.  These are the user's, and no command says so.
        DELETE FROM pg_init_privs WHERE (classoid, objoid) = ('pg_proc'::regclass, heir.oid);
        DELETE FROM pg_shdepend
        WHERE (classid, objid, deptype) = ('pg_proc'::regclass, heir.oid, 'i')
          AND dbid = (SELECT oid FROM pg_database WHERE datname = current_database());
    END LOOP;
END
$$;

DO $$
DECLARE
    command    text;
    dependents text;
BEGIN
    -- Objects that one command drops may depend on one another.
    FOR command IN
        SELECT format('DROP %s %s', kind, string_agg(identity, ', '))
        FROM lshensemble_replaced.members
        WHERE description IS NULL
        GROUP BY kind ORDER BY kind
    LOOP
        EXECUTE command;
    END LOOP;
EXCEPTION WHEN dependent_objects_still_exist THEN
    GET STACKED DIAGNOSTICS dependents = PG_EXCEPTION_DETAIL;
    RAISE dependent_objects_still_exist USING
        MESSAGE = 'other objects depend on internal objects that this update of lshensemble removes',
        DETAIL = dependents,
        HINT = 'Drop those objects, or rewrite them with the documented functions, and update again.';
END
$$;

DROP VIEW lshensemble_replaced.members;
DROP SCHEMA lshensemble_replaced;
