/*
 * assets.h
 *		The other files of this folder, which page.mk turns into strings.
 */
#ifndef LSHENSEMBLE_CLI_PAGE_ASSETS_H
#define LSHENSEMBLE_CLI_PAGE_ASSETS_H

extern const char page_html[];
extern const char page_css[];
extern const char page_sql[];
extern const char page_js[]; /* all the scripts, one after another */

#endif /* LSHENSEMBLE_CLI_PAGE_ASSETS_H */
