-- The signature rule, against reference values from an independent
-- implementation and against the rule in exact arithmetic.
\ir include/signature.sql
SELECT no_plan();

SELECT is(minhash_hashes(minhash_of(ARRAY[value])), ARRAY[hash],
          format('the hash of %L', value))
FROM (VALUES ('', 49505940879571),
             ('a', 253738928709270),
             ('42', 19893401993455),
             ('-7', 198557433846938),
             ('0.5', 248273544697490),
             ('Toronto', 21664278992421),
             ('Montréal', 74213822278159),
             ('東京', 77633592592140),
             ('2024-01-05', 65064088246408),
             ('true', 71175477818635)) known (value, hash);

SELECT is(minhash_hashes(minhash_agg(ROW(1, 'x'))), '{271114765670802}',
          'the hash of a row');

SELECT is(ROW(cardinality(hashes), hashes[1], hashes[cardinality(hashes)],
              theta(sig), minhash_cardinality(sig), minhash_is_exact(sig))::text,
          ROW(kept, smallest, largest, theta, cardinality, kept = last)::text,
          format('%s to %s at %s, %s', first, last, size, max_size))
FROM (VALUES
    (1, 10, 1024, 65536, 10, 7622778796066, 276620173782877, 281474976710656, 10),
    (1, 1024, 1024, 65536, 1024, 313563467784, 281045020335069, 281474976710656, 1024),
    (1, 5000, 1024, 65536, 2286, 30256823383, 126011332081371, 126245789346063, 5097),
    (1, 1000000, 1024, 65536, 32077, 222928383, 8985441657703, 8985503959530, 1004827),
    (1, 100000, 256, 256, 256, 9030691812, 660447447724, 664190650102, 108489),
    (1, 1000000, 16, 1024, 1024, 222928383, 301223510134, 301415603986, 956256)
) known (first, last, size, max_size, kept, smallest, largest, theta, cardinality),
LATERAL (SELECT minhash_agg(i, size, max_size) AS sig
         FROM (SELECT generate_series(first, last)) series (i)) made,
minhash_hashes(sig) hashes;

SELECT is(ROW(overlap(query, other), minhash_containment(query, other),
              minhash_jaccard(query, other))::text,
          ROW(ROW(w, v, c), c::float8 / nullif(w, 0), c::float8 / (w + v - c))::text,
          format('%s to %s against %s to %s', a, b, x, y))
FROM (VALUES
    (1, 100, 51, 250, 100, 200, 50),
    (1, 10000, 5001, 30000, 2019, 5075, 987),
    (1, 500, 1, 1000000, 21, 32077, 21),
    (1, 5, 1, 1000000, 0, 32077, 0)
) known (a, b, x, y, w, v, c), range_sig(a, b) query, range_sig(x, y) other;

SELECT is(minhash_agg(i), minhash_agg(i, 1024, 65536), 'the default parameters')
FROM generate_series(1, 10) i;
SELECT is(minhash_of('{a}', size), minhash_of('{a}', size, max_size),
          format('max_size defaults to %s at size %s', max_size, size))
FROM (VALUES (16, 1024), (20000, 1048576), (1048576, 1048576)) v (size, max_size);

SELECT is(minhash_cardinality(minhash_of('{357473,33491749}')), 1::bigint,
          'values whose hashes collide are one value');

-- Does a signature follow the rule?  `hashes` are its set's smallest.
CREATE FUNCTION follows_rule(sig minhash, hashes bigint[], size int, max_size int)
RETURNS bool LANGUAGE sql AS $$
    SELECT minhash_hashes(sig) = array_agg(hash ORDER BY hash) FILTER (WHERE kept)
           AND theta(sig) = min(hash) FILTER (WHERE NOT kept)
           AND minhash_cardinality(sig) = round(count(*) FILTER (WHERE kept)
                                                * 281474976710656.0 / theta(sig))
    FROM (SELECT hash, i <= max_size
                       AND i::numeric * hash <= size * 281474976710656.0 AS kept
          FROM unnest(hashes) WITH ORDINALITY AS ranked (hash, i)) judged
$$;

SELECT ok(follows_rule(range_sig(1, 200000, 65536, 1048576),
                       minhash_hashes(range_sig(1, 200000, 200000, 200000)),
                       65536, 1048576),
          '200,000 values at size 65,536 do not overflow');

SELECT ok(follows_rule(sig, minhash_hashes(more), 1024, 65536)
          AND minhash_cardinality(sig) BETWEEN 4900000 AND 5100000,
          '5 million values at the defaults do not overflow')
FROM (SELECT minhash_agg(i) AS sig, minhash_agg(i, 70000, 70000) AS more
      FROM (SELECT generate_series(1, 5000000)) series (i)) made;

-- At rank 32 and size 16 the largest hash kept is exactly 2^47.
SELECT is(cardinality(minhash_hashes(minhash_resize(
              packed(ARRAY(SELECT generate_series(1::bigint, 31)) || last, 32, 64)::minhash,
              16, 64))),
          kept, 'the rule is exact at its edge')
FROM (VALUES (1::bigint << 47, 32), ((1::bigint << 47) + 1, 31)) edge (last, kept);

SELECT is(minhash_hashes(minhash_union(packed(odd, 2000, 2000)::minhash,
                                       packed(even, 2000, 2000)::minhash)),
          ARRAY(SELECT generate_series(0::bigint, 999)),
          'hashes that a client made up, and that cluster, still unite')
FROM (SELECT array_agg(2 * i + 1) AS odd, array_agg(2 * i) AS even
      FROM generate_series(0::bigint, 499) i) halves;

SELECT finish();
