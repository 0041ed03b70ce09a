/*
 * format.c
 *		Writes, reads and checks the bytes of a signature.
 */
#include "postgres.h"

#include "signature/format.h"

static void
write_number(uint8 *out, uint64 number, size_t bytes)
{
	number = little_endian64(number);
	memcpy(out, &number, bytes);
}

static uint64
read_number(const uint8 *in, size_t bytes)
{
	uint64 number = 0;

	memcpy(&number, in, bytes);
	return little_endian64(number);
}

/* `out` must have room for packed_length(signature->count) bytes. */
void
packed_write(const Signature *signature, uint8 *out)
{
	out[0] = PACKED_VERSION;
	write_number(out + PACKED_SIZE_AT, signature->size, sizeof(uint32));
	write_number(out + PACKED_MAX_SIZE_AT, signature->max_size,
				 sizeof(uint32));
	write_number(out + PACKED_COUNT_AT, signature->count, sizeof(uint32));
	write_number(out + PACKED_THETA_AT, signature->theta, sizeof(uint64));
	for (uint32 i = 0; i < signature->count; i++)
		write_number(out + packed_length(i), signature->hashes[i],
					 PACKED_HASH_BYTES);
}

/*
 * Fills in all but the hashes, and checks enough to make reading them safe.
 * `length` is the whole signature's, but only the header need be at `bytes`.
 */
PackedFault
packed_read_header(const uint8 *bytes, size_t length, Signature *out)
{
	if (length > 0 && bytes[0] != PACKED_VERSION)
		return PACKED_UNKNOWN_VERSION;
	if (length < PACKED_HEADER_BYTES)
		return PACKED_NO_HEADER;

	out->size = read_number(bytes + PACKED_SIZE_AT, sizeof(uint32));
	out->max_size = read_number(bytes + PACKED_MAX_SIZE_AT, sizeof(uint32));
	out->count = read_number(bytes + PACKED_COUNT_AT, sizeof(uint32));
	out->theta = read_number(bytes + PACKED_THETA_AT, sizeof(uint64));
	out->hashes = NULL;

	if (!signature_sizes_valid(out->size, out->max_size))
		return PACKED_BAD_SIZES;
	if (out->count > SIGNATURE_MAX_HASHES ||
		length != packed_length(out->count))
		return PACKED_BAD_LENGTH;
	if (out->theta == 0 || out->theta > HASH_LIMIT)
		return PACKED_BAD_THETA;
	return PACKED_OK;
}

/*
 * Checks every invariant.  What passes is the signature of some set of
 * hashes, and the only bytes that spell it.  Run on all input.
 */
PackedFault
packed_check(const uint8 *bytes, size_t length)
{
	Signature head;
	PackedFault fault = packed_read_header(bytes, length, &head);
	PackedHashes hashes;
	uint64 last = 0;

	if (fault != PACKED_OK)
		return fault;
	hashes = packed_hashes(bytes, head.count);
	for (uint32 i = 0; i < head.count; i++)
	{
		uint64 hash = packed_hash(hashes, i);

		if (i > 0 && hash <= last)
			return PACKED_UNSORTED;
		last = hash;
	}
	if (last >= head.theta)
		return PACKED_BAD_THETA;
	if (!signature_keeps(head.size, head.max_size, head.count, last))
		return PACKED_KEEPS_TOO_MANY;
	if (head.theta < HASH_LIMIT &&
		signature_keeps(head.size, head.max_size, head.count + 1, head.theta))
		return PACKED_KEEPS_TOO_FEW;
	return PACKED_OK;
}

/* Each digit's value plus one, so that any other byte has zero. */
static const uint8 hex_digits[256] = {
	['0'] = 1, 2,  3,  4,  5,  6,		   7,  8,  9,  10, ['A'] = 11,
	12,		   13, 14, 15, 16, ['a'] = 11, 12, 13, 14, 15, 16};

/*
 * Decodes the text form into `out`, which must have room for length / 2
 * bytes.  The result has yet to be checked.  The server's hex_decode would
 * raise an error of its own, which neither names the type nor can be soft.
 */
PackedFault
packed_from_text(const char *string, size_t length, uint8 *out,
				 size_t *out_length)
{
	*out_length = 0;
	if (length < PACKED_TEXT_PREFIX_BYTES || length % 2 != 0 ||
		memcmp(string, PACKED_TEXT_PREFIX, PACKED_TEXT_PREFIX_BYTES) != 0)
		return PACKED_NOT_HEX;
	for (size_t i = PACKED_TEXT_PREFIX_BYTES; i < length; i += 2)
	{
		uint8 high = hex_digits[(uint8) string[i]];
		uint8 low = hex_digits[(uint8) string[i + 1]];

		if (high == 0 || low == 0)
			return PACKED_NOT_HEX;
		*out++ = (high - 1) << 4 | (low - 1);
	}
	*out_length = (length - PACKED_TEXT_PREFIX_BYTES) / 2;
	return PACKED_OK;
}

const char *
packed_fault_detail(PackedFault fault)
{
	static const char *const details[] = {
		[PACKED_NOT_HEX] =
			"It is not \"\\x\" followed by pairs of hexadecimal digits.",
		[PACKED_UNKNOWN_VERSION] = "Its format version is unknown.",
		[PACKED_NO_HEADER] = "It ends before its header does.",
		[PACKED_BAD_SIZES] =
			"Its parameters break 16 <= size <= max_size <= 1048576.",
		[PACKED_BAD_LENGTH] =
			"Its length does not match the number of hashes that it claims.",
		[PACKED_BAD_THETA] =
			"Its theta is not above every hash and at most 2^48.",
		[PACKED_UNSORTED] = "Its hashes are not distinct and ascending.",
		[PACKED_KEEPS_TOO_MANY] =
			"It keeps more hashes than its parameters allow.",
		[PACKED_KEEPS_TOO_FEW] =
			"Its theta is a hash that its parameters would keep."};

	Assert(fault != PACKED_OK);
	return details[fault];
}
