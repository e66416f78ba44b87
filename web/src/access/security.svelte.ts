/** How well the present login is guarded, for the account page and the notice above every page. */
import type { Security } from '#http/routes/own-account.js';
import { api } from '../lib/api.js';

export const security = $state({ value: undefined as Security | undefined });

export async function loadSecurity(): Promise<void> {
  security.value = await api<Security>('GET /session/security').catch(() => security.value);
}

/** The rule takes one-time codes in place of a strong password. */
export function isWeak({ ruleOn, strongPassword, secondFactor }: Security): boolean {
  return ruleOn && strongPassword === false && !secondFactor;
}
