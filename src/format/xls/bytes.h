/*
 * bytes.h
 *		Numbers as the old Office formats store them, lowest byte first.
 */
#ifndef LSHENSEMBLE_FORMAT_XLS_BYTES_H
#define LSHENSEMBLE_FORMAT_XLS_BYTES_H

static inline uint16
xls_uint16(const char *bytes)
{
	return (uint16) ((uint8) bytes[0] | (uint8) bytes[1] << 8);
}

static inline uint32
xls_uint32(const char *bytes)
{
	return xls_uint16(bytes) | (uint32) xls_uint16(bytes + 2) << 16;
}

static inline uint64
xls_uint64(const char *bytes)
{
	return xls_uint32(bytes) | (uint64) xls_uint32(bytes + 4) << 32;
}

#endif /* LSHENSEMBLE_FORMAT_XLS_BYTES_H */
