/*
 * cluster.c
 *		Creating, starting and stopping the store's server.
 *
 * layout.h explains the locks.
 */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "cli/base/connection.h"
#include "cli/base/message.h"
#include "cli/base/path.h"
#include "cli/base/process.h"
#include "cli/store/account.h"
#include "cli/store/cluster.h"
#include "cli/store/folder.h"
#include "cli/store/keeper.h"
#include "cli/store/layout.h"
#include "cli/store/programs.h"

#define POLL_MICROSECONDS 4000

/* A keeper that cannot be found for so long belongs to someone else. */
#define UNSEEN_POLLS (30 * 1000000 / POLL_MICROSECONDS)

/* After so many, a start is a recovery, and worth a word and slower polls. */
#define QUICK_POLLS 100
#define SLOW_POLL_MICROSECONDS 50000

static bool
lock(int descriptor, int how)
{
	while (flock(descriptor, how) < 0)
	{
		if (errno == EWOULDBLOCK)
			return false;
		if (errno != EINTR)
			fail("Put it on a local disk, with --store.",
				 "could not lock the store \"%s\": %m", folder_name);
	}
	return true;
}

static void
check_version(void)
{
	char *version = folder_read(DATA_FOLDER "/PG_VERSION");

	if (version == NULL || text_equal(version, SERVER_MAJOR "\n"))
		return;
	version[strcspn(version, "\n")] = '\0';
	fail(
		text_format(
			"Move it aside, to OLD. \"lshensemble add --from OLD\" then "
			"sketches the same sources, and carries over the decisions."),
		"the store \"%s\" is for PostgreSQL %s, and this program is for " SERVER_MAJOR,
		folder_name, version);
}

static void
write_mark(const char *file, const char *text)
{
	int descriptor = folder_open_file(file, O_WRONLY | O_CREAT | O_TRUNC);

	if (write(descriptor, text, strlen(text)) < 0)
		fail_system("could not create the store \"%s\"", folder_name);
	close(descriptor);
}

/* A link in its place is refused, before what it leads to is changed. */
static void
make_folder(const char *name, mode_t mode)
{
	int descriptor;

	if (mkdir(folder_path(name), mode) < 0 && errno != EEXIST)
		fail_system("could not create the store \"%s\"", folder_name);
	descriptor = folder_open_file(name, O_RDONLY);
	if (fchmod(descriptor, mode) < 0)
		fail_system("could not create the store \"%s\"", folder_name);
	close(descriptor);
}

static void
prepare_initdb(void)
{
	if (chdir("/") < 0)
		fail_system("could not leave the current folder");
	account_assume();
}

/* Under another name until it is whole.  Small WAL files keep it small. */
static void
create(int server_lock, int log)
{
	const char *initdb = programs_find("initdb");
	const char *arguments[] = {initdb,
							   "--username",
							   STORE_ROLE,
							   "--auth=trust",
							   "--encoding=UTF8",
							   "--no-locale",
							   "--wal-segsize=1",
							   process_path(FOLDER_DESCRIPTOR),
							   NULL};
	Process process = {.program = initdb,
					   .arguments = arguments,
					   .environment = programs_environment(),
					   .descriptor_count = LOCK_DESCRIPTOR + 1,
					   .descriptors = {-1, -1, log, -1, server_lock},
					   .prepare = prepare_initdb};

	message_progress("creating the store %s", folder_name);
	write_mark(PATH_IGNORE_MARK, "");
	write_mark(".gitignore", "*\n");
	path_remove(folder_path(NEW_DATA_FOLDER));
	make_folder(NEW_DATA_FOLDER, 0700);
	account_give_folder(folder_path(NEW_DATA_FOLDER));
	process.descriptors[FOLDER_DESCRIPTOR] =
		folder_open_file(NEW_DATA_FOLDER, O_RDONLY | O_DIRECTORY);
	if (process_wait(process_start(&process)) != 0)
		folder_fail("could not create the store");
	close(process.descriptors[FOLDER_DESCRIPTOR]);
	if (rename(folder_path(NEW_DATA_FOLDER), folder_path(DATA_FOLDER)) < 0 ||
		fsync(folder_descriptor) < 0)
		fail_system("could not create the store \"%s\"", folder_name);
}

/*
 * The server's own lock files go by process IDs, which are wrong after a kill
 * or in a copy.  Ours has shown that none of its processes is left.
 */
static void
start(int server_lock, int idle_seconds)
{
	int log =
		folder_open_file(SERVER_LOG, O_WRONLY | O_CREAT | O_TRUNC | O_APPEND);

	if (access(folder_path(DATA_FOLDER), F_OK) < 0)
		create(server_lock, log);
	make_folder(DATA_FOLDER, 0700);
	make_folder(CONVERTED_FOLDER, 0755);
	account_give_folder(folder_path(DATA_FOLDER));
	unlink(folder_path(DATA_FOLDER "/postmaster.pid"));
	unlink(folder_path(DATA_FOLDER "/.s.PGSQL.5432.lock"));
	keeper_start(server_lock, log, idle_seconds);
	close(log);
}

/* The caller has the use lock to itself. */
static bool
stop(void)
{
	int server_lock = folder_open_file(SERVER_LOCK, O_RDWR | O_CREAT);
	bool was_running = false;
	int unseen = 0;

	/* A keeper that was just started may not have said yet who it is. */
	while (!lock(server_lock, LOCK_EX | LOCK_NB))
	{
		pid_t keeper = keeper_find();

		if (keeper > 0)
			kill(keeper, SIGTERM);
		else if (++unseen > UNSEEN_POLLS)
			fail("Stop it as the user and the group that started it, or wait "
				 "until it is idle.",
				 "could not find the process that keeps the store \"%s\"",
				 folder_name);
		was_running = true;
		usleep(POLL_MICROSECONDS);
	}
	close(server_lock);
	return was_running;
}

bool
cluster_stop(void)
{
	int use_lock = folder_open_file(USE_LOCK, O_RDWR);

	if (!lock(use_lock, LOCK_EX | LOCK_NB))
	{
		message_progress("waiting for another command to finish");
		lock(use_lock, LOCK_EX);
	}
	return stop();
}

/* Another copy of this program may have another build of the extension. */
static void
begin_use(void)
{
	int use_lock = folder_open_file(USE_LOCK, O_RDWR);

	if (keeper_is_another_programs() && lock(use_lock, LOCK_EX | LOCK_NB))
		stop();
	lock(use_lock, LOCK_SH);
	futimens(use_lock, NULL);
}

/* NULL if the server is not up.  If it is up and refuses, that is an error. */
static PGconn *
try_to_connect(void)
{
	char *string =
		text_format("host=%s port=5432 dbname=postgres user=" STORE_ROLE
					" passfile=/nonexistent",
					folder_path(DATA_FOLDER));
	PGconn *connection = connection_try(string, NULL, "");

	if (PQstatus(connection) == CONNECTION_OK)
		return connection;
	if (strstr(PQerrorMessage(connection), "FATAL:") != NULL &&
		strstr(PQerrorMessage(connection), "the database system is") == NULL)
		folder_fail("could not connect to the store");
	PQfinish(connection);
	return NULL;
}

PGconn *
cluster_connect(int idle_seconds)
{
	bool started = false;
	PGconn *connection;

	check_version();
	begin_use();
	for (int polls = 0; (connection = try_to_connect()) == NULL; polls++)
	{
		int server_lock = folder_open_file(SERVER_LOCK, O_RDWR | O_CREAT);

		if (lock(server_lock, LOCK_EX | LOCK_NB))
		{
			if (started)
				folder_fail("could not start the store");
			start(server_lock, idle_seconds);
			started = true;
			polls = 0;
		}
		close(server_lock);
		if (polls == QUICK_POLLS)
			message_progress("waiting for the store's server");
		usleep(polls < QUICK_POLLS ? POLL_MICROSECONDS
								   : SLOW_POLL_MICROSECONDS);
	}
	message_end_progress();
	return connection;
}
