/**
 * The one place that knows the configured secrets and takes them out of messages. Every fault and log entry passes
 * through it as it is made, and the status and each answer of the API as they leave. What airs never does.
 */
import { unescape } from 'node:querystring';
import { mapSettings, type SettingSchema } from './json-schema.js';

const MARK = '***';
/** A shorter secret may be part of an ordinary word, so it is taken out only where it stands alone. */
const DISTINCT_LENGTH = 8;
/** A step of a secret address's path that is this long is a key, and not a word such as "services". */
const KEY_LENGTH = 16;
const SECRET_PARAMETER = /(key|token|pass|password|passwd|pwd|secret|auth|authorization|signature)$|^(sig|pin)$/i;
const LOGIN_IN_ADDRESS = /(?<=\w:\/\/)[^\s/?#"]+@/g;
/** The fields that hold messages. The rest are names, states and alerts' own words, which a secret such as "public" must not alter. */
const MESSAGE_FIELD = /^(summary|advice|detail|reason|message|problems?|error|warning|outcome|lastError)$/;

/** Whether a setting is a secret, or an address with one in it. */
export function holdsSecret(schema: SettingSchema, value: unknown): boolean {
  return Boolean(schema.secret) || (typeof value === 'string' && secretsInAddress(value).length > 0);
}

export class Secrets {
  readonly #known = new Set<string>();
  #pattern: RegExp | undefined;

  /** Nothing is forgotten, since a program that was started with the last settings may still complain of them. */
  learn(settings: unknown, schema?: SettingSchema): void {
    const add = (secrets: string[]) => secrets.forEach((secret) => secret && this.#known.add(secret));
    mapSettings(
      settings,
      (setting, value) => {
        if (typeof value === 'string') add(setting.secret ? formsOf(value.trim()) : secretsInAddress(value));
      },
      (value) => value,
      schema,
    );
    const longestFirst = [...this.#known].sort((a, b) => b.length - a.length);
    if (longestFirst.length > 0) this.#pattern = new RegExp(longestFirst.map(patternOf).join('|'), 'gu');
  }

  clear(text: string): string {
    return (this.#pattern ? text.replace(this.#pattern, MARK) : text).replace(LOGIN_IN_ADDRESS, `${MARK}@`);
  }

  /** A copy of a value with every message in it cleared. */
  clearMessages<Value>(value: Value): Value {
    return this.#walk(value, false) as Value;
  }

  #walk(value: unknown, isMessage: boolean): unknown {
    if (typeof value === 'string') return isMessage ? this.clear(value) : value;
    if (Array.isArray(value)) return value.map((item) => this.#walk(item, isMessage));
    if (typeof value !== 'object' || value === null || Object.getPrototypeOf(value) !== Object.prototype) return value;
    // `text` is a message in a log entry and in an error, and an alert's own words elsewhere.
    const textIsMessage = isMessage || 'level' in value;
    return Object.fromEntries(
      Object.entries(value).map(([key, inner]) => [
        key,
        this.#walk(inner, key === 'text' ? textIsMessage : MESSAGE_FIELD.test(key)),
      ]),
    );
  }
}

const base64 = (text: string) => Buffer.from(text).toString('base64').replace(/=+$/, '');

function webAddress(text: string): URL | undefined {
  return (/^\s*[a-z]+:\/\//i.test(text) && URL.parse(text)) || undefined;
}

function secretsInAddress(text: string): string[] {
  const url = webAddress(text);
  if (!url) return [];
  const [user, password] = [unescape(url.username), unescape(url.password)];
  const keys = [...url.searchParams].flatMap(([name, value]) => (SECRET_PARAMETER.test(name) ? value : []));
  // A user with no password is a token.
  const login = user || password ? [password || user, base64(`${user}:${password}`)] : [];
  return [...login, ...keys].filter(Boolean);
}

/** Of an address that is secret as a whole, only the host may be shown. */
function formsOf(secret: string): string[] {
  const url = webAddress(secret);
  if (!url) return secret.length < DISTINCT_LENGTH ? [secret] : [secret, base64(secret)];
  const rest = unescape(url.pathname + url.search);
  const keys = rest.split(/[/?&=]/).filter((step) => step.length >= KEY_LENGTH);
  return [...secretsInAddress(secret), ...keys, ...(rest.length > 1 ? [url.host + rest] : [])];
}

/** Programs differ in which characters they escape, so each may be plain, URL-encoded once or twice, or quoted. */
function patternOf(secret: string): string {
  const literal = (text: string) => text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
  const eitherCase = (digits: string) => digits.replace(/[a-f]/g, (digit) => `[${digit}${digit.toUpperCase()}]`);
  const body = Array.from(secret, (character) => {
    const encoded = Buffer.from(character)
      .toString('hex')
      .replace(/../g, (byte) => `%(?:25)?${eitherCase(byte)}`);
    const plain = new Set([JSON.stringify(character).slice(1, -1), character, character === ' ' ? '+' : character]);
    return `(?:${[encoded, ...Array.from(plain, literal)].join('|')})`;
  }).join('');
  return secret.length >= DISTINCT_LENGTH ? body : `(?<=^|[^\\p{L}\\p{N}]|%\\p{AHex}{2})${body}(?![\\p{L}\\p{N}])`;
}
