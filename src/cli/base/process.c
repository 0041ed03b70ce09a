/*
 * process.c
 *		Starts a program with just the descriptors that it is meant to have.
 */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/base/message.h"
#include "cli/base/process.h"

#define EXIT_NOT_RUN 127
#define EXIT_SIGNALLED 128

/* A server that kept our caller's pipe would keep the caller waiting. */
static void
close_on_exec_from(int first)
{
	DIR *folder = opendir("/proc/self/fd");
	const struct dirent *entry;

	while (folder != NULL && (entry = readdir(folder)) != NULL)
	{
		int descriptor = (int) strtol(entry->d_name, NULL, 10);

		if (descriptor >= first)
			fcntl(descriptor, F_SETFD, FD_CLOEXEC);
	}
	if (folder != NULL)
		closedir(folder);
}

/* By way of higher numbers, since one may be in the place of another. */
static void
arrange_descriptors(const Process *process)
{
	int nothing = open("/dev/null", O_RDWR | O_CLOEXEC);
	int copies[PROCESS_DESCRIPTORS];
	int count = process->descriptor_count;

	for (int i = 0; i < count; i++)
		copies[i] = fcntl(
			process->descriptors[i] >= 0 ? process->descriptors[i] : nothing,
			F_DUPFD_CLOEXEC, PROCESS_DESCRIPTORS);
	for (int i = 0; i < count; i++)
		dup2(copies[i], i);
	close_on_exec_from(count);
}

static _Noreturn void
become(const Process *process, pid_t parent)
{
	sigset_t none;

	arrange_descriptors(process);
	if (process->prepare != NULL)
		process->prepare();

	/* After that, because a change of user would undo it. */
	if (process->orphan_signal != 0 &&
		(prctl(PR_SET_PDEATHSIG, process->orphan_signal) < 0 ||
		 getppid() != parent))
		_exit(EXIT_NOT_RUN);
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
	execve(process->program, (char *const *) process->arguments,
		   process->environment.count > 0
			   ? (char *const *) process->environment.items
			   : environ);
	fprintf(stderr, "could not run \"%s\": %m\n", process->program);
	_exit(EXIT_NOT_RUN);
}

pid_t
process_start(const Process *process)
{
	pid_t parent = getpid();
	pid_t pid;

	fflush(NULL);
	if ((pid = fork()) < 0)
		fail_system("could not start \"%s\"", process->program);
	if (pid == 0)
		become(process, parent);
	return pid;
}

int
process_wait(pid_t pid)
{
	int status;

	while (waitpid(pid, &status, 0) < 0)
		if (errno != EINTR)
			fail_system("could not wait for process %d", (int) pid);
	return WIFEXITED(status) ? WEXITSTATUS(status)
							 : EXIT_SIGNALLED + WTERMSIG(status);
}

char *
process_find(const char *name)
{
	const char *folders = getenv("PATH");

	while (folders != NULL && *folders != '\0')
	{
		int length = (int) strcspn(folders, ":");
		char *path = text_format("%.*s/%s", length, folders, name);

		if (length > 0 && access(path, X_OK) == 0)
			return path;
		folders += length + (folders[length] == ':');
	}
	return NULL;
}

char *
process_self(void)
{
	static char *path;

	if (path == NULL && (path = realpath("/proc/self/exe", NULL)) == NULL)
		fail("It needs /proc to be mounted.",
			 "the program could not find its own file: %m");
	return path;
}

TextList
process_environment(const char *kept)
{
	TextList variables = {0};

	for (char **entry = environ; *entry != NULL; entry++)
	{
		char *name = text_format("%.*s", (int) strcspn(*entry, "="), *entry);

		if (!text_starts(name, "PG") || text_among(name, kept))
			text_append(&variables, *entry);
	}
	text_append(&variables, "PGAPPNAME=lshensemble");
	return variables;
}

int
process_scratch(const char *name)
{
	int descriptor = memfd_create(name, MFD_CLOEXEC);

	if (descriptor < 0)
		fail_system("could not make a file in memory");
	return descriptor;
}

void
process_copy(int descriptor, FILE *out)
{
	char buffer[BUFSIZ];
	ssize_t count;

	for (off_t offset = 0;
		 (count = pread(descriptor, buffer, sizeof(buffer), offset)) > 0;
		 offset += count)
		fwrite(buffer, 1, count, out);
}

char *
process_read(int descriptor)
{
	TextStream text;

	process_copy(descriptor, text_begin(&text));
	return text_end(&text);
}

char *
process_path(int descriptor)
{
	return text_format("/proc/self/fd/%d", descriptor);
}
