/** Users, their sessions and API tokens. They are in a file of their own, so that a damaged database locks nobody out. */
import { createHash, randomBytes, randomInt, scrypt, timingSafeEqual } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { writeAtomically } from '../core/atomic-file.js';
import { InputError } from '../protocol/input-error.js';

export const ROLES = ['viewer', 'operator', 'administrator'] as const;
export type Role = (typeof ROLES)[number];

export interface Identity {
  name: string;
  role: Role;
}

interface Stored {
  users: (Identity & { salt: string; hash: string })[];
  tokens: (Identity & { hash: string; createdMs: number })[];
  sessions: { name: string; hash: string; expiresMs: number }[];
}

export const SESSION_DAYS = 30;
export const MIN_PASSWORD_LENGTH = 10;
const MAX_SESSIONS = 200;
/** No 0 and O, or 1 and I: it is read off a small display. */
const CODE_LETTERS = '23456789ABCDEFGHJKLMNPQRSTUVWXYZ';

const derive = promisify(scrypt) as (password: string, salt: string, length: number) => Promise<Buffer>;
const digestOf = (secret: string) => createHash('sha256').update(secret).digest('base64url');

export function hasRole(identity: Identity, needed: Role): boolean {
  return ROLES.indexOf(identity.role) >= ROLES.indexOf(needed);
}

export class Accounts {
  readonly #path: string;
  #stored: Stored = { users: [], tokens: [], sessions: [] };
  #stamp = '';
  readonly #code = Array.from({ length: 8 }, () => CODE_LETTERS[randomInt(CODE_LETTERS.length)]).join('');

  constructor(dataFolder: string) {
    this.#path = join(dataFolder, 'accounts.json');
  }

  /** What makes the first account, shown on the console and the front panel until there is one. */
  get firstCode(): string | undefined {
    return this.#state.users.length === 0 ? `${this.#code.slice(0, 4)}-${this.#code.slice(4)}` : undefined;
  }

  isFirstCode(typed: string): boolean {
    return this.firstCode !== undefined && digestOf(typed.toUpperCase().replace(/[\s-]/g, '')) === digestOf(this.#code);
  }

  get users(): Identity[] {
    return this.#state.users.map(({ name, role }) => ({ name, role }));
  }

  get tokens(): (Identity & { createdMs: number })[] {
    return this.#state.tokens.map(({ name, role, createdMs }) => ({ name, role, createdMs }));
  }

  find(name: string): Identity | undefined {
    return this.users.find((user) => user.name.toLowerCase() === name.trim().toLowerCase());
  }

  /** Adds a user or changes one. A new password ends that user's sessions. */
  async saveUser(wanted: Identity, password?: string, onlyIfFirst = false): Promise<void> {
    if (password !== undefined && password.length < MIN_PASSWORD_LENGTH)
      throw new InputError(`The password needs at least ${MIN_PASSWORD_LENGTH} characters.`);
    const salt = randomBytes(16).toString('base64url');
    const secret =
      password === undefined
        ? undefined
        : { salt, hash: (await derive(password.normalize('NFKC'), salt, 32)).toString('base64url') };
    const name = this.find(wanted.name)?.name ?? wanted.name.trim();
    const { users, sessions } = this.#state;
    const credentials = secret ?? users.find((user) => user.name === name);
    if (!credentials) throw new InputError('A new user needs a password.');
    if (onlyIfFirst && users.length > 0) throw new InputError('There is an account already.');
    this.#save({
      users: [...users.filter((user) => user.name !== name), { ...credentials, name, role: wanted.role }],
      sessions: sessions.filter((session) => !secret || session.name !== name),
    });
  }

  removeUser(name: string): void {
    const { users, sessions } = this.#state;
    this.#save({
      users: users.filter((user) => user.name !== name),
      sessions: sessions.filter((session) => session.name !== name),
    });
  }

  /** It takes as long for an unknown name as for a known one. */
  async checkPassword(name: string, password: string): Promise<Identity | undefined> {
    const identity = this.find(name);
    const user = this.#state.users.find((candidate) => candidate.name === identity?.name);
    const derived = await derive(password.normalize('NFKC'), user?.salt ?? 'nobody', 32);
    return user && timingSafeEqual(derived, Buffer.from(user.hash, 'base64url')) ? identity : undefined;
  }

  /** Gives the secret for the cookie. On a disk that takes no writes it lasts until the next start, so that one can still log in. */
  openSession(name: string): string {
    const secret = randomBytes(32).toString('base64url');
    const live = this.#state.sessions.filter(({ expiresMs }) => expiresMs > Date.now());
    this.#saveIfPossible({
      sessions: [...live, { name, hash: digestOf(secret), expiresMs: Date.now() + SESSION_DAYS * 86_400_000 }].slice(
        -MAX_SESSIONS,
      ),
    });
    return secret;
  }

  closeSession(secret: string): void {
    this.#saveIfPossible({ sessions: this.#state.sessions.filter(({ hash }) => hash !== digestOf(secret)) });
  }

  bySession(secret: string): Identity | undefined {
    const hash = digestOf(secret);
    const session = this.#state.sessions.find(
      (candidate) => candidate.hash === hash && candidate.expiresMs > Date.now(),
    );
    return session && this.find(session.name);
  }

  /** Gives the token, which is not stored and cannot be shown again. */
  addToken({ name, role }: Identity): string {
    if (this.tokens.some((token) => token.name === name))
      throw new InputError('There is a token of that name already.');
    const secret = `capstan_${randomBytes(32).toString('base64url')}`;
    this.#save({ tokens: [...this.#state.tokens, { name, role, hash: digestOf(secret), createdMs: Date.now() }] });
    return secret;
  }

  removeToken(name: string): void {
    this.#save({ tokens: this.#state.tokens.filter((token) => token.name !== name) });
  }

  byToken(secret: string): Identity | undefined {
    const hash = digestOf(secret);
    const token = this.#state.tokens.find((candidate) => candidate.hash === hash);
    return token && { name: `token ${token.name}`, role: token.role };
  }

  /** Read again whenever the file has changed, since the command line resets passwords while the station runs. */
  get #state(): Stored {
    try {
      const { mtimeMs, ino, size } = statSync(this.#path);
      const stamp = `${mtimeMs} ${ino} ${size}`;
      if (stamp !== this.#stamp)
        this.#stored = {
          users: [],
          tokens: [],
          sessions: [],
          ...(JSON.parse(readFileSync(this.#path, 'utf8')) as Partial<Stored>),
        };
      this.#stamp = stamp;
    } catch {
      // With no readable file there are no accounts, and making the first needs the code from the console.
    }
    return this.#stored;
  }

  #save(change: Partial<Stored>): void {
    const next = { ...this.#state, ...change };
    if (change.users && !next.users.some(({ role }) => role === 'administrator'))
      throw new InputError('That would leave no administrator.');
    writeAtomically(this.#path, JSON.stringify(next, null, 2));
    this.#stored = next;
  }

  #saveIfPossible(change: Partial<Stored>): void {
    try {
      this.#save(change);
    } catch {
      Object.assign(this.#stored, change);
    }
  }
}
