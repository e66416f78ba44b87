/** Joins the actions to the station's real alerts and to its EAS activations. */
import { Actions } from '../../notices/actions/actions.js';
import type { Eas } from '../air/eas.js';
import type { Station } from '../station.js';

export function startActions(station: Station, eas: Eas): Actions {
  const actions = new Actions({
    clock: station.clock,
    report: station.report,
    memory: station.store,
    config: () => station.config,
    bulletins: () => station.real.public,
    activations: () => eas.encoder.playout.pending,
  });
  station.real.on('news', (bulletin, change) => actions.hear(bulletin, change));
  station.on('second', () => station.intake.holding || actions.review());
  eas.on('phase', (phase, activation) => phase !== 'sounding' && actions.hearActivation(phase, activation));
  return actions;
}
