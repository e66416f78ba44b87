/** Every real alert that would air at a station that covers everywhere, each taken alone. */
import { readdirSync } from 'node:fs';
import { readDocument } from '#server/protocol/cap/document.js';
import { shared } from './alerts.js';
import { TestStation } from './station.js';

export const TIME_ZONE = 'America/New_York';

export function* realAlerts() {
  const settings = {
    station: { callSign: 'WWNO', timeZone: TIME_ZONE },
    coverage: {},
    policy: { phoneOnlyAlerts: true },
  };
  const { station, clock } = new TestStation(settings);
  for (const folder of ['days', 'cap']) {
    for (const name of readdirSync(shared.path(folder))) {
      for (const found of readDocument(shared.read(`${folder}/${name}`), 20e6)) {
        const item = found.type === 'link' ? found.summary : found;
        if (item?.type !== 'alert') continue;
        clock.set(item.alert.sentMs);
        const [{ record }] = station.manager.receive(item, { name, signatures: 'log' });
        const preview = station.manager.preview(item);
        const airs = record.decision.air || ['duplicate', 'superseded'].includes(record.decision.why);
        if (airs && preview.reading.intent === 'issue')
          yield { ...preview, alert: item.alert, info: preview.reading.infos[0], zone: station.clock.zone };
      }
    }
  }
}
