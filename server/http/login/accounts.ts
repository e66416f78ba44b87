/** Users, their sessions and API tokens. They are in a file of their own, so that a damaged database locks nobody out. */
import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { writeAtomically } from '../../links/atomic-file.js';
import { InputError } from '../../protocol/input-error.js';
import { digestOf, isCode, randomCode } from './typed-code.js';

export const ROLES = ['viewer', 'operator', 'administrator'] as const;
export type Role = (typeof ROLES)[number];

export interface Identity {
  name: string;
  role: Role;
}

export interface NewPassword {
  text: string;
  /** Whether it meets 47 CFR 11.35(d), if it was checked. */
  strong?: boolean;
}

export interface SecondFactor {
  /** What the authenticator app has too, in base 32. */
  secret: string;
  /** The 30-second step of the last code that was taken. */
  lastStep: number;
  /** Of the recovery codes that are still unused. */
  recoveryHashes: string[];
}

/** How well a user's login is guarded. */
export interface Standing {
  /** Absent until the password has been checked. */
  strongPassword?: boolean;
  secondFactor: boolean;
  recoveryCodesLeft: number;
}

interface User extends Identity {
  salt: string;
  hash: string;
  strong?: boolean;
  secondFactor?: SecondFactor;
}

interface Stored {
  users: User[];
  tokens: (Identity & { hash: string; createdMs: number })[];
  sessions: { name: string; hash: string; expiresMs: number }[];
}

export const SESSION_DAYS = 30;
const MAX_SESSIONS = 200;
const RECOVERY_MS = 600_000;

const derive = promisify(scrypt) as (password: string, salt: string, length: number) => Promise<Buffer>;

async function credentialsOf({ text, strong }: NewPassword): Promise<Pick<User, 'salt' | 'hash' | 'strong'>> {
  const salt = randomBytes(16).toString('base64url');
  return { salt, hash: (await derive(text.normalize('NFKC'), salt, 32)).toString('base64url'), strong };
}

export function hasRole(identity: Identity, needed: Role): boolean {
  return ROLES.indexOf(identity.role) >= ROLES.indexOf(needed);
}

export class Accounts {
  readonly #path: string;
  #stored: Stored = { users: [], tokens: [], sessions: [] };
  #stamp = '';
  readonly #firstCode: string;
  #recovery: { code: string; untilMs: number } | undefined;

  constructor(dataFolder: string) {
    this.#path = join(dataFolder, 'accounts.json');
    // On a Pi, the boot partition has a copy of this one.
    const offered = join(dataFolder, 'first-code');
    this.#firstCode =
      (existsSync(offered) && /^\w{4}-\w{4}$/m.exec(readFileSync(offered, 'utf8'))?.[0].toUpperCase()) || randomCode(2);
  }

  /** What makes the first account, shown on the console and the front panel until there is one. */
  get firstCode(): string | undefined {
    return this.#state.users.length === 0 ? this.#firstCode : undefined;
  }

  isFirstCode(typed: string): boolean {
    return isCode(typed, this.firstCode);
  }

  /** For someone at the front panel: makes a code that resets one password within ten minutes, whatever the clock says. */
  beginRecovery(): void {
    this.#recovery = { code: randomCode(2), untilMs: performance.now() + RECOVERY_MS };
  }

  /** The code of `beginRecovery`, until it is used or too old. Only the real front panel may show it. */
  get recoveryCode(): string | undefined {
    return this.#recovery && performance.now() < this.#recovery.untilMs ? this.#recovery.code : undefined;
  }

  /** Gives whether `typed` was the front panel's code, which is then spent. */
  spendRecoveryCode(typed: string): boolean {
    if (!isCode(typed, this.recoveryCode)) return false;
    this.#recovery = undefined;
    return true;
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
  async saveUser(wanted: Identity, password?: NewPassword, onlyIfFirst = false): Promise<void> {
    const fresh = password && (await credentialsOf(password));
    const present = this.#user(wanted.name);
    const credentials = fresh ?? present;
    if (!credentials) throw new InputError('A new user needs a password.');
    if (onlyIfFirst && this.users.length > 0) throw new InputError('There is an account already.');
    const name = present?.name ?? wanted.name.trim();
    this.#save(this.#with({ ...present, ...credentials, name, role: wanted.role }, fresh !== undefined));
  }

  async changePassword(name: string, password: NewPassword): Promise<void> {
    const credentials = await credentialsOf(password);
    this.#save(this.#with({ ...this.#existing(name), ...credentials }, true));
  }

  /** For a user who cannot get in. It takes away the second factor too, since the phone may be what was lost. */
  async resetPassword(name: string, password: NewPassword): Promise<void> {
    const credentials = await credentialsOf(password);
    this.#save(this.#with({ ...this.#existing(name), ...credentials, secondFactor: undefined }, true));
  }

  standingOf(name: string): Standing {
    const { strong, secondFactor } = this.#user(name) ?? {};
    return {
      strongPassword: strong,
      secondFactor: secondFactor !== undefined,
      recoveryCodesLeft: secondFactor?.recoveryHashes.length ?? 0,
    };
  }

  /** Keeps what `judge` finds of a user's present password, unless that has been changed meanwhile. */
  async noteStrength(name: string, judge: () => Promise<boolean>): Promise<void> {
    const { hash } = this.#existing(name);
    const strong = await judge();
    const user = this.#user(name);
    if (user?.hash === hash) this.#saveIfPossible(this.#with({ ...user, strong }));
  }

  secondFactorOf(name: string): SecondFactor | undefined {
    return this.#user(name)?.secondFactor;
  }

  /** A new secret ends that user's sessions, as does having it taken away: they may be on a lost phone. */
  setSecondFactor(name: string, secondFactor: SecondFactor | undefined): void {
    const user = this.#existing(name);
    this.#save(this.#with({ ...user, secondFactor }, secondFactor?.secret !== user.secondFactor?.secret));
  }

  /** Keeps that a code has been used. A disk that takes no writes does not bar the login. */
  noteCodeUsed(name: string, secondFactor: SecondFactor): void {
    this.#saveIfPossible(this.#with({ ...this.#existing(name), secondFactor }));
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
    const user = this.#user(name);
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

  #user(name: string): User | undefined {
    const known = this.find(name)?.name;
    return this.#state.users.find((user) => user.name === known);
  }

  #existing(name: string): User {
    const user = this.#user(name);
    if (!user) throw new InputError(`There is no user ${name}.`);
    return user;
  }

  /** The change that adds or replaces a user. */
  #with(user: User, endSessions = false): Partial<Stored> {
    const { users, sessions } = this.#state;
    const index = users.findIndex(({ name }) => name === user.name);
    return {
      users: index < 0 ? [...users, user] : users.map((other, at) => (at === index ? user : other)),
      sessions: sessions.filter(({ name }) => !endSessions || name !== user.name),
    };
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
