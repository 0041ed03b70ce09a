-- As a code-first ORM names things: CamelCase, Id, roles before the noun, and
-- serial keys with the gaps that deletions leave.
SELECT setseed(0.3);
CREATE FUNCTION pick(n int) RETURNS int RETURN 1 + floor(random() * n);
CREATE FUNCTION favour(ids int[]) RETURNS int RETURN ids[1 + floor(random() ^ 3 * cardinality(ids))];

CREATE TABLE "Users" ("Id" int PRIMARY KEY, "Reputation" int, "Views" int, "UpVotes" int, "Age" int, "AccountId" int);
INSERT INTO "Users" SELECT i, pick(pick(9000)), pick(pick(700)), pick(pick(200)), 15 + pick(50), 40 * i + pick(39) FROM generate_series(1, 9000) i WHERE random() < 0.8;
SELECT array_agg("Id" ORDER BY random()) AS users FROM "Users" \gset
CREATE TABLE "PostTypes" ("Id" smallint PRIMARY KEY, "Name" text);
INSERT INTO "PostTypes" SELECT i, 'post type ' || i FROM generate_series(1, 8) i;
CREATE TABLE "VoteTypes" ("Id" smallint PRIMARY KEY, "Name" text);
INSERT INTO "VoteTypes" SELECT i, 'vote type ' || i FROM generate_series(1, 15) i;
CREATE TABLE "LinkTypes" ("Id" smallint PRIMARY KEY, "Name" text);
INSERT INTO "LinkTypes" VALUES (1, 'linked'), (3, 'duplicate');
CREATE TABLE "Posts" ("Id" int PRIMARY KEY, "PostTypeId" smallint REFERENCES "PostTypes", "ParentId" int REFERENCES "Posts",
                      "AcceptedAnswerId" int REFERENCES "Posts", "OwnerUserId" int REFERENCES "Users",
                      "LastEditorUserId" int REFERENCES "Users", "Score" int, "ViewCount" int, "AnswerCount" int, "CommentCount" int);
SELECT array_agg(i ORDER BY random()) AS posts FROM generate_series(1, 20000) i WHERE random() < 0.85 \gset
INSERT INTO "Posts" SELECT i, pick(pick(5)), CASE WHEN random() < 0.5 THEN favour(:'posts') END, CASE WHEN random() < 0.1 THEN favour(:'posts') END,
       favour(:'users'), CASE WHEN random() < 0.3 THEN favour(:'users') END, pick(pick(60)) - 3, pick(pick(8000)), pick(8) - 1, pick(12) - 1
FROM unnest(:'posts'::int[]) i;
CREATE TABLE "Comments" ("Id" int PRIMARY KEY, "PostId" int REFERENCES "Posts", "UserId" int REFERENCES "Users", "Score" int);
INSERT INTO "Comments" SELECT i, favour(:'posts'), favour(:'users'), pick(pick(20)) - 1 FROM generate_series(1, 30000) i WHERE random() < 0.9;
CREATE TABLE "Votes" ("Id" int PRIMARY KEY, "PostId" int REFERENCES "Posts", "VoteTypeId" smallint REFERENCES "VoteTypes", "BountyAmount" int);
INSERT INTO "Votes" SELECT i, favour(:'posts'), pick(pick(12)), CASE WHEN random() < 0.01 THEN 50 * pick(10) END FROM generate_series(1, 40000) i;
CREATE TABLE "Badges" ("Id" int PRIMARY KEY, "UserId" int REFERENCES "Users", "Name" text, "Class" smallint);
INSERT INTO "Badges" SELECT i, favour(:'users'), 'badge ' || pick(60), pick(3) FROM generate_series(1, 8000) i;
CREATE TABLE "Tags" ("Id" int PRIMARY KEY, "TagName" text, "Count" int, "WikiPostId" int REFERENCES "Posts");
INSERT INTO "Tags" SELECT i, 'tag-' || i, pick(pick(400)), CASE WHEN i % 2 = 0 THEN (:'posts'::int[])[i] END FROM generate_series(1, 300) i;
CREATE TABLE "PostTags" ("PostsId" int REFERENCES "Posts", "TagsId" int REFERENCES "Tags", PRIMARY KEY ("PostsId", "TagsId"));
INSERT INTO "PostTags" SELECT DISTINCT favour(:'posts'), pick(pick(300)) FROM generate_series(1, 15000);
CREATE TABLE "PostLinks" ("Id" int PRIMARY KEY, "PostId" int REFERENCES "Posts", "RelatedPostId" int REFERENCES "Posts",
                          "LinkTypeId" smallint REFERENCES "LinkTypes");
INSERT INTO "PostLinks" SELECT 17 * i + pick(16), favour(:'posts'), favour(:'posts'), 2 * pick(2) - 1 FROM generate_series(1, 900) i;
