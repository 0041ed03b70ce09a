/*
 * fuzz.h
 *		What a fuzz target defines, and what it may count on.
 *
 * Memory from palloc is freed after each input.  An error with an SQLSTATE
 * ends the input, as a clean refusal.  An internal error, such as elog's, or a
 * failed Assert is a finding.
 */
#ifndef LSHENSEMBLE_FUZZ_H
#define LSHENSEMBLE_FUZZ_H

extern void fuzz_one(const uint8 *data, size_t size);

#endif /* LSHENSEMBLE_FUZZ_H */
