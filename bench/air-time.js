/** Times on air. They are counted in groups on the virtual clock, so they are the same on every machine. */
import { GROUP_MS } from '#server/protocol/rds/group.js';
import { cap, words } from '../test/support/alerts.js';
import { odaOf, RAE_SEQUENCE, TestStation } from '../test/support/station.js';

const TEN_CODES = ['071', '051', '075', '087', '089', '093', '095', '103', '105', '057'].map(
  (county) => `022${county}`,
);
const seconds = (slots) => (slots * GROUP_MS) / 1000;

function transmissionSeconds(length, alertGroupSequence) {
  const station = new TestStation({ text: { summary: false }, rds: { alertGroupSequence } });
  station.send(cap({ codes: TEN_CODES, description: words(length), instruction: '' }));
  return station.until(() => station.bulletins[0].transmissions === 1);
}

export function run({ row }) {
  row('Ten geo codes and 512 characters, the RAE ONE’s 25% sequence', transmissionSeconds(512, RAE_SEQUENCE), 's', {
    most: 177.6,
  });
  row('The same, automatic', transmissionSeconds(512, 'auto'), 's', { most: 72 });
  row('128 characters, the RAE ONE’s sequence', transmissionSeconds(128, RAE_SEQUENCE), 's');
  row('The same, automatic', transmissionSeconds(128, 'auto'), 's');

  const worst = { wait: 0, radioText: 0 };
  for (let trial = 0; trial < 120; trial++) {
    const station = new TestStation();
    station.send(cap({ code: 'TOA', description: words(3900) }));
    station.run(1 + trial * 0.53);
    const from = station.groups.length;
    const { bulletinId } = station.send(cap({ code: 'SVR', codes: ['022071', '022051'] }));
    const { message } = station.bulletins.find(({ id }) => id === bulletinId);
    worst.radioText = Math.max(
      worst.radioText,
      station.until(
        () => station.radio.radioText === 'Severe Thunderstorm Warning for Jefferson, Orleans until 1:15 PM',
      ),
    );
    worst.wait = Math.max(
      worst.wait,
      seconds(odaOf(station.groups.slice(from)).find(({ id }) => id === message.messageId).slot),
    );
  }
  row('A warning’s wait behind a 4,000-character watch, worst of 120', worst.wait, 's', { most: 1 });
  row('Until its summary is whole in RadioText, worst of 120', worst.radioText, 's', { most: 3 });
}
