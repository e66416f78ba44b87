/** The configuration on disk: read at start, with the last good one to fall back on, and saved atomically. */
import { createHmac, randomBytes } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { Coverage } from '../capmgr/coverage.js';
import { TrustAnchors } from '../capmgr/trust.js';
import { writeAtomically } from '../core/atomic-file.js';
import { findFileOnlyChanges } from '../core/config/file-only.js';
import { mapSettings } from '../core/config/json-schema.js';
import { ConfigError, parseConfig, readConfigDocument } from '../core/config/load.js';
import type { Config } from '../core/config/schema.js';
import { holdsSecret } from '../core/secrets.js';
import { explainSystemError } from '../core/system-error.js';

const HIDDEN = /^\(hidden [\w-]{8}\)$/;

export class ConfigFile {
  readonly path: string;
  document: unknown = {};
  config: Config;
  /** False for the bench station that runs when there is no file. */
  exists: boolean;
  /** Why the file is not what runs, if the last good one does instead. */
  problem: string | undefined;
  readonly #lastGoodPath: string;
  readonly #maskKey = randomBytes(16);

  /** Throws if the file is wrong and has never been right. */
  constructor(file: string | undefined, dataFolder: string) {
    this.path = resolve(file ?? join(dataFolder, 'capstan.json'));
    this.#lastGoodPath = join(dataFolder, 'last-good-configuration.json');
    this.exists = file !== undefined || existsSync(this.path);
    try {
      if (this.exists) this.document = readConfigDocument(this.path);
      this.config = this.parse(this.document);
    } catch (error) {
      const lastGood = this.#readLastGood();
      if (lastGood === undefined || !(error instanceof ConfigError)) throw error;
      this.config = this.parse((this.document = lastGood));
      this.problem = error.message;
    }
  }

  /** Checks everything, the files that it names too. Throws a `ConfigError`. */
  parse(document: unknown): Config {
    const config = parseConfig(document, dirname(this.path));
    void [new Coverage(config.coverage), new TrustAnchors(config.policy.trustAnchors)];
    return config;
  }

  /** The document with each secret replaced by a mark that `unmask` knows. */
  get masked(): unknown {
    return this.mask(this.document);
  }

  mask(document: unknown): unknown {
    return mapSettings(document, holdsSecret, (value) => this.#markOf(value));
  }

  /** Takes a document from the dashboard. Its secrets may still be marks, and it may not change what runs programs. */
  unmask(document: unknown): unknown {
    const secrets = new Map<unknown, unknown>();
    mapSettings(this.document, holdsSecret, (value) => secrets.set(this.#markOf(value), value));
    const problems = findFileOnlyChanges(document, this.document);
    if (problems.length > 0) throw new ConfigError(problems);
    return mapSettings(
      document,
      (schema, value) => schema.secret || (typeof value === 'string' && HIDDEN.test(value)),
      (value) => {
        if (secrets.has(value) || !HIDDEN.test(String(value))) return secrets.get(value) ?? value;
        throw new ConfigError([
          { key: '', message: 'A hidden secret is out of date. Load the page again, or type the secret in.' },
        ]);
      },
    );
  }

  save(document: unknown): Config {
    const config = this.parse(document);
    try {
      writeAtomically(this.path, `${JSON.stringify(document, null, 2)}\n`);
    } catch (error) {
      throw new ConfigError([{ key: this.path, message: `cannot be saved: ${explainSystemError(error)}` }]);
    }
    Object.assign(this, { document, config, exists: true, problem: undefined });
    this.keepAsLastGood();
    return config;
  }

  keepAsLastGood(): void {
    if (!this.exists || JSON.stringify(this.#readLastGood()) === JSON.stringify(this.document)) return;
    try {
      writeAtomically(this.#lastGoodPath, JSON.stringify({ path: this.path, document: this.document }));
    } catch {
      // A disk that takes no writes has a fault of its own.
    }
  }

  #readLastGood(): unknown {
    try {
      const { path, document } = JSON.parse(readFileSync(this.#lastGoodPath, 'utf8')) as {
        path: string;
        document: unknown;
      };
      return path === this.path ? document : undefined;
    } catch {
      return undefined;
    }
  }

  #markOf(value: unknown): string {
    return `(hidden ${createHmac('sha256', this.#maskKey).update(String(value)).digest('base64url').slice(0, 8)})`;
  }
}
