// Usage: node parse.mjs mermaid|dbml FILE
//
// Prints what the format's own parser makes of the file, as JSON: each table's
// name with its columns' names, and the number of edges.
import { readFileSync } from 'node:fs';

// Mermaid keeps a character reference in a form of its own until it draws.
const decoded = (text) => text.replace(/ﬂ°°(\d+)¶ß/g, (_, code) => String.fromCodePoint(code));

async function mermaid(text) {
	const { JSDOM } = await import('jsdom');
	globalThis.window = new JSDOM().window;
	globalThis.document = window.document;
	const { default: library } = await import('mermaid');
	await library.parse(text);
	const { db } = await library.mermaidAPI.getDiagramFromText(text);
	return {
		tables: Object.fromEntries([...db.getEntities().values()].map(
			(entity) => [decoded(entity.alias), entity.attributes.map((a) => decoded(a.comment || a.name))])),
		edges: db.getRelationships().length,
	};
}

async function dbml(text) {
	const { Parser } = await import('@dbml/core');
	const { schemas } = new Parser().parse(text, 'dbmlv2');
	return {
		tables: Object.fromEntries(schemas.flatMap((schema) => schema.tables.map(
			(table) => [`${schema.name}.${table.name}`, table.fields.map((field) => field.name)]))),
		edges: schemas.flatMap((schema) => schema.refs).length,
	};
}

const [format, file] = process.argv.slice(2);
console.log(JSON.stringify(await { mermaid, dbml }[format](readFileSync(file, 'utf8'))));
