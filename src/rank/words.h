/*
 * words.h
 *		What the words of a name say.
 */
#ifndef LSHENSEMBLE_RANK_WORDS_H
#define LSHENSEMBLE_RANK_WORDS_H

/* What goes beyond these is prose, such as the heading of a CSV column. */
#define NAME_MAX_WORDS 12
#define NAME_MAX_WORD_BYTES 63

#define STEM_BYTES (NAME_MAX_WORDS * (NAME_MAX_WORD_BYTES + 1))

/* A longer word at either end of a name is told by its start. */
#define AFFIX_BYTES 12

typedef struct NameReading
{
	bool marks_key;	 /* it has a word such as id or code */
	bool is_glued;	 /* to another, as in userid, so it may be none: valid */
	bool marks_link; /* it ends in a word such as by or to */
	bool is_plural;
	bool is_measure; /* count, amount, price */
	bool is_year;
	bool is_ordinal;  /* position, line_sequence: it orders the rows */
	bool is_relative; /* parent, manager: another row of its own table */
	bool is_actor;	  /* owner, made_by, user_modif */
	bool is_agent;	  /* uploader, as far as its ending shows */

	/*
	 * Where a role may follow what is named, the bytes of the stem before it:
	 * person_id_old, id_person_old.  Otherwise 0.
	 */
	int head_bytes;

	/* Its first and last words as written; empty if it has only one. */
	char opening[AFFIX_BYTES];
	char ending[AFFIX_BYTES];

	/*
	 * The words that say what is named, in lower case and the singular, with
	 * a space between them.  CustomerID, fk_customer and tbl_customers all
	 * have one stem, and "id" has an empty one.
	 */
	char stem[STEM_BYTES];
} NameReading;

extern void name_read(const char *name, NameReading *reading);

/* The same for a table, whose name has no key word glued to it. */
extern void name_read_table(const char *name, NameReading *reading);

/* And for the last part of a path, without its endings. */
extern void name_read_path(const char *path, NameReading *reading);

/* These take a stem, or its last words. */
extern bool stem_is_generic(const char *stem); /* type, status */
extern bool stem_is_people(const char *stem);  /* users, staff */
extern bool stem_is_user(const char *stem);	   /* users alone */
extern bool stem_is_actor(const char *stem);   /* owner, created_by */

extern bool stem_has_password(const char *stem);

/* The length of "item" in the stem of item_type; 0 if it is no such stem. */
extern size_t stem_typed_bytes(const char *stem);

/* The same for "country" in that of country_codes or country_table. */
extern size_t stem_bytes_before_noun(const char *stem);

extern const char *stem_last_word(const char *stem);

static inline bool
is_digit(char c)
{
	return c >= '0' && c <= '9';
}

#endif /* LSHENSEMBLE_RANK_WORDS_H */
