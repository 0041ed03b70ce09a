-- A young application: tables prefixed with their module, a few rows in each,
-- and every key 1..n.
SELECT setseed(0.5);
CREATE FUNCTION pick(n int) RETURNS int RETURN 1 + floor(random() * n);

CREATE TABLE auth_user (id int PRIMARY KEY, username text UNIQUE, email text);
INSERT INTO auth_user SELECT i, 'user' || i, 'user' || i || '@example.org' FROM generate_series(1, 25) i;
CREATE TABLE auth_group (id int PRIMARY KEY, name text UNIQUE);
INSERT INTO auth_group VALUES (1, 'editors'), (2, 'staff'), (3, 'guests');
CREATE TABLE core_content_type (id int PRIMARY KEY, module text, model text, UNIQUE (module, model));
INSERT INTO core_content_type SELECT i, 'module ' || i % 4, 'model ' || i FROM generate_series(1, 14) i;
CREATE TABLE auth_permission (id int PRIMARY KEY, content_type_id int REFERENCES core_content_type, codename text, UNIQUE (content_type_id, codename));
INSERT INTO auth_permission SELECT i, 1 + (i - 1) / 4, 'may ' || i FROM generate_series(1, 56) i;
CREATE TABLE auth_user_groups (id int PRIMARY KEY, user_id int REFERENCES auth_user, group_id int REFERENCES auth_group, UNIQUE (user_id, group_id));
INSERT INTO auth_user_groups SELECT row_number() OVER (), * FROM (SELECT DISTINCT pick(25), pick(3) FROM generate_series(1, 30)) p;
CREATE TABLE auth_group_permissions (id int PRIMARY KEY, group_id int REFERENCES auth_group, permission_id int REFERENCES auth_permission, UNIQUE (group_id, permission_id));
INSERT INTO auth_group_permissions SELECT row_number() OVER (), * FROM (SELECT DISTINCT pick(3), pick(56) FROM generate_series(1, 70)) p;
CREATE TABLE tracker_project (id int PRIMARY KEY, slug text UNIQUE, owner_id int REFERENCES auth_user, sort_order int);
INSERT INTO tracker_project SELECT i, 'project-' || i, pick(25), i FROM generate_series(1, 9) i;
CREATE TABLE tracker_issuestatus (id int PRIMARY KEY, name text);
INSERT INTO tracker_issuestatus SELECT i, 'status ' || i FROM generate_series(1, 5) i;
CREATE TABLE tracker_milestone (id int PRIMARY KEY, project_id int REFERENCES tracker_project, week int);
INSERT INTO tracker_milestone SELECT i, pick(9), pick(52) FROM generate_series(1, 18) i;
CREATE TABLE tracker_issue (id int PRIMARY KEY, project_id int REFERENCES tracker_project, status_id int REFERENCES tracker_issuestatus,
                            milestone_id int REFERENCES tracker_milestone, assigned_to_id int REFERENCES auth_user,
                            created_by_id int REFERENCES auth_user, parent_id int REFERENCES tracker_issue,
                            priority int, points int, number int, UNIQUE (project_id, number));
INSERT INTO tracker_issue SELECT i, 1 + i % 9, pick(5), nullif(pick(19), 19), nullif(pick(21), 1), pick(25), CASE WHEN i > 40 AND i % 5 = 0 THEN pick(40) END, pick(3), pick(13), 1 + i / 9 FROM generate_series(1, 240) i;
CREATE TABLE tracker_label (id int PRIMARY KEY, name text);
INSERT INTO tracker_label SELECT i, 'label ' || i FROM generate_series(1, 12) i;
CREATE TABLE tracker_issue_labels (id int PRIMARY KEY, issue_id int REFERENCES tracker_issue, label_id int REFERENCES tracker_label, UNIQUE (issue_id, label_id));
INSERT INTO tracker_issue_labels SELECT row_number() OVER (), * FROM (SELECT DISTINCT pick(240), pick(12) FROM generate_series(1, 300)) p;
CREATE TABLE tracker_comment (id int PRIMARY KEY, issue_id int REFERENCES tracker_issue, author_id int REFERENCES auth_user, likes int);
INSERT INTO tracker_comment SELECT i, pick(240), pick(25), pick(6) - 1 FROM generate_series(1, 500) i;
CREATE TABLE accounts_profile (id int PRIMARY KEY, user_id int UNIQUE REFERENCES auth_user, page_size int);
INSERT INTO accounts_profile SELECT i, i, 10 * pick(5) FROM generate_series(1, 25) i;
CREATE TABLE core_migrations (id int PRIMARY KEY, module text);
INSERT INTO core_migrations SELECT i, 'module ' || i % 4 FROM generate_series(1, 33) i;
