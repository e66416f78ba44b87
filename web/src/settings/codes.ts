import type { Draft } from './draft.svelte.js';

/** The station's SAME codes, however the file writes them. */
export function codesOf(draft: Draft): string[] {
  const written = [draft.get(['coverage', 'sameCodes'])].flat().join(' ');
  return (written.match(/\d{5,6}/g) ?? []).map((code) => code.padStart(6, '0'));
}
