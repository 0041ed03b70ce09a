-- Bounds on containment, against the distributions in exact arithmetic.
\ir include/signature.sql
SELECT no_plan();
SET jit = off;

CREATE FUNCTION choose(n int, k int) RETURNS numeric LANGUAGE sql IMMUTABLE AS $$
    SELECT CASE WHEN k BETWEEN 0 AND n
                THEN div(factorial(n), factorial(k) * factorial(n - k)) ELSE 0 END
$$;

-- The bounds for a query of `total` hashes with `w` in the window, `c` of
-- them shared.  The query's hashes are 1000, 2000 and so on.
CREATE FUNCTION bounds(exact bool, total int, w int, c int, confidence float8,
                       OUT lower float8, OUT upper float8)
LANGUAGE sql AS $$
    SELECT minhash_containment_bounds(
        packed(mine, total, total,
               CASE WHEN exact THEN 1::bigint << 48 ELSE 1000 * total + 1 END)::minhash,
        packed(theirs, c + 16, c + 16, 1000 * w + 500)::minhash, confidence)
    FROM (SELECT ARRAY(SELECT 1000 * generate_series(1::bigint, total)) AS mine,
                 ARRAY(SELECT generate_series(1::bigint, 16) UNION ALL
                       SELECT 1000 * generate_series(1::bigint, c)) AS theirs
          OFFSET 0) lists
$$;

-- An exact query: keep each number of hits under which neither tail is as
-- small as the risk.  One draw from 40 gives ties at both confidences.
CREATE TABLE hypergeometric AS
SELECT total, w, c, confidence,
       least(min(good)::float8 / total, c::float8 / w) AS lower,
       greatest(max(good)::float8 / total, c::float8 / w) AS upper,
       c * total NOT BETWEEN min(good) * w AND max(good) * w AS widened
FROM (SELECT total, w, c, good, choose(total, w) AS every,
             sum(ways) OVER (one ORDER BY c) AS at_most,
             sum(ways) OVER (one ORDER BY c DESC) AS at_least
      FROM (VALUES (17, 16), (17, 17), (40, 1), (40, 2), (40, 13), (97, 30)) shapes (total, w),
           generate_series(0, total) good, generate_series(0, w) c,
           LATERAL (SELECT choose(good, c) * choose(total - good, w - c) AS ways) counted
      WINDOW one AS (PARTITION BY total, w, good)) tails,
     unnest('{0.1,0.9,0.95,0.999}'::numeric[]) confidence
WHERE least(at_most, at_least) > every * (1 - confidence) * 0.5
GROUP BY total, w, c, confidence;

SELECT ok(count(*) > 300 AND bool_or(widened),
          'there are hypergeometric cases, some widened to include the estimate')
FROM hypergeometric;
SELECT is_empty($$
    SELECT * FROM hypergeometric h, bounds(true, total, w, c, confidence) b
    WHERE (b.lower, b.upper) IS DISTINCT FROM (h.lower, h.upper)$$,
    'an exact query has the hypergeometric interval');

-- An inexact query: at each bound the binomial tail is the risk.
CREATE FUNCTION chance(w int, fewest int, most int, rate float8) RETURNS numeric
LANGUAGE sql AS $$
    SELECT sum(choose(w, k) * p ^ k * (1 - p) ^ (w - k))
    FROM generate_series(fewest, most) k, CAST(rate AS numeric(301, 300)) p
$$;
SELECT is_empty($$
    SELECT * FROM unnest('{1,2,7,60}'::int[]) w,
         LATERAL (SELECT DISTINCT unnest(ARRAY[0, 1, w / 3, w - 1, w])) hits (c),
         unnest('{0.01,0.95,0.9999}'::float8[]) confidence,
         bounds(false, 64, w, c, confidence),
         LATERAL (SELECT (1 - confidence) / 2) r (risk)
    WHERE (CASE WHEN c = 0 THEN lower = 0
                ELSE abs(chance(w, c, w, lower) / risk - 1) < 1e-7 END
           AND CASE WHEN c = w THEN upper = 1
                    ELSE abs(chance(w, 0, c, upper) / risk - 1) < 1e-7 END) IS NOT TRUE$$,
    'an inexact query has the Clopper-Pearson interval');

SELECT is(minhash_containment_bounds(query, range_sig(1, 20000, 16, 16))::text, '(0,1)',
          'an empty window tells nothing')
FROM (VALUES (minhash_of('{}')), (range_sig(1, 5))) v (query);

-- A window this large is all but normal.
SELECT ok(abs((upper - lower) / 2
              / (1.959964 * sqrt(p * (1 - p) / w * correction)) - 1) < 0.01
          AND p BETWEEN lower AND upper, 'the bounds of a large window, ' || what)
FROM (VALUES (1048576, 'exact'), (65536, 'inexact')) v (size, what),
     range_sig(1, 200000, size, 1048576) query,
     range_sig(100001, 400000, 32768, 1048576) other,
     minhash_containment(query, other) p, minhash_containment_bounds(query, other),
     LATERAL (SELECT count(*) AS w FROM unnest(minhash_hashes(query)) hash
              WHERE hash < (SELECT theta(other))) window_size,
     LATERAL (SELECT CASE what WHEN 'exact' THEN 1 - w / 200000.0 ELSE 1 END) f (correction);

SELECT ok(avg((0.3 BETWEEN lower AND upper)::int) BETWEEN 0.93 AND 0.995,
          format('95%% bounds hold the truth about that often, for %s values', length))
FROM unnest('{60,600}'::int[]) length, generate_series(0, 3990000, 10000) start,
     minhash_containment_bounds(
         range_sig(start + 1, start + length, 64, 4096),
         range_sig(start + 1 + length * 7 / 10, start + 1000, 64, 4096))
GROUP BY length;

SELECT finish();
