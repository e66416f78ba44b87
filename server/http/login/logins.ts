/** What the routes for logging in, passwords and second factors share: the throttles, the rule and the cookie. */
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { InputError } from '../../protocol/input-error.js';
import type { Call } from '../api.js';
import { type AccessOptions, Refused, sessionCookieOf } from './access.js';
import { type Accounts, type Identity, type NewPassword, SESSION_DAYS } from './accounts.js';
import { PasswordJudge } from './passwords/judge.js';
import { clockAdvice, isAppCode, SecondFactors } from './second-factor.js';
import { Throttle } from './throttle.js';

type AnyCall = Call<unknown, unknown, unknown>;

export const fields = {
  name: z
    .string()
    .trim()
    .regex(/^[\p{L}\d][\p{L}\d .@_-]{0,39}$/u, { error: 'use up to 40 letters, digits, spaces and . @ _ -' }),
  typedName: z.string().trim().max(100),
  password: z.string().max(1000),
  code: z.string().trim().max(100),
  strong: z.boolean().optional().describe('Hold the password to 47 CFR 11.35(d), even without http.strongPasswords.'),
  clockMs: z
    .number()
    .optional()
    .describe('The caller’s time, so that a refusal can say whether the clock is the cause.'),
};

/** Without the rule. */
const LEAST_LENGTH = 10;
/** A login waits no longer than this to learn whether an old password is strong. */
const REVIEW_MS = 3000;

export class Logins {
  readonly accounts: Accounts;
  readonly secondFactors: SecondFactors;
  readonly judge = new PasswordJudge();
  readonly #byAddress = new Throttle(900);
  /** The wait for a name is short, so that someone else's guessing cannot lock its owner out for long. */
  readonly #byName = new Throttle(30);
  /** Six digits need a long wait. Only someone who has the password can cause it, and a recovery code passes it by. */
  readonly #appCodes = new Throttle(900);
  /** Apart from the rest, since whoever needs the front panel has just got the password wrong many times. */
  readonly #panelCodes = new Throttle(60);

  constructor(private readonly options: AccessOptions) {
    this.accounts = options.accounts;
    this.secondFactors = new SecondFactors(options.accounts);
  }

  /** Runs `check` unless there have been too many failures. It has failed if it throws or gives nothing. */
  async guess<Result>(
    call: AnyCall,
    who: string,
    check: () => Promise<Result | undefined> | Result | undefined,
  ): Promise<Result | undefined> {
    const [address, name] = [call.request.ip, who.toLowerCase()];
    refuseFor(call, Math.max(this.#byAddress.waitSeconds(address), this.#byName.waitSeconds(name)));
    const takeBack = this.#byAddress.count(address);
    this.#byName.count(name);
    const result = await check();
    if (!result) return undefined;
    // The address keeps its failures, or logging in to one's own account would buy more guesses at another.
    takeBack();
    this.#byName.forgive(name);
    return result;
  }

  /** A browser that was left logged in is not enough to change how its user logs in. */
  async confirmUser(call: AnyCall, password: string): Promise<Identity> {
    const user = await this.guess(call, call.user, () => this.accounts.checkPassword(call.user, password));
    if (!user) throw new Refused(403, 'The present password is wrong.');
    return user;
  }

  /** Throws unless `code` is a good second factor for this user. */
  spendCode(call: AnyCall, name: string, code: string, deviceMs?: number): void {
    const fromApp = isAppCode(code);
    if (fromApp) {
      refuseFor(call, this.#appCodes.waitSeconds(name), ', or use a recovery code');
      this.#appCodes.count(name);
    }
    const outcome = this.secondFactors.spend(name, code);
    if (outcome === 'taken') return this.#appCodes.forgive(name);
    call.audit('failed to log in: the password was right, but not the code', name);
    if (outcome === 'used') throw new Refused(401, 'That code has been used. Wait for the app to show the next one.');
    if (!fromApp) throw new Refused(401, 'That is neither six digits from the app nor an unused recovery code.');
    const advice = clockAdvice(Date.now(), deviceMs);
    throw new Refused(401, `The code is wrong.${advice && ` ${advice} A recovery code works whatever the time.`}`);
  }

  /** Throws unless `isRight` finds that the front panel's code was given. */
  checkPanelCode(call: AnyCall, isRight: () => boolean): void {
    const { ip } = call.request;
    refuseFor(call, this.#panelCodes.waitSeconds(ip));
    if (isRight()) return;
    this.#panelCodes.count(ip);
    call.audit('failed to reset a password: the code was wrong', 'unknown');
    throw new Refused(403, 'The code is wrong or too old. Choose Reset password on the front panel for a new one.');
  }

  /** For one who has proved to be at the front panel. */
  forgive(call: AnyCall, name: string): void {
    this.#byAddress.forgive(call.request.ip);
    this.#byName.forgive(name.toLowerCase());
    this.#appCodes.forgive(name);
  }

  /** Every password that comes over the network to be set passes through here. */
  async vet(text: string, userName: string, mustBeStrong = false): Promise<NewPassword> {
    if (!mustBeStrong && !this.options.settings().strongPasswords) {
      if (text.length < LEAST_LENGTH) throw new InputError(`The password needs at least ${LEAST_LENGTH} characters.`);
      return { text };
    }
    const problem = await this.judge.problemOf(text, userName);
    if (problem) throw new InputError(problem);
    return { text, strong: true };
  }

  /** A password from before the rule can be judged only when it is typed. Whatever comes of that, the login goes on. */
  async review(name: string, password: string): Promise<void> {
    if (!this.options.settings().strongPasswords || this.accounts.standingOf(name).strongPassword !== undefined) return;
    const noted = this.accounts.noteStrength(name, async () => !(await this.judge.problemOf(password, name)));
    await Promise.race([noted.catch(() => undefined), sleep(REVIEW_MS, undefined, { ref: false })]);
  }

  open(call: AnyCall, name: string): void {
    setCookie(call, this.accounts.openSession(name));
  }
}

export function setCookie({ request, reply }: AnyCall, secret: string): void {
  const attributes = `Path=/; HttpOnly; SameSite=Strict; Max-Age=${secret ? SESSION_DAYS * 86_400 : 0}`;
  reply.header(
    'set-cookie',
    `${sessionCookieOf(request)}=${secret}; ${attributes}${request.protocol === 'https' ? '; Secure' : ''}`,
  );
}

function refuseFor({ reply }: AnyCall, waitSeconds: number, otherWay = ''): void {
  if (waitSeconds === 0) return;
  reply.header('retry-after', waitSeconds);
  throw new Refused(429, `Too many wrong tries. Wait ${waitSeconds} s${otherWay}.`);
}
