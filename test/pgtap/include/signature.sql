-- Helpers for the tests of signatures.

-- A statement may make several checks, and each needs a line.
\pset fieldsep '\n'

CREATE FUNCTION range_sig(first int, last int,
                          size int = 1024, max_size int = 65536)
RETURNS minhash LANGUAGE sql IMMUTABLE AS $$
    SELECT minhash_of(ARRAY(SELECT generate_series(first, last)), size, max_size)
$$;

CREATE FUNCTION little_endian(number bigint, bytes int) RETURNS bytea
LANGUAGE sql IMMUTABLE AS $$
    SELECT string_agg(substr(int8send(number), 9 - i, 1), '' ORDER BY i)
    FROM generate_series(1, bytes) i
$$;

-- The binary form as a client would write it from docs/signature-format.md.
CREATE FUNCTION packed(hashes bigint[], size bigint = 16, max_size bigint = 16,
                       theta bigint = 1::bigint << 48, count bigint = NULL,
                       version int = 1)
RETURNS bytea LANGUAGE sql IMMUTABLE AS $$
    SELECT little_endian(version, 1) || little_endian(size, 4)
           || little_endian(max_size, 4)
           || little_endian(coalesce(count, cardinality(hashes)), 4)
           || little_endian(theta, 8)
           || coalesce(string_agg(little_endian(hash, 6), '' ORDER BY place), '')
    FROM unnest(hashes) WITH ORDINALITY AS given (hash, place)
$$;

CREATE FUNCTION theta(sig minhash) RETURNS bigint LANGUAGE sql IMMUTABLE AS $$
    SELECT sum(get_byte(bytes, 13 + i)::bigint << 8 * i)::bigint
    FROM substr(sig::bytea, 1, 21) bytes, generate_series(0, 6) i
$$;

-- The window's counts, by set arithmetic.
CREATE FUNCTION overlap(query minhash, other minhash,
                        OUT w int, OUT v int, OUT c int)
LANGUAGE sql IMMUTABLE AS $$
    SELECT count(a)::int, count(b)::int, count(a + b)::int
    FROM unnest(minhash_hashes(query)) a
         FULL JOIN unnest(minhash_hashes(other)) b ON a = b
    WHERE coalesce(a, b) < (SELECT least(theta(query), theta(other)))
$$;

-- Passes if the statement fails with this SQLSTATE, gives a hint, and has
-- these words in its message, detail or hint.
CREATE FUNCTION refused(statement text, wanted_state text, words text)
RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    detail text;
    hint text;
BEGIN
    EXECUTE statement;
    RETURN fail(statement) || E'\n' || diag('no error');
EXCEPTION WHEN OTHERS THEN
    GET STACKED DIAGNOSTICS detail = PG_EXCEPTION_DETAIL,
                            hint = PG_EXCEPTION_HINT;
    RETURN alike(
        concat_ws(' | ', SQLSTATE, CASE WHEN hint <> '' THEN 'hinted' END,
                  SQLERRM, detail, hint),
        format('%s | hinted |%%%s%%', wanted_state, words),
        left(regexp_replace(statement, '\s+', ' ', 'g'), 100));
END $$;

CREATE FUNCTION plan_of(query text, options text = 'COSTS OFF') RETURNS text
LANGUAGE plpgsql AS $$
DECLARE
    plan text;
BEGIN
    EXECUTE format('EXPLAIN (FORMAT json, %s) %s', options, query) INTO plan;
    RETURN plan;
END $$;
