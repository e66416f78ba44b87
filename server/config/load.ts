import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { ZodType } from 'zod';
import { explainSystemError } from '../core/system-error.js';
import { messageOf } from '../protocol/input-error.js';
import { decodeText } from '../protocol/text-encoding.js';
import { findContradictions, type Problem } from './consistency.js';
import { plainIssue, withBaseDirectory } from './fields.js';
import { type Config, configSchema } from './schema.js';

export class ConfigError extends Error {
  override name = 'ConfigError';

  constructor(readonly problems: Problem[]) {
    super(problems.map(describeProblem).join('\n'));
  }
}

export function describeProblem({ key, message }: Problem): string {
  return key ? `${key}: ${message}` : message;
}

/** `directory` is what relative paths start from. */
export function parseConfig(document: unknown = {}, directory = '.'): Config {
  const config = parseWith(configSchema, document, directory);
  const problems = findContradictions(config);
  if (problems.length > 0) throw new ConfigError(problems);
  return config;
}

export function parseWith<Result>(schema: ZodType<Result>, document: unknown, directory: string): Result {
  const result = withBaseDirectory(directory, () => schema.safeParse(document, { error: plainIssue }));
  if (result.success) return result.data;
  const { issues } = result.error;
  // Of a value of the wrong type, nothing more is worth saying.
  const mistyped = new Set(issues.filter(({ code }) => code === 'invalid_type').map(({ path }) => path.join()));
  throw new ConfigError(
    issues
      .filter(({ code, path }) => code === 'invalid_type' || !mistyped.has(path.join()))
      .map((issue) => ({
        key: issue.path
          .map((step) => (typeof step === 'number' ? `[${step}]` : `.${String(step)}`))
          .join('')
          .slice(1),
        message: issue.code === 'invalid_key' ? issue.issues[0]!.message : issue.message,
      })),
  );
}

export function readConfigDocument(file: string): unknown {
  let text = '';
  try {
    text = decodeText(readFileSync(file));
    return JSON.parse(text);
  } catch (error) {
    const message = error instanceof SyntaxError ? explainSyntax(text, error) : explainSystemError(error);
    throw new ConfigError([{ key: file, message }]);
  }
}

export function loadConfig(file?: string): Config {
  return file === undefined ? parseConfig() : parseConfig(readConfigDocument(file), dirname(file));
}

function explainSyntax(text: string, error: SyntaxError): string {
  if (!text.trim()) return 'the file is empty. The smallest configuration is {}.';
  const position = /position (\d+)/.exec(error.message)?.[1];
  const where = position ? ` at line ${text.slice(0, Number(position)).split('\n').length}` : '';
  const hints: [RegExp, string][] = [
    [/[“”]/, 'It has curly quotes: use straight ones.'],
    [/,\s*[\]}]/, 'JSON allows no comma after the last item.'],
    [/^\s*(\/\/|\/\*|#)/m, 'JSON allows no comments.'],
    [/[[,:]\s*0\d/, 'A code that starts with 0 needs quotes around it.'],
  ];
  const hint = hints.find(([pattern]) => pattern.test(text))?.[1] ?? messageOf(error).replace(/\s+/g, ' ');
  return `not valid JSON${where}. ${hint}`;
}
