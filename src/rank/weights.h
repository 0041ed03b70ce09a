/*
 * weights.h
 *		The features of a pair of columns, and what each weighs.
 *
 * FEATURE(name, weight, sign, phrase).  A weight adds to the log of the odds.
 * "make fit-keys" writes the weights, keeping to the sign where one is given,
 * and leaves alone those of features that no foreign key shows.  The phrase
 * says, in a reason, what a feature stands for.
 *
 * There is deliberately no include guard.
 */
/* clang-format off */
FEATURE(BASE,             -1.75,  0, NULL)

/* The source's name, against the target's table. */
FEATURE(TABLE_SAME,        7.46, +1, "it is named after the table")
FEATURE(TABLE_WITH_OWN,    6.71, +1, "its name and its table's make the target's")
FEATURE(TABLE_QUALIFIED,   6.89, +1, "its name ends in the table's")
FEATURE(TABLE_TAIL,        3.55, +1, "the table's name ends in its own")
FEATURE(TABLE_ACTOR,       4.76, +1, "it names a person, and the table holds people")
FEATURE(TABLE_SHORT,       4.57, +1, "its name is short for the table's")
FEATURE(TABLE_FRAGMENT,    3.87, +1, "its name overlaps the table's")
FEATURE(TABLE_HEAD,        4.70, +1, "its name ends as the table's does")
FEATURE(TABLE_WORD,        2.42, +1, "its name shares a word with the table's")

FEATURE(PREFIX_DROPPED,   -0.86, -1, NULL)

/* Against the target's column. */
FEATURE(KEY_SAME,          3.01, +1, "it has the name of the table's key")
FEATURE(COLUMN_SAME,       0.46, +1, "the columns have the same name")
FEATURE(COLUMN_QUALIFIED,  0.53, +1, "its name ends in the column's")
FEATURE(COLUMN_LIKE,       0.00, +1, "the columns' names are alike")
FEATURE(COLUMN_TOO,       -1.33,  0, NULL)
FEATURE(BARE_NAME,        -1.87,  0, NULL)

/* The source's name alone. */
FEATURE(MARKS_KEY,         0.00, +1, "it is named as a key")
FEATURE(UNMARKED_NUMBER,  -3.29, -1, "its name has no word such as id")
FEATURE(NAMES_OTHER,      -2.17, -1, "it is named after another table")
FEATURE(GENERIC,          -0.73, -1, "its name is a generic word")
FEATURE(PLURAL,           -2.69, -1, "its name is like that of a count")

/* The two tables. */
FEATURE(RELATIVE,          7.29, +1, "it names a parent or the like in its own table")
FEATURE(FAR_RELATIVE,     -1.92, -1, "a parent would be in its own table")
FEATURE(SAME_TABLE,       -1.57,  0, NULL)
FEATURE(NO_ROOT,          -4.06, -1, "every row would refer to another of its table")
FEATURE(KIN_TABLE,         0.50, +1, "the tables' names are related")
FEATURE(SAME_PREFIX,       1.18, +1, "the tables' names have one prefix")
FEATURE(OTHER_SCHEMA,     -1.50, -1, "the target is in another schema")

/* The source as a key. */
FEATURE(OWN_KEY,           0.83,  0, NULL)
FEATURE(EXTENDS,           0.00, +1, "its table is named as telling more of the target's")
FEATURE(OWN_NAME,         -0.81, -1, "it is named after its own table")
FEATURE(OWN_NUMBER,       -2.23, -1, "it is the number of its own rows")
FEATURE(OWN_SERIAL,       -4.69, -1, "it numbers its own table's rows")
FEATURE(UNIQUE,           -0.60,  0, NULL)

/* The target as a key. */
FEATURE(TARGET_SECOND,    -1.52, -1, "the target is not its table's main key")
FEATURE(TARGET_ACCIDENT,  -5.52, -1, "the target may be unique by accident")
FEATURE(TARGET_MARKED,     1.59, +1, NULL)
FEATURE(TARGET_WEAKER,    -2.79, -1, "it is a primary key, and the target is not")
FEATURE(TARGET_PART,      -3.66, -1, "the target is only part of a key")
FEATURE(TARGET_REFERS,    -3.19, -1, "the target itself refers to a key")
FEATURE(TARGET_BORROWED,   0.00, -1, "the target is named after something else")
FEATURE(TARGET_REPEATS,   -4.00, -1, "the target's values repeat")
FEATURE(FILE_LABELS,       2.50, +1, "both hold codes or names")
FEATURE(FILE_REPEATS,     -0.50, -1, NULL)
FEATURE(NO_LABELS,        -6.00, -1, "one side holds counts, amounts or flags")

/* The values. */
FEATURE(EVIDENCE,          3.31, +1, "its values are unlikely to match by chance")
FEATURE(TELLING,           0.00, +1, "its values would not match by chance")
FEATURE(COVERAGE,          0.00, +1, "it uses most of the target's values")
FEATURE(SLIVER,           -0.90, -1, "it uses few of the target's values")
FEATURE(ORPHANS,          -7.51, -1, "some of its values are missing there")
FEATURE(SHORTFALL,        -2.73, -1, "many of its values are missing there")
FEATURE(SPREAD,            0.16, +1, "its values span the target's range")
FEATURE(SAME_END,          5.42, +1, "its values end where the target's do")
FEATURE(FAR_OUT,           9.82, +1, "its numbers lie in a range far from zero")
FEATURE(LOW_RUN,          -1.41, -1, "its values are just the first few numbers")
FEATURE(FEW_VALUES,        0.03,  0, NULL)

/* The types. */
FEATURE(WORDS,             1.40,  0, NULL)
FEATURE(DATES,            -4.34,  0, NULL)
FEATURE(DATE_KEY,          7.14, +1, "the target is a calendar")
FEATURE(OTHER_KIND,       -4.32, -1, "the values are of different kinds")
FEATURE(OTHER_TYPE,       -2.52, -1, "the types differ")
FEATURE(BOTH_OIDS,         5.52, +1, "both are object identifiers")
FEATURE(ONE_OID,          -1.22, -1, "only one is an object identifier")

/* Lists of columns. */
FEATURE(SEVERAL,          -7.61,  0, NULL)
FEATURE(PARTS_NAMED,       3.87, +1, "the columns are named like the key's")
FEATURE(PARTS_UNNAMED,     0.00, -1, "a column is not named like its part of the key")
FEATURE(PARTS_PREFIX,      3.09, +1, "the columns share a prefix")
FEATURE(PARTS_MIXED,      -3.94, -1, "the columns' prefixes differ")
FEATURE(PARTS_ADJACENT,    3.29, +1, "the columns lie in the key's order")
FEATURE(PARTS_AGREE,       4.88, +1, "the columns refer to what the key's do")
FEATURE(PARTS_CONFLICT,   -1.09, -1, "a column refers to something else")
FEATURE(PARTS_OF_OWN_KEY,  1.65,  0, NULL)
FEATURE(KEY_WIDENED,       3.72, +1, "the key was declared around one that it refers to")
FEATURE(KEY_GUESSED,      -0.90, -1, "no index declares the key")
FEATURE(KEY_OF_LINKS,     -2.14, -1, "the key only links other tables")

/* No pair has this one: see model_score. */
FEATURE(LIFT,              0.43,  0, NULL)
/* clang-format on */
