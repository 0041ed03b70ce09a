/*
 * signs.h
 *		The signs that two columns mean the same, and what each weighs.
 *
 * SIGN(name, weight for a join, bound, weight for a union, bound).  A sign is
 * a number from 0 to 1, and its weight adds to the log of the odds.  "make
 * fit-search" writes the weights, keeping each UP or DOWN from zero, or OFF.
 *
 * There is deliberately no include guard.
 */
/* clang-format off */

/* What both hold: one of these five. */
SIGN(WORDS,            -1.39, ANY,   -0.58, ANY)
SIGN(WHOLE,            -4.45, ANY,   -0.60, ANY)
SIGN(DECIMALS,         -2.99, ANY,   -1.31, ANY)
SIGN(DATES,             4.44, ANY,    1.98, ANY)
SIGN(MIXED,            -1.98, ANY,   -5.27, ANY)

/*
 * The values that they share: any, many, and a large part of the smaller
 * column or of the larger.
 */
SIGN(WORDS_ANY,         0.00, UP,     1.91, UP)
SIGN(WORDS_MANY,        1.10, UP,     5.47, UP)
SIGN(WORDS_SMALLER,     4.29, UP,     0.00, UP)
SIGN(WHOLE_SMALLER,     1.22, UP,     0.00, UP)
SIGN(WHOLE_LARGER,      1.07, UP,     0.18, UP)
SIGN(WHOLE_EVIDENCE,    2.51, UP,     1.47, UP)
SIGN(WHOLE_TELLING,     0.00, UP,     2.70, UP)
SIGN(DECIMALS_MANY,     0.00, OFF,    1.96, UP)
SIGN(DECIMALS_SMALLER,  0.00, OFF,    2.53, UP)
SIGN(DATES_SMALLER,     0.69, UP,     1.77, UP)
SIGN(MIXED_SMALLER,     0.00, UP,     5.80, UP)

/* The ranges of numbers. */
SIGN(SAME_RANGE,        0.00, UP,     0.24, UP)
SIGN(SAME_END,          2.85, UP,     3.98, UP)
SIGN(FAR_OUT,           6.71, UP,     8.07, UP)
SIGN(OTHER_SCALE,      -0.33, DOWN,  -3.05, DOWN)

/* The columns' shapes. */
SIGN(FEW_WORDS,        -3.83, ANY,   -0.62, ANY)
SIGN(REPEATS_APART,     0.00, OFF,   -0.97, DOWN)
SIGN(OTHER_ROLE,       -0.09, DOWN,  -1.66, DOWN)
SIGN(OTHER_REPEATS,     0.00, OFF,   -4.50, DOWN)
SIGN(OTHER_FILL,        0.00, OFF,   -4.11, DOWN)
SIGN(ONE_UNIQUE,        0.00, OFF,   -1.36, DOWN)
SIGN(MEASURE,          -1.98, DOWN,   0.00, OFF)
SIGN(TWO_RUNS,         -1.51, DOWN,   0.00, OFF)

/* Their names, if both have one. */
SIGN(NAME_SAME,         2.24, UP,     4.88, UP)
SIGN(NAME_BARE,         0.54, ANY,    1.57, UP)
SIGN(NAME_WITHIN,       0.00, UP,     1.11, UP)
SIGN(NAME_LIKE,         0.20, UP,     0.90, UP)
SIGN(NAME_OTHER,       -1.11, DOWN,  -0.69, DOWN)
SIGN(WHOLE_NAME_SAME,   2.60, UP,     0.00, OFF)
SIGN(WHOLE_NAME_OTHER,  0.00, DOWN,  -0.38, DOWN)

/*
 * One has the name of the table whose key the other is, or that of a parent in
 * its own.  And it has at least a like name, and lies within that key, and
 * fills it, for which it then gets no other credit.
 */
SIGN(TABLE_SAME,        3.11, UP,     0.00, OFF)
SIGN(TABLE_HOLDS,       2.17, UP,     0.00, OFF)
SIGN(TABLE_FILLED,      3.87, UP,     0.00, OFF)

/* Where they lie. */
SIGN(ONE_TABLE,        -1.85, ANY,    0.00, OFF)
SIGN(SAME_POSITION,     0.00, OFF,    0.66, UP)
/* clang-format on */
