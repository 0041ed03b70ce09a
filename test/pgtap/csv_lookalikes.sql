-- What looks like a number, a date, a row of data or a header, and is not.
\ir lib/csv.sql
SELECT no_plan();

-- A file of one column beside a key, whose cells are written a|b.
CREATE FUNCTION keyed(list text) RETURNS bytea
BEGIN ATOMIC
    SELECT utf8(E'id,value\n' || string_agg('1,"' || c || '"', E'\n')) FROM string_to_table(list, '|') c;
END;

SELECT reads(description, keyed(list), '1 / ' || coalesce(expected, list), warning) FROM (VALUES
    ('two spellings show codes', '3.1|3.10|3.2', NULL, ''),
    ('also of a whole number', '410.0|410.00|38.9', NULL, ''),
    ('also far apart', '7.10|' || repeat('2.5|8.25|', 700) || '7.1', NULL, ''),
    ('but not among amounts', '3.1|3.10|-2', '3.1|-2', ''),
    ('nor of zero', '0|0.0|0.00|1.5', '0|1.5', ''),
    ('zeros that tell nothing apart', '1.20|12.5|0.35', '1.2|12.5|0.35', ''),
    ('a whole number twice is in doubt', '410|410.0|38.9', '410|38.9', '%"410" and "410.0"%text_columns%'),
    ('powers among whole numbers', '5E2|500|81', NULL, ''),
    ('powers among fractions', '5E2|1.5', '500|1.5', ''),
    ('lists', '8|1,2|4,11,9|201,305', NULL, ''),
    ('what may be lists', '8|1,2|201,305', '8|1.2|201.305', '%may part lists%text_columns%'),
    ('what cannot be', '8|1,2|0,5', '8|1.2|0.5', ''),
    ('sort codes', '23-05-80|16-02-11|60-83-71', NULL, ''),
    ('an unknown day is no sort code', '23/05/80|16/02/11|99/99/99', '1980-05-23|2011-02-16|99/99/99', ''),
    ('what may be day numbers', repeat('45300|45310|', 4) || '45320', NULL, '%day numbers%date_columns%'),
    ('NA among codes', 'GB|NA|ZA', NULL, ''),
    ('and beside a longer one', 'GB|NA|ZA|EU27', NULL, ''),
    ('but not among words', 'Ghana|NA|UK|Peru', 'Ghana|UK|Peru', ''),
    ('thousands of pounds', '£12,500|£3,250', '12500|3250', ''),
    ('and of dollars', '$12,500|($3,250)', '12500|-3250', ''),
    ('euros may be either', '€12,500', '12500', '%ambiguous%'),
    ('flags beside a colon', '2.5 p|:|: c|-3 be|4.0', '2.5|-3|4', ''),
    ('letters after numbers elsewhere', '12|14|12 b', NULL, '')
) v (description, list, expected, warning);
SELECT reads('decimal_mark makes numbers of them', keyed('3.1|3.10'), '1 / 3.1', options => $$decimal_mark => '.'$$);
SELECT reads('NA that other columns have for no value', utf8(E'state,n\nNY,1\nNA,NA\nTX,3\n'), 'NY|TX / 1|3',
             '%"NA" was read as no value%null_values');
SELECT reads('flags under a heading of Eurostat''s', utf8(E'freq,geo\\TIME_PERIOD\t2020 \nA,FI\t1.5 e\nA,SE\t2 \n'),
             'A,FI|A,SE / 1.5|2');
SELECT reads('units under another heading with a backslash', utf8(E'in\\out,length\nup,5 m\ndown,10 cm\n'),
             'up|down / 5 m|10 cm');
SELECT reads('units beside another column''s colon', utf8(E'way,n,length\nup,:,5 m\ndown,3,10 cm\n'),
             'up|down / 3 / 5 m|10 cm');

SELECT is(s.names || s.warnings, v.names::text[] || ''::text, description || ': names') || E'\n' ||
       reads(description, utf8(content), expected)
FROM (VALUES
    ('years under groups', E'Ward,Births,,Deaths,\n,2001,2011,2001,2011\nAsh,31,32,33,34\nElm,41,42,43,44\n',
     '{Ward,Births 2001,Births 2011,Deaths 2001,Deaths 2011}', 'Ash|Elm / 31|41 / 32|42 / 33|43 / 34|44'),
    ('groups that are repeated', E'Ward,Births,Births\n,2001,2011\nAsh,31,32\nElm,41,42\n',
     '{Ward,Births 2001,Births 2011}', 'Ash|Elm / 31|41 / 32|42'),
    ('a survey', E'id,Pets?,,Age\n,Cat,Dog,Answer\n1,Cat,,old\n2,,Dog,young\n3,Cat,Dog,old\n',
     '{id,Pets? Cat,Pets? Dog,Age Answer}', '1|2|3 / Cat / Dog / old|young'),
    ('a survey without groups', E'id,Pets?,Age\n,Answer,Answer\n1,yes,old\n2,no,young\n',
     '{id,Pets? Answer,Age Answer}', '1|2 / yes|no / old|young'),
    ('groups above a full row', E',Births,,Deaths,\nWard,boys,girls,boys,girls\nAsh,1,2,3,4\nElm,5,6,7,8\n',
     '{Ward,Births boys,Births girls,Deaths boys,Deaths girls}', 'Ash|Elm / 1|5 / 2|6 / 3|7 / 4|8'),
    ('a title that pandas named', E'Travel,Unnamed: 1,Unnamed: 2\n,,\nSpring,,\n,,\nDay,Who,Where\n25/03/2024,Ann,Hull\n26/03/2024,Bo,York\n',
     '{Day,Who,Where}', '2024-03-25|2024-03-26 / Ann|Bo / Hull|York'),
    ('an index that pandas named', E'Unnamed: 0,n\n0,5\n1,6\n', '{"Unnamed: 0",n}', '0|1 / 5|6'),
    ('row names', E'"town"\t"n"\n"1"\t"Hull"\t7\n"2"\t"York"\t9\n', '{column_1,town,n}', '1|2 / Hull|York / 7|9'),
    ('numbers for names', E'run\t1\t2\t3\nfirst\t0.5\t0.25\t0.75\nsecond\t0.5\t0.5\t0.5\n', '{run,1,2,3}',
     'first|second / 0.5 / 0.25|0.5 / 0.75|0.5'),
    ('many comments', repeat(E'# made by hand; in haste\n', 500) || E'id\tname\n1\ta\n2\tb\n', '{id,name}', '1|2 / a|b'),
    ('names in the last comment', repeat(E'## made, by hand\n## x\n', 200) || E'#chrom\tpos\n1\t5\n2\t6\n', '{#chrom,pos}', '1|2 / 5|6'),
    ('data that starts like comments', E'colour,n\n' || repeat(E'#fff,1\n', 9) || E'red,2\nblue,3\n', '{colour,n}',
     '#fff|red|blue / 1|2|3'),
    ('blank rows inside one table', E'town,n\n' || repeat(E'Hull,1\n', 5) || E'\n' || repeat(E'York,2\n', 9), '{town,n}',
     'Hull|York / 1|2'),
    ('pages of one table', E'name,id\n' || repeat(E'Hull,1\n', 5) || E'\nname,id\n' || repeat(E'York,2\n', 9), '{name,id}',
     'Hull|York / 1|2')
) v (description, content, names, expected), sketched(utf8(content)) s;
SELECT is((sketched(utf8(E'town,n\nHull,7,\nYork,9,\n'))).names, '{town,n}', 'a closing delimiter is no row name');
SELECT reads('row names that are words are in doubt', utf8(E'a,b,c\nHull,1,2,3\nYork,4,5,6\n'), 'Hull|York / 1|4 / 2|5 / 3|6',
             'line 1 has a name too few%');
SELECT results_eq($$SELECT column_name, row_count FROM minhash_csv(utf8(E'town,n,m\n,-,-\nHull,1,2\nYork,3,4\n'))$$,
                  $$VALUES ('town', 2::int8), ('n', 2), ('m', 2)$$, 'dashes for units are no row');
SELECT reads('tables above the main one, split by ' || delimiter,
             utf8(repeat(E'key,value\n' || repeat(E'a,1\n', 120) || E'\n', 3) ||
                  replace(E'id,name\n' || repeat(E'7,x\n', 200), ',', delimiter)),
             '7 / x', '%longest table starts at line 367%header_line%')
FROM unnest('{",",;}'::text[]) delimiter;

-- Legacy encodings
SELECT reads(encoding || ' is detected', content, '1 / ' || names, '%') || E'\n' ||
       alike((sketched(content)).warnings || (sketched(content)).notices, '%read as ' || encoding || '; set encoding%', 'and named')
FROM (VALUES ('札幌市の北の方にある町|横浜市の南の方にある町|名古屋市|ひらがな', 'SJIS'),
             ('Москва на реке|Казань и пригороды|Самара|Нижний Новгород', 'WIN1251'),
             ('서울의 한 가게|부산에 있는 시장|대구|인천은 바다가 있다', 'UHC'),
             ('świeca|ręka|gęś|śliwka|pięć|jesień|część|łyżka', 'WIN1250')) v (names, encoding),
     convert_to(E'id,name\n1,' || replace(names, '|', E'\n1,') || E'\n', encoding) content;
SELECT reads('ISO-2022-JP, which is all ASCII', utf8(E'id,name\n1,\x1b$BEl5~\x1b(B\n'), '1 / 東京', '%read as ISO2022JP%');
SELECT reads('a terminal''s colours are no such thing', utf8(E'id,name\n1,a\x1b[0mb\n'), E'1 / a\x1b[0mb');
SELECT alike((sketched(content)).warnings, '%set encoding%', encoding || ' is not passed off as another') || E'\n' ||
       reads('and can be named', content, '1|2 / ' || names, options => format('encoding => %L', encoding))
FROM (VALUES ('CP850', utf8(E'id,name\n1,M') || '\x81'::bytea || utf8(E'nchen\n2,K') || '\x94'::bytea || 'ln', 'München|Köln'),
             ('MACINTOSH', utf8(E'id,name\n1,Orl') || '\x8e'::bytea || utf8(E'ans\n2,S') || '\x8f'::bytea || 'te', 'Orléans|Sète'),
             ('WIN1250', convert_to(E'id,name\n1,Třebíč\n2,Přerov', 'WIN1250'), 'Třebíč|Přerov')) v (encoding, content, names);
SELECT reads(encoding || ' can be named', convert_to(E'id,name\n1,' || name, encoding), '1 / ' || name,
             options => format('encoding => %L', encoding))
FROM (VALUES ('é', '{LATIN1,LATIN2,LATIN3,LATIN4,LATIN5,LATIN6,LATIN7,LATIN8,LATIN9,LATIN10}'::text[]),
             ('é', '{WIN1250,WIN1252,WIN1254,WIN1256,WIN1257,WIN1258}'), ('Жук', '{WIN1251,WIN866,KOI8R,KOI8U,ISO_8859_5}'),
             ('λ', '{WIN1253,ISO_8859_7}'), ('אב', '{WIN1255,ISO_8859_8}'), ('عب', '{ISO_8859_6}'), ('กข', '{WIN874}'),
             ('山\~', '{EUC_JP,SJIS,EUC_JIS_2004,SHIFT_JIS_2004,EUC_CN,GBK,GB18030,EUC_TW,BIG5}'),
             ('서', '{EUC_KR,UHC,JOHAB}')) v (name, encodings), unnest(encodings) encoding;
SELECT reads(encoding || ' can be named', utf8(E'id,name\n1,') || byte, '1 / ' || name, options => format('encoding => %L', encoding))
FROM (VALUES ('CP437', '\x9b'::bytea, '¢'), ('MACCYRILLIC', '\x86', 'Ж'), ('UTF8+WIN1252', '\xc3a9e9', 'éé')) v (encoding, byte, name);
SELECT reads('one that PostgreSQL lacks can be named', utf8(E'id,name\n1,') || '\x9d'::bytea, '1 / Ł',
             options => $$encoding => 'CP852'$$);
SELECT reads('a byte that Windows-1252 lacks', utf8(E'id,name\n1,') || decode(repeat('81', 100000), 'hex'),
             '1 / ' || repeat(E'\u0081', 100000), options => $$encoding => 'WIN1252'$$);

-- Thousands of columns share the memory.
CREATE FUNCTION wide_file(columns int, rows int) RETURNS bytea
BEGIN ATOMIC
    SELECT utf8(string_agg(repeat(cell || ',', columns - 1) || cell, E'\n' ORDER BY i))
    FROM generate_series(0, rows) i, coalesce('x' || nullif(i, 0), 'id') cell;
END;
SET maintenance_work_mem = '4MB';
SELECT sketch_csv('wide.csv', wide_file(2000, 300), header_line => 1) \gset
SELECT ok(bool_and(cardinality(minhash_hashes(signature)) BETWEEN 16 AND 4 * 1024 * 1024 / 24 / 2000),
          'by keeping fewer hashes') FROM column_catalog;
SELECT throws_ok($$SELECT * FROM minhash_csv(wide_file(20000, 1100), header_line => 1)$$, '53400',
                 'signatures of 20000 columns need more than the limit of 256 MB', 'or, at a given size, up to a limit');

SELECT * FROM finish();
