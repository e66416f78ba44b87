/** One-time codes from an authenticator app (RFC 6238), and the recovery codes that stand in for them. */
import { Secret, TOTP } from 'otpauth';
import { InputError } from '../../protocol/input-error.js';
import type { Accounts } from './accounts.js';
import { digestOfCode, randomCode } from './typed-code.js';

/** Six digits from SHA-1 every 30 seconds, which is all that some apps can do. */
const STEP_MS = 30_000;
/** RFC 6238, section 5.2: one step each way allows for typing, and for a clock that is a little off. */
const STEPS_ALLOWED = 1;
const RECOVERY_CODES = 10;
const ENROLLMENT_MS = 900_000;

export interface Enrollment {
  /** For typing into the app. */
  secret: string;
  /** For its QR code. */
  uri: string;
}

export const isAppCode = (typed: string) => /^\d{6}$/.test(digitsOf(typed));
const digitsOf = (typed: string) => typed.replace(/[\s-]/g, '');

/** The step near `nowMs` whose code was typed, if there is one. */
export function stepOf(secret: string, typed: string, nowMs: number): number | undefined {
  if (!isAppCode(typed)) return undefined;
  const offset = new TOTP({ secret }).validate({ token: digitsOf(typed), timestamp: nowMs, window: STEPS_ALLOWED });
  return offset === null ? undefined : Math.floor(nowMs / STEP_MS) + offset;
}

/**
 * Whether the clock may be why a code failed, told from the clock of the user's own device. Trying the code at other
 * times would tell too, but would show a guesser when each guess comes true.
 */
export function clockAdvice(nowMs: number, deviceMs: number | undefined): string {
  if (deviceMs === undefined)
    return `Codes depend on the time, and Capstan’s clock says ${new Date(nowMs).toISOString().slice(0, 16).replace('T', ' ')} UTC.`;
  const seconds = Math.abs(nowMs - deviceMs) / 1000;
  if (seconds * 1000 < STEP_MS) return '';
  const units = [
    ['days', 86_400],
    ['hours', 3600],
    ['minutes', 60],
  ] as const;
  const [unit, size] = units.find(([, size]) => seconds >= 2 * size) ?? ['seconds', 1];
  return `The clock may be the cause: Capstan’s is ${Math.round(seconds / size)} ${unit} ${nowMs > deviceMs ? 'ahead of' : 'behind'} this device’s.`;
}

export class SecondFactors {
  readonly #offered = new Map<string, { secret: string; untilMs: number }>();

  constructor(private readonly accounts: Accounts) {}

  /** Nothing changes until `confirm` shows that the app has the secret. `place` tells stations apart in the app. */
  offer(name: string, place: string): Enrollment {
    const secret = new Secret({ size: 20 }).base32;
    this.#offered.set(name, { secret, untilMs: performance.now() + ENROLLMENT_MS });
    return { secret, uri: new TOTP({ issuer: 'Capstan', label: `${name} at ${place}`, secret }).toString() };
  }

  /** Gives the recovery codes, if the code is right. */
  confirm(name: string, typed: string): string[] | undefined {
    const { secret, untilMs = 0 } = this.#offered.get(name) ?? {};
    if (!secret || performance.now() > untilMs) throw new InputError('That QR code is out of date. Start again.');
    const lastStep = stepOf(secret, typed, Date.now());
    if (lastStep === undefined) return undefined;
    const codes = this.#saveWithNewCodes(name, secret, lastStep);
    this.#offered.delete(name);
    return codes;
  }

  renewRecoveryCodes(name: string): string[] {
    const factor = this.accounts.secondFactorOf(name);
    if (!factor) throw new InputError('Set up an authenticator app first.');
    return this.#saveWithNewCodes(name, factor.secret, factor.lastStep);
  }

  /** Takes a code from the app or a recovery code. Neither works twice. */
  spend(name: string, typed: string): 'taken' | 'used' | 'wrong' {
    const factor = this.accounts.secondFactorOf(name);
    if (!factor) return 'wrong';
    const step = stepOf(factor.secret, typed, Date.now());
    if (step !== undefined && step <= factor.lastStep) return 'used';
    const recoveryHashes = factor.recoveryHashes.filter((hash) => hash !== digestOfCode(typed));
    if (step === undefined && recoveryHashes.length === factor.recoveryHashes.length) return 'wrong';
    this.accounts.noteCodeUsed(name, { ...factor, lastStep: step ?? factor.lastStep, recoveryHashes });
    return 'taken';
  }

  #saveWithNewCodes(name: string, secret: string, lastStep: number): string[] {
    const codes = Array.from({ length: RECOVERY_CODES }, () => randomCode(3));
    this.accounts.setSecondFactor(name, { secret, lastStep, recoveryHashes: codes.map(digestOfCode) });
    return codes;
  }
}
