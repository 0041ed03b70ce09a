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
FEATURE(BASE,             -4.00,  0, NULL)

/* The source's name, against the target's table. */
FEATURE(TABLE_SAME,        5.00, +1, "it is named after the table")
FEATURE(TABLE_WITH_OWN,    5.00, +1, "its name and its table's make the target's")
FEATURE(TABLE_QUALIFIED,   4.00, +1, "its name ends in the table's")
FEATURE(TABLE_TAIL,        4.00, +1, "the table's name ends in its own")
FEATURE(TABLE_ACTOR,       3.00, +1, "it names a person, and the table holds people")
FEATURE(TABLE_SHORT,       3.00, +1, "its name is short for the table's")
FEATURE(TABLE_FRAGMENT,    2.00, +1, "its name overlaps the table's")
FEATURE(TABLE_HEAD,        2.00, +1, "its name ends as the table's does")
FEATURE(TABLE_WORD,        1.00, +1, "its name shares a word with the table's")

/* Against the target's column. */
FEATURE(COLUMN_SAME,       3.00, +1, "the columns have the same name")
FEATURE(COLUMN_QUALIFIED,  2.00, +1, "its name ends in the column's")
FEATURE(COLUMN_LIKE,       1.00, +1, "the columns' names are alike")
FEATURE(BOTH_NAMES,        0.00,  0, NULL)
FEATURE(BARE_NAME,         0.00,  0, NULL)

/* The source's name alone. */
FEATURE(MARKS_KEY,         1.00, +1, "it is named as a key")
FEATURE(UNMARKED_NUMBER,  -1.00, -1, "its name has no word such as id")
FEATURE(NAMES_OTHER,      -1.00, -1, "it is named after another table")
FEATURE(GENERIC,          -2.00, -1, "its name is a generic word")
FEATURE(PLURAL,           -2.00, -1, "its name is like that of a count")

/* The two tables. */
FEATURE(RELATIVE,          5.00, +1, "it names a parent or the like in its own table")
FEATURE(SAME_TABLE,        0.00,  0, NULL)
FEATURE(NO_ROOT,          -2.00, -1, "every row would refer to another of its table")
FEATURE(KIN_TABLE,         0.50, +1, "the tables' names are related")
FEATURE(SAME_PREFIX,       0.50, +1, "the tables' names have one prefix")
FEATURE(OTHER_SCHEMA,     -1.50, -1, "the target is in another schema")

/* The source as a key. */
FEATURE(OWN_KEY,          -1.00,  0, NULL)
FEATURE(OWN_NAME,         -3.00, -1, "it is named after its own table")
FEATURE(OWN_SERIAL,       -2.00, -1, "it numbers its own table's rows")
FEATURE(UNIQUE,            0.00,  0, NULL)

/* The target as a key. */
FEATURE(TARGET_SECOND,    -1.00, -1, "the target is not its table's main key")
FEATURE(TARGET_ACCIDENT,  -3.00, -1, "the target may be unique by accident")
FEATURE(TARGET_MARKED,     1.00, +1, NULL)
FEATURE(TARGET_PART,      -2.00, -1, "the target is only part of a key")
FEATURE(TARGET_REFERS,    -2.00, -1, "the target itself refers to a key")
FEATURE(TARGET_BORROWED,  -1.00, -1, "the target is named after something else")
FEATURE(TARGET_REPEATS,   -4.00, -1, "the target's values repeat")
FEATURE(FILE_LABELS,       2.50, +1, "both hold codes or names")
FEATURE(FILE_REPEATS,     -0.50, -1, NULL)
FEATURE(NO_LABELS,        -6.00, -1, "one side holds counts, amounts or flags")

/* The values. */
FEATURE(EVIDENCE,          3.00, +1, "its values are unlikely to match by chance")
FEATURE(TELLING,           2.00, +1, "its values would not match by chance")
FEATURE(COVERAGE,          1.00, +1, "it uses most of the target's values")
FEATURE(SLIVER,           -1.00, -1, "it uses few of the target's values")
FEATURE(ORPHANS,          -1.00, -1, "some of its values are missing there")
FEATURE(SHORTFALL,        -1.00, -1, "many of its values are missing there")
FEATURE(SPREAD,            1.00, +1, "its values span the target's range")
FEATURE(SAME_END,          1.00, +1, "its values end where the target's do")
FEATURE(FAR_OUT,           1.00, +1, "its numbers lie in a range far from zero")
FEATURE(LOW_RUN,          -1.00, -1, "its values are just the first few numbers")
FEATURE(FEW_VALUES,        0.00,  0, NULL)

/* The types. */
FEATURE(WORDS,             0.00,  0, NULL)
FEATURE(DATES,             0.00,  0, NULL)
FEATURE(DATE_KEY,          4.00, +1, "the target is a calendar")
FEATURE(OTHER_KIND,       -1.00, -1, "the values are of different kinds")
FEATURE(OTHER_TYPE,       -0.50, -1, "the types differ")
FEATURE(BOTH_OIDS,         2.00, +1, "both are object identifiers")
FEATURE(ONE_OID,          -2.00, -1, "only one is an object identifier")

/* Lists of columns. */
FEATURE(SEVERAL,          -1.00,  0, NULL)
FEATURE(PARTS_NAMED,       3.00, +1, "the columns are named like the key's")
FEATURE(PARTS_PREFIX,      2.00, +1, "the columns share a prefix")
FEATURE(PARTS_MIXED,      -2.00, -1, "the columns' prefixes differ")
FEATURE(PARTS_ADJACENT,    0.50, +1, "the columns lie in the key's order")
FEATURE(PARTS_AGREE,       1.00, +1, "the columns refer to what the key's do")
FEATURE(PARTS_CONFLICT,   -5.00, -1, "a column refers to something else")
FEATURE(PARTS_OF_OWN_KEY,  0.00,  0, NULL)
FEATURE(KEY_GUESSED,      -1.00, -1, "no index declares the key")
FEATURE(KEY_OF_LINKS,     -2.00, -1, "the key only links other tables")
/* clang-format on */
