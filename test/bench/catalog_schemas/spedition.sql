-- German names, with compounds, plurals and key words written as one word.
SELECT setseed(0.8);
CREATE FUNCTION pick(n int) RETURNS int RETURN 1 + floor(random() * n);

CREATE TABLE laender (kuerzel char(2) PRIMARY KEY, vorwahl int);
INSERT INTO laender SELECT k, 30 + pick(19) FROM unnest('{AT,BE,CH,CZ,DE,DK,FR,IT,NL,PL}'::text[]) k;
CREATE TABLE niederlassungen (nr int PRIMARY KEY, land char(2) REFERENCES laender, rampen int);
INSERT INTO niederlassungen SELECT i, ('{AT,CH,DE,DK,NL,PL}'::text[])[pick(6)], pick(14) FROM generate_series(1, 18) i;
CREATE TABLE kunden (kundennummer int PRIMARY KEY, land char(2) REFERENCES laender, zahlungsziel int);
INSERT INTO kunden SELECT 10000 + i, ('{AT,BE,CH,DE,FR,IT,NL}'::text[])[pick(7)], 7 * pick(6) FROM generate_series(1, 1400) i;
CREATE TABLE mitarbeiter (id int PRIMARY KEY, niederlassung_nr int REFERENCES niederlassungen, urlaubstage int, kinder int);
INSERT INTO mitarbeiter SELECT i, pick(18), 24 + pick(6), pick(4) - 1 FROM generate_series(1, 260) i;
CREATE TABLE fahrzeugtypen (id int PRIMARY KEY, achsen int);
INSERT INTO fahrzeugtypen SELECT i, 1 + pick(4) FROM generate_series(1, 9) i;
CREATE TABLE fahrzeuge (kennzeichen text PRIMARY KEY, typ_id int REFERENCES fahrzeugtypen, standort_niederlassung int REFERENCES niederlassungen, baujahr int);
INSERT INTO fahrzeuge SELECT 'HB-S ' || 100 + 3 * i, pick(8), pick(16), 2008 + pick(16) FROM generate_series(1, 140) i;
CREATE TABLE touren (tournr int PRIMARY KEY, lkw text REFERENCES fahrzeuge, mitarbeiter_id int REFERENCES mitarbeiter, kilometer int);
INSERT INTO touren SELECT i, 'HB-S ' || 100 + 3 * pick(130), pick(200), pick(900) FROM generate_series(1, 3000) i;
CREATE TABLE halte (tournr int REFERENCES touren, folge int, minuten int, PRIMARY KEY (tournr, folge));
INSERT INTO halte SELECT t, f, pick(90) FROM generate_series(1, 2900) t, generate_series(1, 1 + t % 6) f;
CREATE TABLE sendungen (id int PRIMARY KEY, absender int REFERENCES kunden, folge int, kundenid int REFERENCES kunden, paletten int, tour int REFERENCES touren,
                        FOREIGN KEY (tour, folge) REFERENCES halte);
INSERT INTO sendungen SELECT row_number() OVER (), 10000 + pick(1400), folge, 10000 + pick(1300), pick(33), tournr FROM halte WHERE random() < 0.7;
CREATE TABLE rechnungen (rechnungsnr int PRIMARY KEY, kunde int REFERENCES kunden, mahnstufe int);
INSERT INTO rechnungen SELECT i, 10000 + pick(1100), pick(3) - 1 FROM generate_series(1, 4200) i;
CREATE TABLE rechnungspositionen (rechnung_id int REFERENCES rechnungen, zeile int, sendung_id int REFERENCES sendungen, menge int, PRIMARY KEY (rechnung_id, zeile));
INSERT INTO rechnungspositionen SELECT r, z, pick(6000), pick(20) FROM generate_series(1, 4000) r, generate_series(1, 1 + r % 2) z;

-- Keys that are declared again with one more column, so that a copy of it cannot differ.
CREATE TABLE tarife (tarifcode text PRIMARY KEY, zone int, UNIQUE (tarifcode, zone));
INSERT INTO tarife SELECT 'T-' || i, pick(5) FROM generate_series(1, 60) i;
CREATE TABLE angebote (id int PRIMARY KEY, grundlage text REFERENCES tarife, zone int, FOREIGN KEY (grundlage, zone) REFERENCES tarife (tarifcode, zone));
INSERT INTO angebote SELECT row_number() OVER (), tarifcode, zone FROM tarife, generate_series(1, 9) WHERE random() < 0.5;
ALTER TABLE kunden ADD UNIQUE (land, kundennummer);
CREATE TABLE zollpapiere (id int PRIMARY KEY, land char(2) REFERENCES laender, seiten int, kundennummer int REFERENCES kunden,
                          FOREIGN KEY (land, kundennummer) REFERENCES kunden (land, kundennummer));
INSERT INTO zollpapiere SELECT row_number() OVER (), land, pick(8), kundennummer FROM kunden, generate_series(1, 3) WHERE random() < 0.3;
