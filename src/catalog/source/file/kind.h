/*
 * kind.h
 *		A file, a sheet or a member of an archive, as a source.
 */
#ifndef LSHENSEMBLE_CATALOG_SOURCE_FILE_KIND_H
#define LSHENSEMBLE_CATALOG_SOURCE_FILE_KIND_H

#include "catalog/source/kind.h"

extern const SourceKind file_source;

#endif /* LSHENSEMBLE_CATALOG_SOURCE_FILE_KIND_H */
