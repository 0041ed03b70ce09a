/*
 * diagram.c
 *		Writes what export_joins() gives, a picture of that, or the page.
 */
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "cli/base/message.h"
#include "cli/base/process.h"
#include "cli/base/session.h"
#include "cli/command/diagram.h"
#include "cli/page/page.h"

#define ROWS "table csv json"
#define EXPORTS "sql mermaid dbml dbt dot"
#define PICTURES "svg png pdf"

/* As a file's extension, json is the export; as a --format, it is rows. */
static const struct
{
	const char *extension;
	const char *format;
} extensions[] = {
	{".html", "html"},	 {".htm", "html"},		  {".svg", "svg"},
	{".png", "png"},	 {".pdf", "pdf"},		  {".sql", "sql"},
	{".mmd", "mermaid"}, {".mermaid", "mermaid"}, {".dbml", "dbml"},
	{".yml", "dbt"},	 {".yaml", "dbt"},		  {".dot", "dot"},
	{".gv", "dot"},		 {".json", "json"},		  {".csv", NULL},
	{".txt", NULL}};

static const char *
asked_format(const Options *options)
{
	if (options->format != NULL)
	{
		if (!text_among(options->format, ROWS " html " EXPORTS " " PICTURES))
			fail_usage("for map, --format takes one of: " ROWS " html " EXPORTS
					   " " PICTURES);
		return text_among(options->format, ROWS) ? NULL : options->format;
	}
	if (options->output == NULL || text_equal(options->output, "-"))
		return NULL;
	for (int i = 0; i < COUNT_OF(extensions); i++)
		if (text_ends(options->output, extensions[i].extension))
			return extensions[i].format;
	fail_usage(
		"the name \"%s\" gives no format: end it in .html, .svg, .png, .pdf, "
		".sql, .mmd, .dbml, .yml, .dot, .json, .csv or .txt, or add --format",
		options->output);
}

const char *
diagram_format(const Options *options)
{
	const char *format = asked_format(options);

	if (format != NULL && text_among(format, PICTURES) &&
		process_find("dot") == NULL)
		fail(
			"Install Graphviz (the package graphviz). A map in .html needs nothing more.",
			"a map in %s is drawn by the program dot, which is not on PATH",
			format);
	return format;
}

static void
draw(const char *graph, const char *format, FILE *out)
{
	const char *arguments[] = {"dot", text_format("-T%s", format), NULL};
	int input = process_scratch("graph");
	int picture = process_scratch("picture");
	int errors = process_scratch("errors");

	message_progress("Graphviz is drawing");
	if (pwrite(input, graph, strlen(graph), 0) != (ssize_t) strlen(graph))
		fail_system("could not pass the graph to Graphviz");
	if (process_wait(
			process_start(&(Process){.program = process_find("dot"),
									 .arguments = arguments,
									 .environment = process_environment(""),
									 .descriptor_count = 3,
									 .descriptors = {input, picture, errors},
									 .orphan_signal = SIGKILL})) != 0)
		fail("A map in .html needs no Graphviz, and suits a large schema.",
			 "Graphviz failed: %s", message_one_line(process_read(errors)));
	process_copy(picture, out);
}

void
diagram_write(const char *format, const char *title, FILE *out)
{
	bool is_picture = text_among(format, PICTURES);
	const char *text;

	if (text_equal(format, "html"))
	{
		if (!page_write(session, title, out))
			session_fail();
		return;
	}
	text = query_text("SELECT export_joins($1)",
					  PARAMETERS(is_picture ? "dot" : format));
	if (is_picture)
		draw(text, format, out);
	else
		fprintf(out, "%s%s", text, text_ends(text, "\n") ? "" : "\n");
}
