/*
 * account.c
 *		Runs root's server as nobody, with the right to read what root can.
 *
 * PostgreSQL refuses to run as root, yet has to read root's files where they
 * are.  So it keeps one capability.  Containers mostly withhold the one that
 * only reads, and then it is the one that overrides permissions.
 */
#include <fts.h>
#include <grp.h>
#include <linux/capability.h>
#include <linux/securebits.h>
#include <pwd.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "cli/base/message.h"
#include "cli/store/account.h"

#define NOBODY_ID 65534

#define ROOT_HINT "PostgreSQL cannot run as root. Use an ordinary user."

static struct passwd
nobody(void)
{
	const struct passwd *entry = getpwnam("nobody");

	return entry != NULL
			   ? *entry
			   : (struct passwd){.pw_uid = NOBODY_ID, .pw_gid = NOBODY_ID};
}

static bool
keep_only(int capability)
{
	struct __user_cap_header_struct header = {_LINUX_CAPABILITY_VERSION_3, 0};
	unsigned bit = 1U << capability;
	struct __user_cap_data_struct sets[2] = {{bit, bit, bit}};

	return syscall(SYS_capset, &header, sets) == 0 &&
		   prctl(PR_CAP_AMBIENT, PR_CAP_AMBIENT_RAISE, capability, 0, 0) == 0;
}

void
account_assume(void)
{
	struct passwd user;

	if (geteuid() != 0)
		return;
	user = nobody();

	/* Only with the first does access() count the capability too. */
	if (prctl(PR_SET_SECUREBITS, SECBIT_NO_SETUID_FIXUP) < 0)
		prctl(PR_SET_KEEPCAPS, 1);
	if (setgroups(0, NULL) < 0 || setgid(user.pw_gid) < 0 ||
		setuid(user.pw_uid) < 0)
		fail(ROOT_HINT, "could not become the user nobody: %m");

	/* With neither, the server reads what all users can. */
	if (!keep_only(CAP_DAC_READ_SEARCH))
		keep_only(CAP_DAC_OVERRIDE);
	prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
}

void
account_give_file(int descriptor)
{
	if (geteuid() == 0 &&
		fchown(descriptor, nobody().pw_uid, nobody().pw_gid) < 0)
		fail(ROOT_HINT, "could not give a file to the user nobody: %m");
}

/* A copied store is all root's.  The top comes last, as the sign of done. */
void
account_give_folder(const char *path)
{
	struct passwd user = nobody();
	struct stat status;
	const FTSENT *entry;
	FTS *tree;

	if (geteuid() != 0 ||
		(stat(path, &status) == 0 && status.st_uid == user.pw_uid))
		return;
	tree = fts_open((char *[]){text_format("%s", path), NULL},
					FTS_PHYSICAL | FTS_NOCHDIR, NULL);
	if (tree == NULL)
		fail_system("could not open the store's data");
	while ((entry = fts_read(tree)) != NULL)
		if (entry->fts_info != FTS_D &&
			lchown(entry->fts_path, user.pw_uid, user.pw_gid) < 0)
			fail(ROOT_HINT, "could not give the store to the user nobody: %m");
	fts_close(tree);
}
