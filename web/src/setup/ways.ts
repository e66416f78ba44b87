/** The three ways to install Capstan, and what each means for the settings. */
import type { Draft } from '../settings/model/draft.svelte.js';

export const WAYS = {
  rds: {
    name: 'RDS only',
    about: 'Alerts go out as text on radios. Your EAS equipment and your program audio are not touched.',
  },
  beside: {
    name: 'Beside a certified EAS unit',
    about: 'Your Sage or DASDEC keeps the EAS audio. Capstan reads what it sends, and puts that on RDS too.',
  },
  audio: {
    name: 'With EAS audio',
    about: 'Capstan also sends EAS tones and speech into the air chain. It is not FCC-certified EAS equipment.',
  },
};
export type Way = keyof typeof WAYS;

const sourcesOf = (draft: Draft) => (draft.get('sources') ?? []) as { type?: string }[];
export const certifiedUnitOf = (draft: Draft) => sourcesOf(draft).findIndex(({ type }) => type === 'eas-box');

/** The way that the settings are in already. Undefined for a unit that has not been set up. */
export function wayOf(draft: Draft): Way | undefined {
  if (draft.get('eas.enabled')) return 'audio';
  if (certifiedUnitOf(draft) >= 0) return 'beside';
  return draft.get('station.callSign') ? 'rds' : undefined;
}

/** Makes the EAS settings fit the way. Gives the function that takes this back. */
export function follow(way: Way, draft: Draft): () => void {
  const enabled = draft.get('eas.enabled');
  const lacksUnit = way === 'beside' && certifiedUnitOf(draft) < 0;
  if (Boolean(enabled) !== (way === 'audio')) draft.set('eas.enabled', way === 'audio');
  if (lacksUnit) draft.set('sources', [...sourcesOf(draft), { type: 'eas-box' }]);
  return () => {
    if (!draft.isSaved('eas.enabled')) draft.set('eas.enabled', enabled);
    if (lacksUnit && !draft.isSaved('sources')) draft.set(['sources', certifiedUnitOf(draft)], undefined);
  };
}
