/*
 * account.h
 *		The user whom the store's server runs as.
 */
#ifndef LSHENSEMBLE_CLI_ACCOUNT_H
#define LSHENSEMBLE_CLI_ACCOUNT_H

/* For an ordinary user, the server is that user's and these do nothing. */
extern void account_assume(void);
extern void account_give_file(int descriptor);
extern void account_give_folder(const char *path);

#endif /* LSHENSEMBLE_CLI_ACCOUNT_H */
