/** A head-end's settings, by task. */
import type { Page } from '../settings/model/pages.js';
import { listOf } from '../settings/model/node.js';
import { FEEDS, ICONS, inUse, namesOf, SIGNATURES, SYSTEM_PAGES } from '../settings/station-pages.js';

export const HEADEND_PAGES: Page[] = [
  {
    id: 'feeds',
    group: 'Alerts',
    title: 'Feeds',
    about: 'Where alerts come from.',
    icon: ICONS.feed,
    state: (draft) => namesOf(draft, 'sources') || 'None yet',
    cards: [FEEDS, SIGNATURES],
  },
  {
    id: 'relay',
    group: 'Alerts',
    title: 'Relay to stations',
    about: 'Which states’ alerts go out, and how.',
    icon: ICONS.tower,
    state: (draft) =>
      [listOf(draft.get('states')).join(', ') || 'All states', inUse(draft, 'broker')].filter(Boolean).join(', '),
    cards: [
      { title: 'Area', keys: ['states'] },
      { title: 'Satellite and network', keys: ['relay'] },
      {
        title: 'Fleet',
        intro: 'Through a broker, stations also report their health and what they aired.',
        keys: ['broker'],
      },
    ],
  },
  {
    id: 'gss',
    group: 'Alerts',
    title: 'ALERT FM',
    about: 'The comm server, and which events are paged.',
    icon: ICONS.pager,
    state: (draft) => (draft.get('gss') ? 'On' : 'Off'),
    cards: [
      { title: 'Comm server', keys: ['gss'] },
      {
        title: 'Events that may be paged',
        intro: 'Only an event that is set to Air can become a page. Every event is relayed, whatever is set here.',
        keys: ['policy.events'],
        rest: ['policy'],
      },
    ],
  },
  ...SYSTEM_PAGES.map((page) => ({
    ...page,
    cards: page.cards.map((card) => (card.title === 'Dashboard' ? { ...card, rest: ['http'] } : card)),
  })),
];
