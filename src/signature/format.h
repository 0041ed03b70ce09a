/*
 * format.h
 *		The bytes of a signature, on disk and on the wire alike.
 *
 * docs/signature-format.md is the specification.  Numbers are little-endian
 * and nothing is aligned.  Signatures are compared in this form, without
 * being unpacked.
 */
#ifndef LSHENSEMBLE_SIGNATURE_FORMAT_H
#define LSHENSEMBLE_SIGNATURE_FORMAT_H

#include "port/pg_bswap.h"

#include "signature/signature.h"

#define PACKED_VERSION 1

/* Where each field starts.  The version is byte 0. */
#define PACKED_SIZE_AT 1
#define PACKED_MAX_SIZE_AT 5
#define PACKED_COUNT_AT 9
#define PACKED_THETA_AT 13
#define PACKED_HEADER_BYTES 21

#define PACKED_HASH_BYTES (HASH_BITS / BITS_PER_BYTE)

/* The text form is this prefix, then two hexadecimal digits for each byte. */
#define PACKED_TEXT_PREFIX "\\x"
#define PACKED_TEXT_PREFIX_BYTES 2

#ifdef WORDS_BIGENDIAN
#define little_endian64(x) pg_bswap64(x)
#else
#define little_endian64(x) (x)
#endif

/* Why some input is not a signature. */
typedef enum PackedFault
{
	PACKED_OK,
	PACKED_NOT_HEX,
	PACKED_UNKNOWN_VERSION,
	PACKED_NO_HEADER,
	PACKED_BAD_SIZES,
	PACKED_BAD_LENGTH,
	PACKED_BAD_THETA,
	PACKED_UNSORTED,
	PACKED_KEEPS_TOO_MANY,
	PACKED_KEEPS_TOO_FEW
} PackedFault;

/*
 * The first `count` hashes of a packed signature.  Readers may touch the end
 * of the header that precedes them, but nothing after them.
 */
typedef struct PackedHashes
{
	const uint8 *bytes;
	uint32 count;
} PackedHashes;

/* A whole signature, read where it lies. */
typedef struct PackedSignature
{
	Signature head; /* all but the hashes */
	PackedHashes hashes;
} PackedSignature;

extern void packed_write(const Signature *signature, uint8 *out);
extern PackedFault packed_read_header(const uint8 *bytes, size_t length,
									  Signature *out);
extern PackedFault packed_check(const uint8 *bytes, size_t length);
extern PackedFault packed_from_text(const char *string, size_t length,
									uint8 *out, size_t *out_length);
extern const char *packed_fault_detail(PackedFault fault);

static inline size_t
packed_length(uint32 count)
{
	return PACKED_HEADER_BYTES + (size_t) count * PACKED_HASH_BYTES;
}

static inline PackedHashes
packed_hashes(const uint8 *signature, uint32 count)
{
	return (PackedHashes){signature + PACKED_HEADER_BYTES, count};
}

/* The hashes that follow the first `count`. */
static inline PackedHashes
packed_skip(PackedHashes hashes, size_t count)
{
	return (PackedHashes){hashes.bytes + count * PACKED_HASH_BYTES,
						  hashes.count - (uint32) count};
}

/* One load, of the word that ends where the hash ends. */
static inline uint64
packed_hash(PackedHashes hashes, size_t i)
{
	uint64 word;

	memcpy(&word, hashes.bytes + (i + 1) * PACKED_HASH_BYTES - sizeof(word),
		   sizeof(word));
	return little_endian64(word) >> (64 - HASH_BITS);
}

#endif /* LSHENSEMBLE_SIGNATURE_FORMAT_H */
