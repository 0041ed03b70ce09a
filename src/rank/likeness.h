/*
 * likeness.h
 *		How one stem resembles another.
 */
#ifndef LSHENSEMBLE_RANK_LIKENESS_H
#define LSHENSEMBLE_RANK_LIKENESS_H

/* Each is closer than the one before.  The source is named first. */
typedef enum NameFit
{
	FIT_NONE,
	FIT_WORD,	   /* rental_rate, rental: a word, but not both last ones */
	FIT_KIND,	   /* payment_type, media_type: a last word that says little */
	FIT_HEAD,	   /* billing_address, mail_address: a last word */
	FIT_FRAGMENT,  /* path, cablepath */
	FIT_SHORT,	   /* dept, department */
	FIT_INITIALS,  /* uom, unit_of_measure */
	FIT_ACTOR,	   /* created_by, users */
	FIT_TAIL,	   /* user, auth_user */
	FIT_QUALIFIED, /* billing_address, address */
	FIT_SAME	   /* device_type, devicetypes */
} NameFit;

extern NameFit stem_fit(const char *source, const char *target);

/* A letter of a stem as it would be inside a word: see drop_plural. */
static inline char
stem_letter(const char *at)
{
	return (char) (at[0] == 'i' && (at[1] == ' ' || at[1] == '\0') ? 'y'
																   : at[0]);
}

/* Whether either word is short for the other: dept, department. */
extern bool word_abbreviates(const char *a, int a_length, const char *b,
							 int b_length);

/* bu and business_unit, which is too little for a fit. */
extern bool stem_has_two_initials(const char *source, const char *target);

/* Whether it qualifies its last word by one of the other's: user_profile. */
extern bool stem_describes(const char *stem, const char *other);

/* A fit as a number from 0 to 1, for people to read. */
extern double fit_grade(NameFit fit);

/*
 * Stems that fit have a key in common, so that only those need comparing.  A
 * source looks for what a target offers.  Both return the number of keys.
 */
#define MAX_STEM_KEYS 32

/* Without `loosely`, abbreviations and fragments are not sought. */
extern int stem_keys_sought(const char *stem, bool loosely, uint64 *keys);
extern int stem_keys_offered(const char *stem, uint64 *keys);

/* What a column seeks with the help of its table's stem, and for people. */
extern int stem_keys_of_kin(const char *stem, const char *table, uint64 *keys);
extern uint64 stem_key_of_people(void);

/*
 * A table offers these too.  `prefix` is the bytes of its stem that many
 * share, and a parent is one whose stem begins others'.
 */
extern int stem_keys_of_table(const char *stem, int prefix, bool is_parent,
							  uint64 *keys);

#endif /* LSHENSEMBLE_RANK_LIKENESS_H */
