/*
 * layout.h
 *		What a store's folder holds, and how its processes keep in step.
 *
 * Everything is reached through a descriptor of the folder, as
 * /proc/self/fd/N.  So no path is too long for a socket, the server needs no
 * way through the folders above, and a store can be moved while it runs.
 *
 * Two locks (flock) say what is going on, and no kill leaves them stale:
 *
 * USE_LOCK is shared by the commands at work.  Whoever stops the server takes
 * it alone.  The file's time is that of the last command.
 *
 * SERVER_LOCK is taken to create or start the server, and inherited by all its
 * processes.  Whoever gets it knows that none of them is left.  The file holds
 * the keeper's process ID, and the path of the program that started it.
 */
#ifndef LSHENSEMBLE_CLI_LAYOUT_H
#define LSHENSEMBLE_CLI_LAYOUT_H

#define USE_LOCK "use.lock"
#define SERVER_LOCK "server.lock"
#define SERVER_LOG "server.log"
#define DATA_FOLDER "data"
#define NEW_DATA_FOLDER "data.new"
#define CONVERTED_FOLDER "converted"

/* What was added and decided, readable without a server. */
#define NOTES_FILE "notes.json"

/* The first is the store's folder in the keeper, and data in the server. */
#define FOLDER_DESCRIPTOR 3
#define LOCK_DESCRIPTOR 4
#define PASSWORDS_DESCRIPTOR 5
#define CONVERTED_DESCRIPTOR 6

#define STORE_ROLE "lshensemble"

#endif /* LSHENSEMBLE_CLI_LAYOUT_H */
