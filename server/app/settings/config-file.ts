/** The configuration on disk: read at start, with the last good one to fall back on, and saved atomically. */
import { createHmac, randomBytes } from 'node:crypto';
import { existsSync, readFileSync, realpathSync, renameSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { Coverage } from '../../capmgr/screening/coverage.js';
import { TrustAnchors } from '../../capmgr/screening/trust.js';
import { findFileOnlyChanges } from '../../config/file-only.js';
import { mapSettings, type SettingSchema, settingsSchema } from '../../config/json-schema.js';
import { ConfigError, parseConfig, readConfigDocument } from '../../config/load.js';
import type { Config } from '../../config/schema.js';
import { holdsSecret } from '../../config/secrets.js';
import type { Report } from '../../core/report.js';
import { explainSystemError } from '../../core/system-error.js';
import { writeAtomically } from '../../links/atomic-file.js';

const HIDDEN = /^\(hidden [\w-]{8}\)$/;

/** What kind of file it is: a station's, or a head-end's. */
export interface ConfigKind<Parsed> {
  schema: SettingSchema;
  /** Checks everything, the files that it names too. Throws a `ConfigError`. */
  parse(document: unknown, directory: string): Parsed;
}

const STATION: ConfigKind<Config> = {
  schema: settingsSchema,
  parse(document, directory) {
    const config = parseConfig(document, directory);
    void [new Coverage(config.coverage), new TrustAnchors(config.policy.trustAnchors)];
    return config;
  },
};

export class ConfigFileOf<Parsed> {
  readonly path: string;
  document: unknown = {};
  config: Parsed;
  /** False for the bench station that runs when there is no file. */
  exists: boolean;
  /** Why the file is not what runs, if the last good one does instead. */
  problem: string | undefined;
  readonly #lastGoodPath: string;
  readonly #maskKey = randomBytes(16);

  /** Throws if the file is wrong and has never been right. */
  constructor(
    readonly kind: ConfigKind<Parsed>,
    file: string | undefined,
    dataFolder: string,
  ) {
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

  parse(document: unknown): Parsed {
    return this.kind.parse(document, dirname(this.path));
  }

  /** The document with each secret replaced by a mark that `unmask` knows. */
  get masked(): unknown {
    return this.mask(this.document);
  }

  mask(document: unknown): unknown {
    return mapSettings(document, holdsSecret, (value) => this.#markOf(value), this.kind.schema);
  }

  /** Takes a document from the dashboard. Its secrets may still be marks, and it may not change what runs programs. */
  unmask(document: unknown): unknown {
    const secrets = new Map<unknown, unknown>();
    mapSettings(this.document, holdsSecret, (value) => secrets.set(this.#markOf(value), value), this.kind.schema);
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
      this.kind.schema,
    );
  }

  /** A file that was edited by hand since it was read is kept beside the new one. */
  save(document: unknown, report: Pick<Report, 'log'>): Parsed {
    const config = this.parse(document);
    let editsPath: string | undefined;
    try {
      if (this.#wasEdited) editsPath = keepCopyOf(this.path);
      writeAtomically(this.path, `${JSON.stringify(document, null, 2)}\n`);
    } catch (error) {
      throw new ConfigError([{ key: this.path, message: `cannot be saved: ${explainSystemError(error)}` }]);
    }
    if (editsPath) {
      const text = `This save replaced edits to the configuration file that were not in use. They are kept in ${editsPath}`;
      report.log({ level: 'warning', text });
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

  get #wasEdited(): boolean {
    try {
      return !isDeepStrictEqual(readConfigDocument(this.path), JSON.parse(JSON.stringify(this.document)));
    } catch {
      return existsSync(this.path);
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

function keepCopyOf(path: string): string {
  const original = realpathSync(path);
  const copy = `${original}.edited`;
  try {
    writeAtomically(copy, readFileSync(original));
  } catch (error) {
    // A file that root put in its place may be unreadable, and can still be moved.
    if ((error as NodeJS.ErrnoException).code !== 'EACCES') throw error;
    renameSync(original, copy);
  }
  return copy;
}

export class ConfigFile extends ConfigFileOf<Config> {
  constructor(file: string | undefined, dataFolder: string) {
    super(STATION, file, dataFolder);
  }
}
