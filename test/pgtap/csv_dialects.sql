-- One table, saved in every ordinary way, gives the same signatures.
\ir lib/csv.sql
SELECT no_plan();

\set clean 'E''id,name,note\n1,Zoë,"a, b"\n2,Renée,"say ""hi"""\n3,O''''Neil,"x\ny"\n'''
\set columns 'E''1|2|3 / Zoë|Renée|O''''Neil / a, b|say "hi"|x\ny'''

SELECT reads(description, content, :columns) FROM (VALUES
    ('the clean form', utf8(:clean)),
    ('a byte order mark', '\xefbbbf' || utf8(:clean)),
    ('UTF-16LE', '\xfffe' || wide(:clean, 2, false)),
    ('UTF-16BE', '\xfeff' || wide(:clean, 2, true)),
    ('UTF-16LE without a mark', wide(:clean, 2, false)),
    ('UTF-16BE without a mark', wide(:clean, 2, true)),
    ('UTF-32LE', '\xfffe0000' || wide(:clean, 4, false)),
    ('UTF-32BE without a mark', wide(:clean, 4, true)),
    ('decomposed accents', utf8(normalize(:clean, NFD))),
    ('CRLF', utf8(replace(:clean, E'\n', E'\r\n'))),
    ('CR', utf8(replace(:clean, E'\n', E'\r'))),
    ('mixed line ends', utf8(replace(replace(:clean, E'\n1', E'\r\n1'), E'\n3', E'\r3'))),
    ('no last line end', utf8(rtrim(:clean, E'\n'))),
    ('an end-of-file character', utf8(:clean) || '\x1a'),
    ('zero bytes', utf8(E'id,name,note\n1,Zoë') || '\x0000' || utf8(split_part(:clean, 'Zoë', 2))),
    ('semicolons', utf8(regexp_replace(:clean, ',(?! )', ';', 'g'))),
    ('tabs', utf8(regexp_replace(:clean, ',(?! )', E'\t', 'g'))),
    ('pipes', utf8(regexp_replace(:clean, ',(?! )', '|', 'g'))),
    ('a sep= line', utf8(E'sep=^\n' || regexp_replace(:clean, ',(?! )', '^', 'g'))),
    ('padded cells', utf8(regexp_replace(:clean, ',(?! )', ' , ', 'g'))),
    ('no-break padding', utf8(replace(:clean, 'Zoë', E'\u00a0Zoë\u00a0'))),
    ('a closing delimiter', utf8(regexp_replace(:clean, '(?<!x)\n', E',\n', 'g'))),
    ('backslash escapes', utf8(replace(:clean, '""hi""', '\"hi\"'))),
    ('single quotes', utf8(E'id,name,note\n1,''Zoë'',''a, b''\n2,''Renée'',''say "hi"''\n3,''O''''Neil'',''x\ny''')),
    ('empty rows', utf8(E'\n' || replace(:clean, E'\n2', E'\n\n  \n,,\n2') || E',,\n\n')),
    ('a title', utf8(E'Staff list\n\n' || :clean)),
    ('a padded title', utf8(E'Staff list,,\n,,\n' || :clean)),
    ('a title with a comma', utf8(E'Staff, 2024\n' || regexp_replace(:clean, ',(?! )', ';', 'g'))),
    ('details above the table', utf8(E'Exported,2024-01-05,\nBy,Ann,\n,,\n' || :clean)),
    ('group names above the header', utf8(E'Person,,Other\n' || :clean)),
    ('comments', utf8(E'# staff\n' || replace(:clean, E'\n2', E'\n# more\n2'))),
    ('a code fence', utf8(E'```csv\n' || :clean || E'```\n')),
    ('two files joined', utf8(:clean || E'\ufeff' || :clean)),
    ('footnotes', utf8(:clean || E'\nSource: payroll,,\n2024 provisional\n')),
    ('a total above a footnote', utf8(:clean || E'Total,3,\n* estimated\n')),
    ('a header repeated with a closing delimiter', utf8(:clean || E'id,name,note,\n')),
    ('no header', utf8(substr(:clean, 14)))
) v (description, content);

SELECT results_eq(
    format('SELECT delimiter, quote, encoding, header_line, escape, first_line FROM minhash_csv_dialect(%L)',
           convert_to(E'sep=;\nTitle\n\nid;£\n1;"a \\"b\\""\n2;c\n', 'WIN1252')),
    $$VALUES (';', '"', 'WIN1252', 4, '\', 5)$$, 'the dialect is reported');
SELECT is((minhash_csv_dialect(utf8(E'1,a\n2,b\n'))).header_line, 0, 'no header is line 0');
SELECT alike((sketched(utf8(E'Staff list\n\n' || :clean))).notices, '%above line 3%header_line%',
             'a title that is left out is mentioned');

-- Encodings
SELECT reads('Windows-1252, of which a few letters are no proof', convert_to(:clean, 'WIN1252'), :columns,
             'the text is not UTF-8, and was read as WIN1252; set encoding%');
SELECT reads('a few signs among ' || cell, convert_to(E'id,name,fee,sum\n1,' || cell || E',£5,6\n2,' || cell || E',4,7 €\n', 'WIN1252'),
             '1|2 / ' || cell || ' / 5|4 / 6|7')
FROM unnest(ARRAY['E05', 'Romania de la un', 'nie sie prze', 'St Mary’s – £m', '20 °C']) cell;
SELECT reads('and among zero bytes', convert_to(E'name,sum\n' || repeat(E'nie sie prze,£5\n', 9) || 'a,£7', 'WIN1252') || '\x00'::bytea,
             'nie sie prze|a / 5|7', '%read as WIN1252%');
SELECT reads('cells that are padded with zeros are no UTF-16: ' || content, decode(replace(content, '~', '\000'), 'escape'), '1|22 / 345|6')
FROM unnest(ARRAY[E'id~,qty~\n1~,345~\n22~,6~\n', E'id~,qty\n1~~,345\n22~,6~~\n', E'id~~,qty~\n1~~~,345~\n22~~,6~~~\n']) content;
SELECT reads('but Chinese without a mark is', wide(E'id,name\n1,東京都\n2,北海道札幌市\n3,神奈川県横浜市\n', 2, big), '1|2|3 / 東京都|北海道札幌市|神奈川県横浜市')
FROM unnest('{t,f}'::bool[]) big;
SELECT reads('even one letter of it whose bytes are ASCII', wide(E'id,name\n1,東\n', 2, false), '1 / 東');
SELECT reads('UTF-16 whose first zero byte comes late', '\xfffe' || wide(repeat('東', 200) || E',id\nx,1\n', 2, false), 'x / 1');
SELECT reads('a surrogate pair', '\xfffe' || wide(E'id,name\n1,\U0001F600\n', 2, false), E'1 / \U0001F600');
SELECT reads('the only byte that is not UTF-8 comes last',
             utf8(E'id,name\n' || repeat(E'1,abc\n', 40000)) || convert_to('2,€', 'WIN1252'), '1|2 / abc|€');
SELECT reads('characters and line ends that straddle chunks, padded by ' || pad, content, E'1 / €\U0001F600\nx')
FROM generate_series(0, 15, 1) pad,
     LATERAL (VALUES (utf8('id,name' || repeat(' ', pad) || repeat(E'\r\n1,"€\U0001F600\r\nx"', 4200)))) v (content);
SELECT reads('a surrogate pair that straddles chunks',
             wide(E'id,name\n1,', 2, false) || decode(repeat('2000', 32757), 'hex') || wide(E'\U0001F600\n', 2, false),
             E'1 / \U0001F600');
SELECT reads('UTF-8 and Windows-1252 in one file', utf8(E'id,name\n1,Zoë\n') || convert_to('2,Renée', 'WIN1252'),
             '1|2 / Zoë|Renée', '%partly UTF-8%set encoding%');
SELECT alike((sketched(convert_to(E'id,name\n1,' || name, encoding))).warnings, '%set encoding%',
             encoding || ' is not passed off as Windows-1252') || E'\n' ||
       reads(encoding || ' can be named', convert_to(E'id,name\n1,' || name, encoding), '1 / ' || name,
             options => format('encoding => %L', encoding))
FROM (VALUES ('Москва', 'WIN1251'), ('東京都', 'SJIS'), ('Wrocław', 'WIN1250')) v (name, encoding);

-- Delimiters
SELECT reads('decimal commas outnumber semicolons', utf8(E'1,5;2,5\n3,5;4,5\n'), '1.5|3.5 / 2.5|4.5');
SELECT reads('lists inside cells', utf8(E'id,tags\n1,a;b;c\n2,d;e;f\n'), '1|2 / a;b;c|d;e;f');
SELECT reads('one column', utf8(E'name\nAnn\nBo; Cy\nDi\n'), 'Ann|Bo; Cy|Di');
SELECT reads('one column with a comma', utf8(E'name\nAnn\nSmith, J\nDi\nEd\n'), 'Ann|Smith, J|Di|Ed', '%set delimiter%');
SELECT reads('one column of decimal commas', utf8(E'amount\n1,5\n2,25\n'), '1.5|2.25', '%one column%set delimiter%');
SELECT alike((sketched(utf8(E'a;b,c\nd;e,f\n'), 'header_line => 1')).warnings, '%about as well%set delimiter%',
             'two delimiters fit');
SELECT reads('a delimiter that is never guessed', utf8(E'id name n\n1 a 2\n2 b 3\n'), '1 a 2|2 b 3', '%one column%set delimiter%');
SELECT reads('a space in every value is none', utf8(E'post code\nM1 1AA\nM2 2BB\n'), 'M1 1AA|M2 2BB');
SELECT reads('single quotes around apostrophes', utf8(E'id,name\n1,''Acer ''''Red''''''\n'), '1 / Acer ''Red''');
SELECT reads('the first escape comes late', utf8(E'id,name\n' || repeat(E'1,a\n', 400) || '2,"say \"hi\""'), '1|2 / a|say "hi"');
SELECT reads('rows quoted whole', utf8(E'"id,name"\n"1,a"\n"2,b"\n'), '1,a|2,b', '%quoted whole%');
SELECT reads('a rule below the header', utf8(E' id | name\n----+-----\n  1 | a\n  2 | b\n'), '1|2 / a|b');
SELECT reads('a named delimiter', utf8(E'id name\n1 a,b\n'), '1 / a,b', options => $$delimiter => ' '$$);
SELECT reads('no quoting', utf8(E'id,name\n1,"a"\n'), '1 / "a"', options => $$quote => ''$$);
SELECT reads('a backslash is text unless it escapes', utf8(E'id,path\n1,"C:\\"\n2,"D:\\x"\n'), E'1|2 / C:\\|D:\\x');

-- Stray quotes and ragged rows
SELECT reads('a quote inside a cell', utf8(E'id,name,n\n1,5" pipe,7\n2,"a "b" c",8\n'), '1|2 / 5" pipe|a "b" c / 7|8');
SELECT reads('a quote never closed', utf8(E'id,name,n\n1,"Ann,7\n2,Bo,8\n'), '1|2 / "Ann|Bo / 7|8',
             'line 2: a stray quote%');
SELECT reads('a stray quote swallows no row', utf8(E'id,name,n\n1,"Ann,7\n2,Bo,8\n3,"C, D",9\n'),
             '1|2|3 / "Ann|Bo|C, D / 7|8|9', 'line 2: a stray quote%');
SELECT reads('a stray quote beside a quoted cell', utf8(E'id,name,n\n1,"Big" Al,"x,y"\n2,Bo,z\n'),
             '1|2 / "Big" Al|Bo / x,y|z', 'line 2: a stray quote%');
SELECT reads('a stray quote in a cell of two lines', utf8(E'id,name,n\n1,"a\n"b" c",7\n2,Bo,8\n'),
             E'1|2 / a\n"b" c|Bo / 7|8', 'line 2: a stray quote%');
\set dittos 'E''id,name,n\n1,Ann,7\n2,",8\n3,",9\n'''
SELECT reads('two stray quotes pair up', utf8(:dittos), E'1|2 / Ann|,8\n3, / 7|9', 'line 3: %whole rows; set quote%');
SELECT reads('unless there is no quoting', utf8(:dittos), '1|2|3 / Ann|" / 7|8|9', options => $$quote => ''$$);
SELECT reads('ragged rows', utf8(E'id,name\n1,a\n2\n3,c,extra\n4,d\n'), '1|2|3|4 / a|c|d / extra',
             'line 3 and 1 more: the row has more or fewer cells%');

-- Headers
SELECT is((sketched(utf8(E' id ,,id,"two\n  lines",id_3,column_2,\n1,2,3,4,5,6,\n'))).names,
          ARRAY['id', 'column_2_2', 'id_3_3', 'two lines', 'id_3', 'column_2'],
          'blank, padded and repeated names');
SELECT is((sketched(utf8(content))).names, names, description) FROM (VALUES
    (E'007,Ann\n008,Bo\n', '{column_1,column_2}'::text[], 'columns without a header are numbered'),
    (E'E0801,Leeds\nE0802,York\nE0803,Hull\n', '{column_1,column_2}', 'codes show that there is no header'),
    (E'area,2019,2020\nLeeds,5,6\nYork,7,8\n', '{area,2019,2020}', 'years are names'),
    (E'day,total,0,1,2,3\n2024-01-05,9,1,3,3,2\n2024-01-06,8,2,2,2,2\n', '{day,total,0,1,2,3}', 'ages are names'),
    (E',score\n0,5\n1,6\n', '{column_1,score}', 'an index column has no name'),
    (E'id,name\n', '{id,name}', 'a header alone')) v (content, names, description);
SELECT reads('nothing tells a header from data', utf8(E'Ann,Leeds\nBo,York\nCyril,Bath Spa\n'),
             'Bo|Cyril / York|Bath Spa', 'line 1 was taken for the header%header_line%');
SELECT reads('only a repeat speaks against a header', utf8(E'Ann,Leeds\nBo,York\nCyril,Leeds\n'),
             'Ann|Bo|Cyril / Leeds|York', 'line 1 looks like data%header_line%');
SELECT is((sketched(utf8(content))).names[2], name, description) FROM (VALUES
    (E'Broth,Herb,Fat,Root,Meat,Grain\nStock,Dill,Ghee,Leek,Beef,Rye\nBroth,Sage,Lard,Beet,Lamb,Oats\nSoup,Chives,Butter,Turnip,Venison,Barley\n'
     'Gravy,Basil,Suet,Yam,Pork,Rice\nBisque,Mint,Oil,Onion,Duck,Millet\nDashi,Rue,Tallow,Radish,Hare,Wheat\n',
     'Herb', 'one of many names may recur among values that hardly do'),
    (E'Ann,Lee,Bath,Potter,Wales,Chess\nBo,Marsh,Leeds,Smith,Wales,Golf\nCyril,Ng,York,Cook,Spain,Rugby\nDi,Fox,Hull,Vet,Spain,Judo\n',
     'column_2', 'but a row that repeats as the others do is data'),
    (E'Crop|Pest\n---|---\nRye|Pest\nOats|Pest\n', 'Pest', 'a rule marks the header whatever recurs'),
    (E'Ann|Leeds\n---|---\nBo|York\n---|---\nCyril|Leeds\n', 'column_2', 'unless every row has one'),
    (E',Crop,Pest\n0,Crop,Pest\n1,Rye,Aphid\n2,Oats,Mite\n', 'Crop', 'and so does a blank over row numbers'),
    (E'Fiji,NULL\nSamoa,NULL\nNew Zealand,Oceania\n', 'column_2', 'a NULL that recurs is no name'),
    (E'EU,NA\n5,NA\n6,7\n', 'NA', 'unless it stands among names')) v (content, name, description);
SELECT is((sketched(utf8(content))).names[1], name, description) FROM (VALUES
    (E'EPSG,plane\nEPSG,plane\nEPSG,plane\n', 'column_1', 'a row that all the others repeat is data'),
    (E'E01,Bolton,Persons\nE01,Bolton,Persons\nE02,Bury,Persons\n', 'column_1', 'and one that the next repeats'),
    (E'Fall\nSpring\nFall\nSpring\nFall\n', 'column_1', 'and one that many do'),
    (E'item,cost\nitem,cost\nlamp,5\nitem,cost\ndesk,7\nsofa,9\n', 'item', 'but not words above numbers, in files that were joined'),
    (E'ALB,AL\nAGO,AO\nABW,AW\nAND,AD\n', 'column_1', 'a code like all those below is data'),
    (E'ISO,country\nAGO,Angola\nABW,Aruba\nAND,Andorra\n', 'ISO', 'unless it stands beside a name'),
    (E'INV-9,Ann\nINV-10,Bo\nINV-11,Cyril\n', 'column_1', 'a code may be shorter than those below'),
    (E'18,Can change type\n20,Can view type\n37,Can add user\n', 'column_1', 'a word such as type may end the values too')
    ) v (content, name, description);
SELECT reads('a word among numbers, beside a value that all rows have', utf8(E'gift,GBP\n978,GBP\n979,GBP\n'),
             '978|979 / GBP', 'line 1 was taken for the header%');
SELECT reads('comments above one column', utf8(E'# Exported: 2024-01-05\n# By: Ann\ncity\nParis\nRome\n'), 'Paris|Rome');
SELECT reads('sparse first rows are no titles', utf8(E'1,,\n2,,\n3,c,5\n4,d,6\n'), '1|2|3|4 / c|d / 5|6');
SELECT reads('unless they are words', utf8(E'Ann,,\nBo,c,5\nCy,d,6\n'), 'Bo|Cy / c|d / 5|6', '%above line 2%title%');
SELECT alike((sketched(utf8(E'Kansas City,Missouri\nDenver,Colorado\nAustin,Texas\n'))).notices,
             'line 1 was taken for the header%', 'a header on slight evidence is mentioned');
SELECT reads('header_line 0', utf8(E'Ann,Leeds\nBo,York\n'), 'Ann|Bo / Leeds|York', options => 'header_line => 0');
SELECT reads('header_line, first_line and last_line', utf8(E'"x;y;z\n1,2\n3,4\n5,6\n7,8\n'), '5 / 6',
             options => 'header_line => 2, first_line => 4, last_line => 4');
SELECT reads('units that may be a row of data', utf8(E'name,a,b,c\nAnn,low,n/k,high\nBo,1,2,3\nCy,4,5,6\n'),
             'Bo|Cy / 1|4 / 2|5 / 3|6', 'line 2 was taken for units%');
SELECT reads('units below the header', utf8(E'name,mass\n,kg\nAnn,5\nBo,6\n'), 'Ann|Bo / 5|6');
SELECT reads('a first row that says "unknown" is data', utf8(E'name,age\nAnn,unknown\nBo,5\nCy,6\n'),
             'Ann|Bo|Cy / unknown|5|6', 'line 2 was read as data%first_line');
SELECT reads('a title as full as the table', utf8(title || E'\nname,age\nAnn,5\nBo,6\n'), 'Ann|Bo / 5|6')
FROM unnest(ARRAY['Staff,January', E'Report,Staff\nExported:,2024-01-05\n']) title;
SELECT reads('a title above one column', utf8(E'Our wards\n\ncode\nA1\nA2\n'), 'A1|A2');
SELECT reads('totals are left out', utf8(E'name,n\nAnn,1\nBo,2\nTotal,3\n,\n'), 'Ann|Bo / 1|2');
SELECT reads('but only from the last row', utf8(E'name,n\nBP,1\nEni,2\nTotal,3\nShell,4\n'), 'BP|Eni|Total|Shell / 1|2|3|4');
SELECT reads('a remark between rows is data', utf8(E'name,n\nAnn,1\nBo,2\nNote: late,\nTotal,3\nCy,4\n'),
             'Ann|Bo|Note: late|Total|Cy / 1|2|3|4');
SELECT reads('so is a last row with one value', utf8(E'name,n\nAnn,1\nBo,2\n\nMary Lou,\n'), 'Ann|Bo|Mary Lou / 1|2');
SELECT reads('and a long run of remarks', utf8(E'name,n\nAnn,1\nBo,2\n' || repeat(E'Re: rent,\n', 70)), 'Ann|Bo|Re: rent / 1|2');
SELECT alike((sketched(utf8(E'name,n\nAnn,1\nBo,2\n\nAll figures are rounded\n'))).notices, 'line 5: %footnote%last_line%',
             'a footnote that is left out is mentioned');
SELECT reads(description, utf8(content), expected, warning) FROM (VALUES
    ('a company named Total', E'name,n\nAcme,10\nBolt,20\nTotal,7\n', 'Acme|Bolt|Total / 10|20|7', ''),
    ('that is nearly the sum', E'name,n\nAcme,10\nBolt,20\nTotal,31\n', 'Acme|Bolt|Total / 10|20|31', ''),
    ('or has nothing', E'name,n\nAcme,0\nBolt,0\nTotal,0\n', 'Acme|Bolt|Total / 0', ''),
    ('above a footnote', E'name,n\nAcme,10\nBolt,20\nTotal,7\n\nSource: ONS\n', 'Acme|Bolt|Total / 10|20|7', ''),
    ('a total of rounded amounts', E'name;n\nA;1.000,33 €\nB;2,33 €\nC;3,33 €\nSumme;1.006,00 €\n', 'A|B|C / 1000.33|2.33|3.33', ''),
    ('a total beside a mean', E'name,n,age\nA,1,30\nB,2,40\nTotal,3,35\n', 'A|B / 1|2 / 30|40', ''),
    ('a total of subtotals', E'name,n\nA,1\nB,2\nTotal north,3\nC,4\nGrand total,7\n', 'A|B|Total north|C / 1|2|3|4', ''),
    ('a last title with a colon', E'film,n\nUp,1\nJaws,2\nAlien: Covenant,\n', 'Up|Jaws|Alien: Covenant / 1|2', ''),
    ('a footnote that names its source', E'film,n\nUp,1\nJaws,2\nSource: BFI,\n', 'Up|Jaws / 1|2', ''),
    ('a second table', E'town,people\nA,1\nB,2\nC,3\nD,4\n\ntown,deaths\nE,5\n', 'A|B|C|D / 1|2|3|4', 'another table starts at line 7%'),
    ('under a title', E'town,people\nA,1\nB,2\nC,3\nD,4\n\nDeaths\nward,men,women\nE,5,6\n', 'A|B|C|D / 1|2|3|4', 'another table starts at line 8%'),
    ('with no gap', E'town,people\nA,1\nB,2\ntown,deaths\nE,5\n', 'A|B / 1|2', 'another table starts at line 4%'),
    ('of words alone', E'id,name\na,Ann\nb,Bo\nc,Cy\nd,Di\n\nid,city\ne,Oslo\n', 'a|b|c|d / Ann|Bo|Cy|Di', 'another table starts at line 7%'),
    ('a gap between groups', E'town,people\nA,1\nB,2\n\nC,3\n', 'A|B|C / 1|2|3', ''),
    ('and a word below it', E'town,people\nA,1\nB,2\nC,3\n\nD,unknown\nE,4\n', 'A|B|C|D|E / 1|2|3|unknown|4', 'line 6: %header of another table%'),
    ('a last row like a doubtful header', E'item,kind\nlamp,light\nitem,kind\n', 'lamp / light', '%line 3: a repeat of the header was left out%'),
    ('apostrophes around one cell', E'id,name\n1,Ann\n2,''single''\n', '1|2 / Ann|''single''', ''),
    ('a spreadsheet''s newer errors', E'id,n\n1,#SPILL!\n2,#CALC!\n3,#GETTING_DATA\n4,5\n', '1|2|3|4 / 5', ''),
    ('ranges of times', E'id,slot\n1,2024-01-25 09:00-11:00\n2,2024-01-25 14:00-16:00\n',
     '1|2 / 2024-01-25 09:00-11:00|2024-01-25 14:00-16:00', ''),
    ('and zones like them', E'id,seen\n1,2024-01-25 03:00-05:00\n2,2024-01-25 14:00-05:00\n',
     '1|2 / 2024-01-25 08:00:00|2024-01-25 19:00:00', '')) v (description, content, expected, warning);
SELECT is((sketched(utf8(E'name,n\nAnn,1\n,\n---,---\nBo,2\nCy,3\n , \nTotal,7\n'))).notices, concat_ws(E'\n',
              'line 3 and 1 more: a row of blank cells was left out', 'line 4: a rule was left out',
              'line 8: the row is named like a total, but the rows do not add up to it, so it was read as data; set last_line to leave it out'),
          'each row that is left out is mentioned, and a total that is not');
SELECT is((sketched(utf8(E'id\n1\n\n2\n'))).notices, 'line 3: a row of blank cells was left out', 'in one column too');
SELECT is((sketched(utf8(content))).names, names, description) FROM (VALUES
    (E'town,Unnamed: 1\nOslo,10\n', '{town,Unnamed: 1}'::text[], 'a name that pandas made is a name'),
    (E'Rain,Unnamed: 1\ntown,mm\nOslo,10\n', '{town,mm}', 'unless it was made for a title'),
    ('id,' || repeat('long ', 400) || E'2020\n1,2\n', ARRAY['id', repeat('long ', 400) || '2020'], 'a long name is whole')
) v (content, names, description);
SELECT reads('nothing goes against last_line', utf8(E'name,n\nBP,1\nEni,2\nTotal,3\n'), 'BP|Eni|Total / 1|2|3',
             options => 'last_line => 4');
SELECT is_empty($$SELECT * FROM minhash_csv('') UNION ALL SELECT * FROM minhash_csv(NULL)$$, 'no bytes, no columns');

SELECT * FROM finish();
