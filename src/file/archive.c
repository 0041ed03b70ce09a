/*
 * archive.c
 *		Unpacks a compressed file, or the members of an archive.
 *
 * A table is read more than once, so all that is wanted goes to a spool first.
 * That also finds damage and excess before anything is made of the content.
 * libarchive removes one layer at a time, and so does no work unseen by the
 * limits or by a request to cancel.
 */
#include "postgres.h"

#include <archive.h>
#include <archive_entry.h>
#include <locale.h>

#include "miscadmin.h"

#include "file/archive.h"
#include "file/gzip.h"

/* libarchive holds a zip archive's whole directory in memory. */
#define MAX_HEADER_BYTES (64 * MEGABYTE)

#define MAX_NAME_BYTES 4096

/* The record that ends a zip archive, but for its comment. */
#define ZIP_END_BYTES 22

typedef struct Unpacker
{
	const FileInput *input;
	UnpackBudget *budget;
	FileSpool *spool;
	struct archive *library;
	locale_t utf8; /* or 0, if the system has no such locale */

	int64 position;
	int64 consumed;
	int64 produced;
	int64 header_start; /* `consumed` as a header was begun, or -1 */
	bool has_error;		/* one that is yet to be thrown again */
	char packed[FILE_CHUNK_BYTES];
	char unpacked[FILE_CHUNK_BYTES];
} Unpacker;

static int
read_packed(Unpacker *unpacker)
{
	int length = file_read(unpacker->input, unpacker->position,
						   unpacker->packed, FILE_CHUNK_BYTES);

	unpacker->position += length;
	unpacker->consumed += length;
	if (unpacker->header_start >= 0 &&
		unpacker->consumed - unpacker->header_start > MAX_HEADER_BYTES)
		budget_add_members(unpacker->budget, PG_INT32_MAX);
	return length;
}

/* An error waits until libarchive has returned, and freed what it holds. */
static la_ssize_t
on_read(struct archive *library, void *argument, const void **buffer)
{
	Unpacker *unpacker = argument;
	volatile la_ssize_t length = ARCHIVE_FATAL;

	*buffer = unpacker->packed;
	if (unpacker->has_error)
		return length;
	PG_TRY();
	{
		length = read_packed(unpacker);
	}
	PG_CATCH();
	{
		unpacker->has_error = true;
	}
	PG_END_TRY();
	return length;
}

static la_int64_t
on_seek(struct archive *library, void *argument, la_int64_t offset, int whence)
{
	Unpacker *unpacker = argument;
	int64 size = unpacker->input->size;
	int64 origin = whence == SEEK_SET	? 0
				   : whence == SEEK_CUR ? unpacker->position
										: size;

	if (offset < -origin || offset > size - origin)
		return ARCHIVE_FATAL;
	unpacker->position = origin + offset;
	return unpacker->position;
}

static la_int64_t
on_skip(struct archive *library, void *argument, la_int64_t request)
{
	Unpacker *unpacker = argument;
	int64 length = Min(request, unpacker->input->size - unpacker->position);

	unpacker->position += length;
	return length;
}

/* Follows every call that may read. */
static void
throw_waiting_error(const Unpacker *unpacker)
{
	if (unpacker->has_error)
		PG_RE_THROW();
}

static char *
last_problem(const Unpacker *unpacker)
{
	const char *message = archive_error_string(unpacker->library);

	return file_plain_reason(message != NULL ? message : "it is cut short");
}

/* Anything less than ARCHIVE_OK, and libarchive would run another program. */
static bool
choose_packing(struct archive *library, FilePacking packing)
{
	if (packing == PACKING_ZIP)
		return archive_read_support_format_zip_seekable(library) == ARCHIVE_OK;
	if (packing == PACKING_TAR)
		return archive_read_support_format_tar(library) == ARCHIVE_OK;
	return archive_read_support_format_raw(library) == ARCHIVE_OK &&

		   archive_read_append_filter(
			   library, packing == PACKING_BZIP2 ? ARCHIVE_FILTER_BZIP2
						: packing == PACKING_XZ
							? ARCHIVE_FILTER_XZ
							: ARCHIVE_FILTER_ZSTD) == ARCHIVE_OK;
}

static void
open_archive(Unpacker *unpacker, FilePacking packing)
{
	struct archive *library = unpacker->library = archive_read_new();
	int status;

	if (library == NULL)
		ereport(ERROR,
				(errcode(ERRCODE_OUT_OF_MEMORY), errmsg("out of memory")));
	if (!choose_packing(library, packing))
		ereport(ERROR,
				(errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
				 errmsg("libarchive was built without this kind of archive"),
				 errhint("Unpack it first.")));
	if (packing_has_members(packing))
	{
		unpacker->utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t) 0);
		archive_read_set_seek_callback(library, on_seek);
		archive_read_set_skip_callback(library, on_skip);
	}
	archive_read_set_read_callback(library, on_read);
	archive_read_set_callback_data(library, unpacker);
	status = archive_read_open1(library);
	throw_waiting_error(unpacker);

	/* libarchive only says that it does not know the format. */
	if (status != ARCHIVE_OK)
		file_refuse_damaged(
			"archive",
			packing == PACKING_ZIP
				? "its directory is missing, as when it is cut short"
				: "nothing comes out of it");
}

/*
 * NULL at the end.  libarchive converts names to the locale's encoding, and
 * drops those that it lacks.
 */
static struct archive_entry *
next_entry(Unpacker *unpacker, const char **name)
{
	locale_t previous = uselocale(unpacker->utf8);
	struct archive_entry *entry = NULL;
	int status;

	unpacker->header_start = unpacker->consumed;
	status = archive_read_next_header(unpacker->library, &entry);
	unpacker->header_start = -1;
	*name = status == ARCHIVE_OK || status == ARCHIVE_WARN
				? archive_entry_pathname(entry)
				: NULL;
	uselocale(previous);

	throw_waiting_error(unpacker);
	if (status == ARCHIVE_EOF)
		return NULL;
	if (status != ARCHIVE_OK && status != ARCHIVE_WARN)
		file_refuse_damaged("archive", last_problem(unpacker));
	return entry;
}

/* Adds the entry's content to the spool.  False if it is damaged. */
static bool
copy_content(Unpacker *unpacker)
{
	for (;;)
	{
		la_ssize_t length = archive_read_data(
			unpacker->library, unpacker->unpacked, FILE_CHUNK_BYTES);

		throw_waiting_error(unpacker);
		CHECK_FOR_INTERRUPTS();
		if (length <= 0)
			return length == 0;
		unpacker->produced += length;
		budget_add_bytes(unpacker->budget, (int) length);
		budget_check_ratio(unpacker->consumed, unpacker->produced);
		file_spool_write(unpacker->spool, unpacker->unpacked, (int) length);
	}
}

static void
read_member(Unpacker *unpacker, struct archive_entry *entry,
			ArchiveMember *member)
{
	int64 start = unpacker->produced;

	budget_check_size(unpacker->budget, archive_entry_size(entry));
	if (archive_entry_is_encrypted(entry))
		member->problem = "member has a password";
	else if (archive_entry_filetype(entry) != AE_IFREG ||
			 archive_entry_hardlink(entry) != NULL)
		member->problem = "member is a link, or not a regular file";
	else if (!copy_content(unpacker))
		member->problem = psprintf("member could not be unpacked: %s",
								   last_problem(unpacker));
	member->content = file_slice(file_spool_input(unpacker->spool), start,
								 unpacker->produced - start);
}

/* Without a leading "./" or "/". */
static char *
member_name(const char *given)
{
	while (given != NULL && (*given == '/' || strncmp(given, "./", 2) == 0))
		given++;
	if (given == NULL || *given == '\0')
		return pstrdup("unnamed");
	if (strlen(given) > MAX_NAME_BYTES)
		ereport(ERROR,
				(errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
				 errmsg("archive has a name longer than the limit of %d bytes",
						MAX_NAME_BYTES)));
	return pstrdup(given);
}

static void
read_members(Unpacker *unpacker, FileArchive *archive, ArchiveFilter wants,
			 void *argument)
{
	struct archive_entry *entry;
	const char *name;
	int capacity = 8;

	archive->members = palloc(capacity * sizeof(ArchiveMember));
	while ((entry = next_entry(unpacker, &name)) != NULL)
	{
		ArchiveMember member = {0};

		CHECK_FOR_INTERRUPTS();
		budget_add_members(unpacker->budget, 1);
		if (archive_entry_filetype(entry) == AE_IFDIR)
			continue;
		member.name = member_name(name);
		member.wanted = wants(member.name, argument);
		if (member.wanted)
			read_member(unpacker, entry, &member);
		if (archive->count == capacity)
		{
			capacity *= 2;
			archive->members =
				repalloc(archive->members, capacity * sizeof(ArchiveMember));
		}
		archive->members[archive->count++] = member;
	}
}

/* libarchive takes a stream that is cut within its header for no stream. */
static void
require_only_zeros(Unpacker *unpacker, int64 offset)
{
	int length;

	while ((length = file_read(unpacker->input, offset, unpacker->packed,
							   FILE_CHUNK_BYTES)) > 0)
	{
		for (int i = 0; i < length; i++)
		{
			if (unpacker->packed[i] != 0)
				file_refuse_damaged("archive", "it is cut short");
		}
		offset += length;
	}
}

static void
read_stream(Unpacker *unpacker)
{
	const char *name;

	if (next_entry(unpacker, &name) == NULL || !copy_content(unpacker))
		file_refuse_damaged("archive", last_problem(unpacker));
	require_only_zeros(unpacker, archive_filter_bytes(unpacker->library, -1));
}

/* libarchive seeks the record only near the end, and a comment may be long. */
static FileInput
without_zip_comment(const FileInput *input)
{
	char *tail = palloc(ZIP_END_BYTES + PG_UINT16_MAX);
	int64 start = Max(0, input->size - ZIP_END_BYTES - PG_UINT16_MAX);
	int length = file_read(input, start, tail, ZIP_END_BYTES + PG_UINT16_MAX);
	int end = length;

	while (
		end >= ZIP_END_BYTES &&
		(memcmp(tail + end - ZIP_END_BYTES, "PK\5\6", 4) != 0 ||
		 ((uint8) tail[end - 2] | (uint8) tail[end - 1] << 8) != length - end))
		end--;
	pfree(tail);
	return file_slice(*input, 0,
					  end >= ZIP_END_BYTES ? start + end : input->size);
}

static void
unpack(const FileInput *input, FilePacking packing, UnpackBudget *budget,
	   FileArchive *archive, ArchiveFilter wants, void *argument)
{
	Unpacker *unpacker = palloc0(sizeof(Unpacker));

	unpacker->input = input;
	unpacker->budget = budget;
	unpacker->spool = archive->spool;
	unpacker->header_start = -1;
	PG_TRY();
	{
		open_archive(unpacker, packing);
		if (wants != NULL && packing_has_members(packing))
			read_members(unpacker, archive, wants, argument);
		else
			read_stream(unpacker);
	}
	PG_FINALLY();
	{
		archive_read_free(unpacker->library);
		if (unpacker->utf8 != (locale_t) 0)
			freelocale(unpacker->utf8);
	}
	PG_END_TRY();
	pfree(unpacker);
}

FileSpool *
archive_decompress(const FileInput *input, FilePacking packing,
				   UnpackBudget *budget)
{
	FileArchive archive = {.spool = file_spool_create()};

	if (packing == PACKING_GZIP)
		gzip_unpack(input, budget, archive.spool);
	else
		unpack(input, packing, budget, &archive, NULL, NULL);
	return archive.spool;
}

FileArchive
archive_unpack(const FileInput *input, FilePacking packing,
			   UnpackBudget *budget, ArchiveFilter wants, void *argument)
{
	FileArchive archive = {.spool = file_spool_create()};
	FileInput packed =
		packing == PACKING_ZIP ? without_zip_comment(input) : *input;

	unpack(&packed, packing, budget, &archive, wants, argument);
	return archive;
}
