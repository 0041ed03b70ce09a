"""What sample_rows saves on a database with one large table. ROWS sets its size."""

from database import Database, check, fresh_database
from options import numbers
from report import Cell, Targets, print_table

ROWS = numbers("ROWS", "20000000")[0]
SAMPLE_ROWS = 200_000
TIME_SHARE = 0.2

# A star, with one table that refers to its middle. A few products sell most.
SCHEMA = f"""
    SELECT setseed(0);
    CREATE TABLE store AS
    SELECT 100 + i AS id, 'Store ' || i AS name FROM generate_series(1, 300) i;
    CREATE TABLE product AS
    SELECT 'P-' || lpad((7 * i)::text, 6, '0') AS sku, md5(i::text) AS title,
           round((random() * 200)::numeric, 2) AS price
    FROM generate_series(1, 20000) i;
    CREATE TABLE customer AS
    SELECT i AS id, 'user' || i || '@example.com' AS email, 101 + i % 300 AS store_id
    FROM generate_series(1, {ROWS} / 100) i;
    CREATE TABLE sale AS
    SELECT i::bigint AS id, 1 + floor(random() * ({ROWS} / 100))::int AS customer_id,
           'P-' || lpad((7 + 7 * floor(random() ^ 3 * 20000))::text, 6, '0') AS product_sku,
           101 + floor(random() * 300)::int AS store_id,
           timestamp '2020-01-01' + i * interval '7 seconds' AS sold_at,
           (ARRAY['card', 'cash', 'voucher'])[1 + i % 3] AS paid_by,
           1 + floor(random() ^ 4 * 12)::int AS quantity,
           round((random() * 500)::numeric, 2) AS amount
    FROM generate_series(1, {ROWS}) i;
    CREATE TABLE refund AS
    SELECT i AS id, 1 + floor(random() * {ROWS})::bigint AS sale_id
    FROM generate_series(1, {ROWS} / 400) i;
    ALTER TABLE store ADD PRIMARY KEY (id);
    ALTER TABLE product ADD PRIMARY KEY (sku);
    ALTER TABLE customer ADD PRIMARY KEY (id);
    ALTER TABLE sale ADD PRIMARY KEY (id);
    ALTER TABLE refund ADD PRIMARY KEY (id)"""

KEYS: set[tuple[str, ...]] = {
    ("customer", "store_id", "store"), ("sale", "customer_id", "customer"),
    ("sale", "product_sku", "product"), ("sale", "store_id", "store"),
    ("refund", "sale_id", "sale")}


def measure(db: Database, sample_rows: int | None) -> tuple[float, float, set[tuple[str, ...]]]:
    """The seconds to sketch, the seconds for the graph, and its edges."""
    db.run("DROP TABLE IF EXISTS column_catalog")
    sketching = db.seconds("CALL sketch_tables(sample_rows => %s)", [sample_rows])
    graph = db.seconds("SELECT from_table, array_to_string(from_columns, ', '), to_table "
                       "FROM suggest_foreign_keys()")
    return sketching, graph, set(db.cursor.fetchall())


def run(targets: Targets) -> None:
    with fresh_database("key_sampling") as db:
        db.run(SCHEMA)
        db.run("VACUUM ANALYZE")
        full, sampled = measure(db, None), measure(db, SAMPLE_ROWS)
    check(full[2] >= KEYS, f"reading every row missed {KEYS - full[2]}")
    rows: list[list[Cell]] = [
        [name, sketching, graph, len(edges)]
        for name, (sketching, graph, edges) in [("all", full), (f"{SAMPLE_ROWS:,}", sampled)]]
    print_table(f"A table of {ROWS:,} rows",
                ["rows read", "sketching, s", "suggesting, s", "edges"], rows)
    targets.at_most("edges that sample_rows changes", len(full[2] ^ sampled[2]), 0)
    targets.at_most("time with sample_rows, as a share of that without",
                    sum(sampled[:2]) / sum(full[:2]), TIME_SHARE)
