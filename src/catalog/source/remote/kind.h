/*
 * kind.h
 *		A table in another database, as a source.
 */
#ifndef LSHENSEMBLE_CATALOG_SOURCE_REMOTE_KIND_H
#define LSHENSEMBLE_CATALOG_SOURCE_REMOTE_KIND_H

#include "catalog/source/kind.h"

extern const SourceKind remote_source;

#endif /* LSHENSEMBLE_CATALOG_SOURCE_REMOTE_KIND_H */
