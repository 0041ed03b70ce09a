/*
 * decoder.h
 *		A file's bytes as a stream of valid UTF-8.
 */
#ifndef LSHENSEMBLE_FILE_DECODER_H
#define LSHENSEMBLE_FILE_DECODER_H

#include "lib/stringinfo.h"

#include "file/input.h"

typedef struct FileDecoder FileDecoder;

extern FileDecoder *file_decoder_start(const FileInput *input, int encoding);

/*
 * Appends the next chunk to the text, without zero bytes or a byte order mark.
 * Returns false at the end, and raises an error at a byte that does not fit.
 */
extern bool file_decode_more(FileDecoder *decoder, StringInfo text);
extern void file_decoder_end(FileDecoder *decoder);

/* Exports pad fields of a fixed width with zeros.  Returns the new length. */
extern int file_drop_zeros(char *bytes, int length);

#endif /* LSHENSEMBLE_FILE_DECODER_H */
