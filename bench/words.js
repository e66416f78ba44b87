/** The air time of the real warnings' full texts, with every word of the sender's and as Capstan trims them. */
import { reflow } from '#server/capmgr/wording/reflow.js';
import { parseConfig } from '#server/config/load.js';
import { Encoder } from '#server/encoder/encoder.js';
import { MAX_TEXT_LENGTH } from '#server/protocol/oda/words.js';
import { toSevenBit } from '#server/protocol/rds/charset.js';
import { GROUP_MS } from '#server/protocol/rds/group.js';
import { eventKind } from '#server/protocol/same/events.js';
import { shared } from '../test/support/alerts.js';
import { realAlerts } from '../test/support/real-alerts.js';

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

function airSeconds(content) {
  const encoder = new Encoder(parseConfig({}), { offsetMs: 0, trusted: false, zone: { name: 'UTC' } }, () => undefined);
  encoder.apply(
    {
      type: 'transmit',
      transmission: { serial: 0, message: { ...content, type: 'new', alarm: true, messageId: 1, digest: 0 } },
    },
    0,
  );
  let groups = 0;
  while (encoder.services.alert.waiting) encoder.next(groups++ * GROUP_MS);
  return (groups * GROUP_MS) / 1000;
}

export function run({ row }) {
  if (shared.needed.skip) return row('Skipped', shared.needed.skip, '');
  const warnings = [...realAlerts()].filter(({ reading }) => eventKind(reading.eventCode ?? '') === 'warning');
  const before = median(
    warnings.map(({ edition: { content, summaryLength }, info }) => {
      const whole = [content.text.slice(0, summaryLength), reflow(info.instruction), reflow(info.description)].filter(
        Boolean,
      );
      return airSeconds({ ...content, text: toSevenBit(whole.join('\n')).slice(0, MAX_TEXT_LENGTH) });
    }),
  );
  const after = median(warnings.map(({ edition }) => airSeconds(edition.content)));
  row(`Median air time of ${warnings.length} real warnings, with every word`, before, 's');
  row('The same, trimmed', after, 's');
  row('Saved', 100 * (1 - after / before), '%', { least: 25 });
}
