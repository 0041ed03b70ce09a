-- As old business systems name things: capitals, abbreviations, prefixes, codes,
-- and NUMERIC keys that start anywhere.
SELECT setseed(0.2);
CREATE FUNCTION pick(n int) RETURNS int RETURN 1 + floor(random() * n);

CREATE TABLE "TBL_DEPARTMENT" ("DEPTNO" numeric(2) PRIMARY KEY, "DNAME" text, "BUDGET" numeric(9));
INSERT INTO "TBL_DEPARTMENT" SELECT 10 * i, 'department ' || i, pick(900000) FROM generate_series(1, 9) i;
CREATE TABLE "TBL_EMPLOYEE" ("EMPNO" numeric(4) PRIMARY KEY, "MGR" numeric(4) REFERENCES "TBL_EMPLOYEE",
                             "DEPTNO" numeric(2) REFERENCES "TBL_DEPARTMENT", "SAL" numeric(7), "GRADE" numeric(1));
INSERT INTO "TBL_EMPLOYEE" SELECT 7000 + 3 * i, CASE WHEN i > 1 THEN 7000 + 3 * pick(least(i - 1, 20)) END, 10 * pick(9), 900 + pick(5000), pick(6) FROM generate_series(1, 400) i;
CREATE TABLE "CURR" ("CURR_CD" char(3) PRIMARY KEY, "DEC_PLACES" int);
INSERT INTO "CURR" SELECT c, 2 FROM unnest('{EUR,USD,GBP,CHF,JPY,SEK}'::text[]) c;
CREATE TABLE "CUST_MASTER" ("CM_CUSTKEY" numeric(8) PRIMARY KEY, "CM_SLSREP" numeric(4) REFERENCES "TBL_EMPLOYEE",
                            "CM_CCY" char(3) REFERENCES "CURR", "CM_TERMS" int, "CM_ACTIVE" char(1));
INSERT INTO "CUST_MASTER" SELECT i, 7000 + 3 * pick(40), ('{EUR,USD,GBP}'::text[])[pick(3)], 30 * pick(3), ('{Y,N}'::text[])[pick(2)] FROM generate_series(1, 2500) i;
CREATE TABLE "SUPPLIERS" ("SupplierID" int PRIMARY KEY, "Rating" int);
INSERT INTO "SUPPLIERS" SELECT i, pick(10) FROM generate_series(1, 90) i;
CREATE TABLE "WAREHOUSE" ("W_ID" int PRIMARY KEY, "W_DOCKS" int);
INSERT INTO "WAREHOUSE" SELECT i, pick(12) FROM generate_series(1, 12) i;
CREATE TABLE "PART" ("P_PARTNO" varchar(10) PRIMARY KEY, "P_SUPPKEY" int REFERENCES "SUPPLIERS", "P_SIZE" int);
INSERT INTO "PART" SELECT 'P-' || lpad(i::text, 5, '0'), pick(85), pick(50) FROM generate_series(1, 6000) i;
CREATE TABLE "STOCK" ("S_WHSE" int REFERENCES "WAREHOUSE", "S_MATERIAL" varchar(10) REFERENCES "PART",
                      "S_QTY" int, PRIMARY KEY ("S_WHSE", "S_MATERIAL"));
INSERT INTO "STOCK" SELECT w, "P_PARTNO", pick(500) FROM generate_series(1, 12) w, "PART" WHERE random() < 0.1 + 0 * w * "P_SIZE";
CREATE TABLE "INVOICE_HDR" ("INV_NO" numeric(8) PRIMARY KEY, "CUST_NO" numeric(8) REFERENCES "CUST_MASTER",
                            "ENTERED_BY" numeric(4) REFERENCES "TBL_EMPLOYEE", "FISC_MONTH" int, "FISC_YEAR" int);
INSERT INTO "INVOICE_HDR" SELECT 500000 + i, pick(2400), 7000 + 3 * pick(400), pick(12), 2015 + pick(8) FROM generate_series(1, 9000) i;
CREATE TABLE "INVOICE_DTL" ("DTL_ID" int PRIMARY KEY, "INV_NO" numeric(8) REFERENCES "INVOICE_HDR",
                            "WHSE_ID" int REFERENCES "WAREHOUSE", "ITEM" varchar(10) REFERENCES "PART",
                            "QTY" int, "DISC_PCT" int, FOREIGN KEY ("WHSE_ID", "ITEM") REFERENCES "STOCK");
INSERT INTO "INVOICE_DTL" SELECT row_number() OVER (), 500000 + pick(9000), "S_WHSE", "S_MATERIAL", pick(90), 5 * pick(4) FROM "STOCK", generate_series(1, 2);
CREATE TABLE "Zahlungen" ("ZahlungNr" int PRIMARY KEY, "Beleg" numeric(8) REFERENCES "INVOICE_HDR",
                          "Währung" char(3) REFERENCES "CURR", "Betrag" numeric(9, 2), "Mahnstufe" int);
INSERT INTO "Zahlungen" SELECT i, 500000 + pick(8800), ('{EUR,CHF,SEK,USD}'::text[])[pick(4)], pick(999999) / 100.0, pick(4) - 1 FROM generate_series(1, 7000) i;
