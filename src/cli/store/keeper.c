/*
 * keeper.c
 *		Runs the server as its child.  Neither outlives the other.
 *
 * It is a new run of the program and not a mere fork, so that it has nothing
 * of the command's arguments or environment, where a password may be.
 */
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "cli/base/message.h"
#include "cli/base/process.h"
#include "cli/store/account.h"
#include "cli/store/folder.h"
#include "cli/store/keeper.h"
#include "cli/store/layout.h"
#include "cli/store/programs.h"

#define FAST_SHUTDOWN SIGINT

static const char *const settings[] = {
	"listen_addresses=",
	"unix_socket_directories=.",
	"port=5432",
	"search_path=lshensemble",

	/* A command that was killed leaves no work going on. */
	"client_connection_check_interval=500ms",

	/* The user has seen the errors, and their statements are the user's. */
	"log_min_messages=log",
	"log_min_error_statement=panic",
	"log_checkpoints=off",

	"wal_level=minimal",
	"max_wal_senders=0",
	"dynamic_shared_memory_type=mmap",
	"work_mem=64MB",
	"maintenance_work_mem=256MB",
	"jit=off",

	/* A database's foreign tables are made in one transaction. */
	"max_locks_per_transaction=1024",
};

static void
detach(void)
{
	if (setsid() < 0 || chdir("/") < 0)
		fail_system("could not detach the store's server");
}

void
keeper_start(int server_lock, int log, int idle_seconds)
{
	const char *arguments[] = {"lshensemble", KEEPER_ARGUMENT,
							   text_format("%d", idle_seconds), NULL};

	/* Here the user is told if it is missing. */
	programs_find("postgres");
	process_start(&(Process){
		.program = process_self(),
		.arguments = arguments,
		.environment = programs_environment(),
		.descriptor_count = LOCK_DESCRIPTOR + 1,
		.descriptors = {-1, log, log, folder_descriptor, server_lock},
		.prepare = detach});
}

/* The ID may be an old one, so the process has to have this very lock. */
pid_t
keeper_find(void)
{
	const char *note = folder_read(SERVER_LOCK);
	pid_t pid = note != NULL ? (pid_t) strtol(note, NULL, 10) : 0;
	struct stat ours;
	struct stat its;

	if (pid > 0 && stat(folder_path(SERVER_LOCK), &ours) == 0 &&
		stat(text_format("/proc/%d/fd/%d", (int) pid, LOCK_DESCRIPTOR),
			 &its) == 0 &&
		its.st_dev == ours.st_dev && its.st_ino == ours.st_ino)
		return pid;
	return 0;
}

bool
keeper_is_another_programs(void)
{
	const char *note = folder_read(SERVER_LOCK);
	const char *space = note != NULL ? strchr(note, ' ') : NULL;

	return space != NULL && !text_equal(space + 1, process_self());
}

static void
introduce_self(void)
{
	char *note = text_format("%d %s", (int) getpid(), process_self());

	if (pwrite(LOCK_DESCRIPTOR, note, strlen(note), 0) < 0 ||
		ftruncate(LOCK_DESCRIPTOR, (off_t) strlen(note)) < 0)
		fail_system("could not write " SERVER_LOCK);
}

/* See passwords.c. */
static void
make_password_file(void)
{
	if (dup2(process_scratch("passwords"), PASSWORDS_DESCRIPTOR) < 0 ||
		fchmod(PASSWORDS_DESCRIPTOR, 0600) < 0)
		fail_system("could not make a file in memory");
	account_give_file(PASSWORDS_DESCRIPTOR);
}

static pid_t
start_server(void)
{
	TextList arguments = {0};
	Process process = {
		.program = programs_find("postgres"),
		.environment = programs_environment(),
		.descriptor_count = CONVERTED_DESCRIPTOR + 1,
		.descriptors = {-1, STDOUT_FILENO, STDERR_FILENO,
						folder_open_file(DATA_FOLDER, O_RDONLY),
						LOCK_DESCRIPTOR, PASSWORDS_DESCRIPTOR,
						folder_open_file(CONVERTED_FOLDER, O_RDONLY)},
		.prepare = account_assume,
		.orphan_signal = FAST_SHUTDOWN};

	text_append(&arguments, programs_server_name());
	text_append(&arguments,
				text_format("-D%s", process_path(FOLDER_DESCRIPTOR)));
	text_append(&arguments, text_format("--lshensemble.converted_files=%s",
										process_path(CONVERTED_DESCRIPTOR)));
	for (int i = 0; i < COUNT_OF(settings); i++)
		text_append(&arguments, text_format("--%s", settings[i]));
	text_append(
		&process.environment,
		text_format("PGPASSFILE=%s", process_path(PASSWORDS_DESCRIPTOR)));
	process.arguments = arguments.items;
	return process_start(&process);
}

/* If so, the lock is kept, and new commands wait until the server is gone. */
static bool
is_idle(int use_lock, long idle_seconds)
{
	struct stat status;

	if (flock(use_lock, LOCK_EX | LOCK_NB) < 0)
	{
		futimens(use_lock, NULL);
		return false;
	}

	/* Without a link, the store has been deleted. */
	if (fstat(use_lock, &status) < 0 || status.st_nlink == 0 ||
		labs(time(NULL) - status.st_mtime) > idle_seconds)
		return true;
	flock(use_lock, LOCK_UN);
	return false;
}

int
keeper_main(const char *idle_seconds)
{
	const struct timespec second = {.tv_sec = 1};
	sigset_t awaited;
	pid_t server;
	int use_lock;

	sigemptyset(&awaited);
	sigaddset(&awaited, SIGCHLD);
	sigaddset(&awaited, SIGINT);
	sigaddset(&awaited, SIGTERM);
	sigprocmask(SIG_BLOCK, &awaited, NULL);

	folder_name = "the store";
	folder_descriptor = FOLDER_DESCRIPTOR;
	make_password_file();
	use_lock = folder_open_file(USE_LOCK, O_RDWR);
	introduce_self();
	server = start_server();
	for (;;)
	{
		int received = sigtimedwait(&awaited, NULL, &second);

		if (waitpid(server, NULL, WNOHANG) != 0)
			return EXIT_FAILURE;
		if (received == SIGINT || received == SIGTERM ||
			is_idle(use_lock, strtol(idle_seconds, NULL, 10)))
			break;
	}
	kill(server, FAST_SHUTDOWN);
	return process_wait(server);
}
