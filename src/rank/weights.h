/*
 * weights.h
 *		The features of a pair of columns, and what each weighs.
 *
 * FEATURE(name, a weight for each Judge, sign, phrase).  A weight adds to the
 * log of the odds.  "make fit-keys" writes them all, keeping to the sign where
 * one is given.  The phrase says, in a reason, what a feature stands for.
 *
 * There is deliberately no include guard.
 */
/* clang-format off */
FEATURE(BASE,                -2.19, -2.73, -3.89, -4.89,  0, NULL)

/* The source's name, against the target's table. */
FEATURE(TABLE_SAME,           3.35,  3.31,  3.11,  3.85, +1, "it is named after the table")
FEATURE(TABLE_WITH_OWN,       2.40,  2.33,  3.37,  3.35, +1, "its name and its table's make the target's")
FEATURE(TABLE_QUALIFIED,      3.16,  2.91,  3.10,  2.68, +1, "its name ends in the table's")
FEATURE(TABLE_TAIL,           1.17,  1.34,  1.32,  1.24, +1, "the table's name ends in its own")
FEATURE(TABLE_ACTOR,          2.95,  3.08,  2.17,  1.63, +1, "it names a person, and the table holds people")
FEATURE(TABLE_SHORT,          0.68,  0.00,  1.32,  0.00, +1, "its name is short for the table's")
FEATURE(TABLE_INITIALS,       2.97,  3.08,  5.71,  6.69, +1, "it has the initials of the table")
FEATURE(TABLE_FRAGMENT,       1.53,  1.11,  2.18,  1.73, +1, "its name overlaps the table's")
FEATURE(TABLE_HEAD,           1.78,  0.98,  1.82,  1.14, +1, "its name ends as the table's does")
FEATURE(TABLE_WORD,           0.77,  0.96,  1.00,  1.03, +1, "its name shares a word with the table's")

FEATURE(PREFIX_DROPPED,       0.00, -0.31,  0.00, -0.40, -1, NULL)
FEATURE(PREFIX_FOREIGN,      -2.32, -2.54, -2.73, -2.81, -1, NULL)

/* The same by spelling, in any order. */
FEATURE(COVERS_ALL,           0.33,  0.52,  0.00,  0.50, +1, NULL)
FEATURE(EXPLAINED,            1.97,  1.59,  1.80,  1.07, +1, "its name and its table's account for the target's")
FEATURE(UNEXPLAINED,          0.00, -0.63,  0.00, -0.42, -1, "the table's name has other words too")
FEATURE(HEAD_MISSED,         -1.83, -1.81, -1.86, -0.99, -1, NULL)
FEATURE(OTHERS_PART,         -0.50, -1.01, -0.29, -0.85, -1, "the target belongs to another table")
FEATURE(OTHERS_CODES,        -0.14,  0.00, -0.24, -0.09, -1, "the target belongs to another table")
FEATURE(LONG_MATCH,           3.25,  3.55,  1.11,  1.96, +1, NULL)
FEATURE(LOOSE,                0.21, -0.13, -0.17, -0.18,  0, NULL)
FEATURE(EXTRA_LETTERS,       -0.13, -0.89, -1.46, -2.18, -1, NULL)
FEATURE(NAME_USED,            0.90,  0.61,  1.36,  0.60, +1, NULL)
FEATURE(END_LEFT,            -0.77, -1.47, -0.61, -0.96, -1, NULL)
FEATURE(END_LEFT_UNMARKED,   -1.15, -1.07,  0.00,  0.00, -1, "its name ends in something else")
FEATURE(OWN_WORDS,           -0.92, -0.65, -0.73, -0.52,  0, NULL)
FEATURE(SELF_NAMED,          -4.07, -4.41, -3.77, -4.11,  0, NULL)
FEATURE(NO_HINT,             -2.17, -1.28, -1.93, -0.86, -1, "its name gives no hint")

/* Against the target's column. */
FEATURE(KEY_SAME,             0.77,  0.63,  1.01,  0.63, +1, "it has the name of the table's key")
FEATURE(COLUMN_QUALIFIED,     0.93,  1.20,  0.72,  1.14, +1, "its name ends in the column's")
FEATURE(COLUMN_TOO,          -0.04, -0.40,  0.35, -0.47,  0, NULL)
FEATURE(KEY_NAME,             0.81,  1.01,  0.97,  0.95, +1, NULL)
FEATURE(KEY_NAME_RARE,        1.31,  1.31,  1.13,  1.13, +1, "only this table has a key of that name")
FEATURE(KEY_OF_KIN,           0.66,  1.10,  0.71,  1.04, +1, "it has the key of the table that its own is named after")
FEATURE(KEY_WITHIN_RARE,      0.00,  0.36,  0.29,  0.22, +1, NULL)
FEATURE(KEYS_ALIKE,          -0.69, -0.82,  0.16,  0.09,  0, NULL)
FEATURE(KEYS_COMMON,         -0.34,  0.00, -0.35, -0.13, -1, "many tables have a key of that name")
FEATURE(SECOND_NAME,         -0.92, -1.61,  0.22, -0.45,  0, NULL)
FEATURE(OTHER_MARK,          -0.09, -0.11, -0.02,  0.00, -1, NULL)
FEATURE(KEY_LEFT,            -0.47, -1.69, -0.57, -1.73, -1, NULL)
FEATURE(BARE_NAME,           -1.28, -0.64, -0.59, -0.10,  0, NULL)

/* The source's name alone. */
FEATURE(MARKS_KEY,            0.24,  1.09,  0.00,  0.00, +1, "it is named as a key")
FEATURE(UNMARKED_NUMBER,     -2.66, -1.38, -0.34,  0.00, -1, "its name has no word such as id")
FEATURE(NAMES_OTHER,         -2.01, -1.67, -1.39, -0.96, -1, "it is named after another table")
FEATURE(GENERIC,             -0.62, -0.65, -0.14,  0.00, -1, "its name is a generic word")
FEATURE(PLURAL,              -3.35, -3.10, -2.20, -2.06, -1, "its name is like that of a count")
FEATURE(GENERIC_ALONE,       -0.80, -0.76, -0.74, -0.66, -1, NULL)
FEATURE(TYPED,               -3.67, -4.09, -4.06, -4.40, -1, "another column says what kind of thing it names")
FEATURE(IS_NUMBER,           -0.41, -0.23, -1.72, -0.77,  0, NULL)
FEATURE(NAME_LENGTH,         -0.10, -0.55,  0.32,  0.01,  0, NULL)

/* People. */
FEATURE(ACTOR_LOGIN,          0.26,  0.54,  0.00,  0.10, +1, "it names a person, and the table holds logins")
FEATURE(ACTOR_USERS,          1.47,  1.11,  0.00,  0.10, +1, NULL)
FEATURE(ACTOR_ELSEWHERE,     -1.32, -1.13, -0.66, -0.31, -1, "it names a person, and the table holds none")
FEATURE(USERS,                0.00,  0.77,  0.00,  0.00, +1, NULL)
FEATURE(ACTOR_MARKED,         0.23,  0.37,  0.10,  0.19, +1, NULL)
FEATURE(AGENT_PEOPLE,         0.00,  0.70,  0.00,  0.00, +1, "it may name a person, and the table holds people")
FEATURE(STAMPED_PEOPLE,       0.24,  0.22,  0.00,  0.00, +1, "it stands beside a time, as who did something does")

/* The two tables. */
FEATURE(RELATIVE,             5.07,  5.32,  5.45,  5.54, +1, "it names a parent or the like in its own table")
FEATURE(FAR_RELATIVE,        -0.55, -0.44, -0.92, -1.05, -1, "a parent would be in its own table")
FEATURE(SAME_TABLE,          -0.67, -0.83, -1.44, -1.34,  0, NULL)
FEATURE(NO_ROOT,             -3.02,  0.00, -2.87,  0.00, -1, "every row would refer to another of its table")
FEATURE(PARENT,               1.18,  1.00,  1.45,  0.85,  0, NULL)
FEATURE(CHILD,                0.90,  0.59,  0.68,  0.07,  0, NULL)
FEATURE(KIN_USED,             0.27,  0.65,  0.00,  0.78, +1, NULL)
FEATURE(SAME_START,           0.00,  0.07,  0.00,  0.66, +1, NULL)
FEATURE(KIN_RELATIVE,         0.98,  1.07,  1.33,  1.38, +1, "it names a parent, and its table is named after the target")
FEATURE(OTHER_SCHEMA,        -1.00, -1.00, -1.00, -1.00, -1, "the target is in another schema")

/* The source as a key. */
FEATURE(OWN_KEY,             -4.59, -4.69, -1.48, -1.18,  0, NULL)
FEATURE(OWN_NAME,            -1.43, -0.89, -1.04, -0.75, -1, "it is named after its own table")
FEATURE(OWN_WORDS_ONLY,      -1.55, -0.79, -1.44, -0.86, -1, "it is named after its own table")
FEATURE(OWN_SERIAL,          -0.17,  0.00, -0.12,  0.00, -1, "it numbers its own table's rows")
FEATURE(UNIQUE,              -0.96,  0.00, -0.84,  0.00,  0, NULL)
FEATURE(OWN_BARE,            -2.25, -2.02, -1.36, -1.05,  0, NULL)
FEATURE(OWN_EVIDENT,          0.15,  0.00,  0.00,  0.00, +1, NULL)
FEATURE(PART,                 0.29,  0.93,  0.39,  0.58,  0, NULL)
FEATURE(LINK_KIN,             0.68,  0.20,  1.00,  0.87, +1, NULL)
FEATURE(BARE_PART,            0.96,  0.96,  1.20,  1.22, +1, "its table's name begins with the target's")
FEATURE(FLAG,                -4.39,  0.00, -3.11,  0.00, -1, "it holds only 0 and 1")
FEATURE(ZERO,                -1.19,  0.00, -1.06,  0.00, -1, "it holds only 0")

/* The target as a key. */
FEATURE(TARGET_SECOND,       -2.04, -3.83, -0.77, -3.10, -1, "the target is not its table's main key")
FEATURE(TARGET_ACCIDENT,     -4.26, -4.45, -3.13, -3.22, -1, "the target may be unique by accident")
FEATURE(TARGET_WEAKER,       -1.27, -1.25, -1.08, -1.07, -1, "it is a primary key, and the target is not")
FEATURE(TARGET_PART,         -4.75, -5.17, -3.59, -3.84, -1, "the target is only part of a key")
FEATURE(TARGET_REFERS,       -1.16, -1.30, -0.96, -0.50, -1, "the target itself refers to a key")
FEATURE(TARGET_EMPTY,         0.00, -1.18,  0.00, -0.24,  0, NULL)
FEATURE(TARGET_WIDTH,        -0.61, -0.65, -0.49, -0.82,  0, NULL)
FEATURE(TARGET_WIDER,         2.61,  3.27,  1.58,  1.60,  0, NULL)
FEATURE(TARGET_LINK,         -1.52, -1.90, -1.14, -1.48, -1, "the target only links other tables")
FEATURE(TARGET_BRIEF,         1.32,  0.24,  0.36, -0.58,  0, NULL)
FEATURE(TARGET_BORROWED,     -0.28, -0.28, -0.27, -0.24, -1, "the target is named after something else")
FEATURE(TARGET_REPEATS,       0.00,  0.00,  0.00, -1.37, -1, "the target's values repeat")

/* The values. */
FEATURE(EVIDENCE,             2.84,  0.00,  3.14,  0.00, +1, "its values are unlikely to match by chance")
FEATURE(ORPHANS,             -3.69,  0.00, -1.67,  0.00, -1, "some of its values are missing there")
FEATURE(SHORTFALL,           -4.33,  0.00, -5.41,  0.00, -1, "many of its values are missing there")
FEATURE(SPREAD,               0.14,  0.00,  0.03,  0.00, +1, "its values span the target's range")
FEATURE(SAME_END,             4.62,  0.00,  3.44,  0.00, +1, "its values end where the target's do")
FEATURE(FAR_OUT,              6.08,  0.00,  4.88,  0.00, +1, "its numbers lie in a range far from zero")
FEATURE(LOW_RUN,             -1.46,  0.00, -2.17,  0.00, -1, "its values are just the first few numbers")
FEATURE(LOW_RUN_UNHINTED,    -1.88,  0.00, -1.79,  0.00, -1, "its values are just the first few numbers")
FEATURE(FEW_VALUES,           1.14,  0.00,  1.28,  0.00,  0, NULL)
FEATURE(MANY_VALUES,          0.71,  0.00,  2.31,  0.00,  0, NULL)
FEATURE(FEW_UNHINTED,        -0.18,  0.00, -0.71,  0.00, -1, "so few values fit anywhere")
FEATURE(EVIDENT_UNHINTED,     3.93,  0.00,  2.66,  0.00, +1, NULL)

/* The types. */
FEATURE(WORDS,               -0.52, -1.67,  0.88, -0.51,  0, NULL)
FEATURE(DATES,               -2.27,  0.00, -1.22,  0.00,  0, NULL)
FEATURE(DATE_KEY,             4.90,  0.00,  4.17,  0.00, +1, "the target is a calendar")
FEATURE(OTHER_KIND,          -2.92,  0.00, -1.75,  0.00, -1, "the values are of different kinds")
FEATURE(TYPES_DIFFER,        -2.16, -3.18, -1.97, -2.80, -1, NULL)
FEATURE(UUIDS,                1.07,  0.80,  0.44,  0.45,  0, NULL)
FEATURE(BOTH_OIDS,            4.02,  2.13,  3.73,  3.00, +1, "both are object identifiers")
FEATURE(ONE_OID,             -1.37, -1.41, -1.95, -1.98, -1, "only one is an object identifier")

/* Lists of columns. */
FEATURE(SEVERAL,              0.00,  0.00, -4.02, -4.57,  0, NULL)
FEATURE(PARTS_NAMED,          0.00,  0.00,  2.16,  1.94, +1, "the columns are named like the key's")
FEATURE(PARTS_OF_KIN,         0.00,  0.00,  0.59,  0.61, +1, "it has the key of the table that its own is named after")
FEATURE(PARTS_INHERITED,      0.00,  0.00,  0.00,  0.80, +1, NULL)
FEATURE(PARTS_MANY,           0.00,  0.00,  0.81,  0.98, +1, NULL)
FEATURE(PARTS_EVIDENT,        0.00,  0.00,  0.01,  0.00, +1, "its values are unlikely to match by chance")
FEATURE(PARTS_UNNAMED,        0.00,  0.00, -1.81, -4.03, -1, "a column is not named like its part of the key")
FEATURE(PARTS_PREFIX,         0.00,  0.00,  2.71,  3.31, +1, "the columns share a prefix")
FEATURE(PARTS_MIXED,          0.00,  0.00, -4.58, -4.22, -1, "the columns' prefixes differ")
FEATURE(PARTS_ADJACENT,       0.00,  0.00,  1.58,  1.31, +1, "the columns lie in the key's order")
FEATURE(PARTS_AGREE,          0.00,  0.00,  2.47,  2.56, +1, "the columns refer to what the key's do")
FEATURE(PARTS_CONFLICT,       0.00,  0.00, -2.81, -3.01, -1, "a column refers to something else")
FEATURE(PARTS_OF_OWN_KEY,     0.00,  0.00,  2.09,  0.78,  0, NULL)
FEATURE(WHOLE_KEY,            0.00,  0.00,  1.01,  1.50,  0, NULL)
FEATURE(WHOLE_UNNAMED,        0.00,  0.00, -0.99, -0.29,  0, NULL)
FEATURE(KEY_WIDENED,          0.00,  0.00,  1.12,  0.00, +1, "the key was declared around one that it refers to")
FEATURE(KEY_GUESSED,          0.00,  0.00, -0.54, -1.03, -1, "no index declares the key")
FEATURE(KEY_OF_LINKS,         0.00,  0.00, -2.17, -1.94, -1, "the key only links other tables")

/* The conventions of this database. */
FEATURE(NAME_DIFFERS,         0.00,  0.00, -0.46,  0.00, -1, "other columns of this name refer elsewhere")
FEATURE(NAME_KNOWN,           0.00,  0.00,  4.54,  5.00, +1, "a column of this name is known to refer there")
FEATURE(NAME_KNOWN_OTHER,     0.00,  0.00, -0.17,  0.00, -1, "a column of this name is known to refer elsewhere")
FEATURE(HEAD_AGREES,          0.00,  0.00,  1.48,  0.89, +1, "columns with such a name refer there")
FEATURE(HEAD_KNOWN,           0.00,  0.00,  0.63,  0.78, +1, "a column whose name ends alike is known to refer there")
FEATURE(LEAD_DIFFERS,         0.00,  0.00, -0.67, -0.58,  0, NULL)
FEATURE(LEAD_KNOWN,           0.00,  0.00,  0.07,  0.19, +1, "a column whose name begins alike is known to refer there")
FEATURE(NAME_REFUTED,         0.00,  0.00, -1.73, -2.01, -1, "the target lacks the values of other columns of this name")
FEATURE(NAME_REJECTED,        0.00,  0.00, -2.77, -2.98, -1, "that was rejected for another column of this name")
FEATURE(NAME_IDLE,            0.00,  0.00, -1.76, -1.65, -1, "other columns of this name refer to nothing")
FEATURE(WIDESPREAD,           0.00,  0.00, -0.10,  0.50,  0, NULL)
FEATURE(OPENING_REFERS,       0.00,  0.00,  0.34,  0.74, +1, NULL)
FEATURE(ENDING_REFERS,        0.00,  0.00,  1.45,  1.55, +1, NULL)
FEATURE(ENDING_AGREES,        0.00,  0.00,  1.06,  0.71, +1, NULL)
FEATURE(USUAL_FORM,           0.00,  0.00,  2.19,  2.00, +1, "it is named as references are here")
FEATURE(MARK_REFERS,          0.00,  0.00,  0.89,  0.97, +1, NULL)
FEATURE(MARK_USUAL,           0.00,  0.00,  1.05,  0.72, +1, NULL)
FEATURE(USUAL_UNHINTED,       0.00,  0.00, -1.04, -1.00,  0, NULL)
FEATURE(POPULAR,              0.00,  0.00,  0.68,  0.34, +1, NULL)
FEATURE(HUB,                  0.00,  0.00,  1.28,  1.28, +1, NULL)
FEATURE(HUB_UNHINTED,         0.00,  0.00,  0.60,  0.40, +1, "many columns refer there")
FEATURE(OVERLOOKED,           0.00,  0.00, -0.84, -0.95, -1, NULL)
FEATURE(SIBLING,              0.00,  0.00,  0.18, -0.93,  0, NULL)
FEATURE(COPIED,               0.00,  0.00, -1.89, -2.14, -1, "another column refers to that table, so this may be a copy")
FEATURE(REFERRED_BACK,        0.00,  0.00, -1.00, -1.40,  0, NULL)
FEATURE(ACTOR_ELECTED,        0.00,  0.00,  1.03,  1.23, +1, "it names a person, and such columns refer there")
FEATURE(AGENT_ELECTED,        0.00,  0.00,  0.41,  1.25, +1, NULL)
FEATURE(STAMPED_ELECTED,      0.00,  0.00,  0.67,  0.72, +1, NULL)
FEATURE(WIDESPREAD_ELECTED,   0.00,  0.00,  0.20,  0.16, +1, "many tables have it, and the target holds the users")

/* No pair has these: see model_score. */
FEATURE(LIFT,                 0.00,  0.00, -0.06,  0.00,  0, NULL)
FEATURE(STRETCH,              0.00,  0.00, -0.17,  0.00,  0, NULL)
/* clang-format on */
