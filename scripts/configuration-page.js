// Writes docs/configuration.md from the schemas. A test holds the page to what this gives.
import { writeFileSync } from 'node:fs';
import { headendSchema } from '#server/config/headend.js';
import { describeSettings, settingsSchema } from '#server/config/json-schema.js';

export const PAGE = new URL('../docs/configuration.md', import.meta.url);

const INTRODUCTION = `# Configuration

One JSON file, which the dashboard edits too. Every section may be left out. A misspelled key is an error that names the
nearest right one. Paths are relative to the file. A list of codes may also be one text, with spaces, commas or line
breaks. [examples/](../examples) has whole files. \`npm run docs\` writes this page from the schema.

\`capstan serve\` reads the file given with \`--config\`, or else \`capstan.json\` in the data folder. If the file is wrong
at a start, the last good one runs and a fault says so.`;

function valuesOf(schema) {
  if (schema.enum) return schema.enum.map((value) => `\`${value}\``).join(', ');
  if (schema.type === 'array') return `list of ${valuesOf(schema.items ?? {})}`;
  if (schema.additionalProperties) return `by name: ${valuesOf(schema.additionalProperties)}`;
  if (schema.maximum !== undefined && schema.maximum < 1e9) return `${schema.minimum} to ${schema.maximum}`;
  return { boolean: 'true, false', number: 'number', integer: 'number', object: 'section' }[schema.type] ?? 'text';
}

function rowsOf(schema, path, required) {
  const { properties, oneOf, items, description = '', fallback } = schema;
  const row = (values, shown = '') => `| \`${path}\` | ${values} | ${shown} | ${description} |`;
  const own = (values) => (description ? [row(values)] : []);
  const inner = (section, prefix) =>
    Object.entries(section.properties).flatMap(([key, value]) =>
      key === 'type' ? [] : rowsOf(value, `${prefix}.${key}`, section.required?.includes(key)),
    );
  if (items?.properties || items?.oneOf) return [...own('list'), ...rowsOf(items, `${path}[]`)];
  if (oneOf?.[0].properties) {
    return oneOf.flatMap((option) => {
      const type = option.properties.type.const;
      return [`| \`${path}.type\` | **\`${type}\`** | | ${option.description ?? ''} |`, ...inner(option, path)];
    });
  }
  if (properties) return [...own('section'), ...inner(schema, path)];
  return [
    row(valuesOf(schema), fallback === undefined ? (required ? 'needed' : '') : `\`${JSON.stringify(fallback)}\``),
  ];
}

const table = (rows) => ['| Key | Values | Default | Meaning |', '| --- | --- | --- | --- |', ...rows].join('\n');

export function configurationPage() {
  const sections = Object.entries(settingsSchema.properties).map(
    ([key, schema]) => `## ${key}\n\n${schema.description}\n\n${table(rowsOf({ ...schema, description: '' }, key))}`,
  );
  const own = Object.entries(describeSettings(headendSchema).properties).filter(
    ([key]) => !['sources', 'policy', 'http'].includes(key),
  );
  const headend = `## The head-end\n\n\`capstan headend\` has a file of its own, with \`sources\`, \`policy\` and \`http\` as above, and these.\n\n${table(own.flatMap(([key, schema]) => rowsOf(schema, key)))}`;
  return `${[INTRODUCTION, ...sections, headend].join('\n\n')}\n`;
}

if (process.argv[1] === import.meta.filename) writeFileSync(PAGE, configurationPage());
