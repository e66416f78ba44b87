/** A certified unit's activation, through a pseudo-terminal and the real `serve`, to a whole RadioText page in the groups. */
import { writeFileSync } from 'node:fs';
import { RecordingDecoder } from '#server/sdr/files/recording-decoder.js';
import { headerAt } from '../test/support/plant.js';
import { pseudoTerminals, serve, sleep } from '../test/support/processes.js';
import { WWNO } from '../test/support/station.js';

const TEXT = 'The National Weather Service has issued a Tornado Warning for Orleans, LA';
const FEEDS = {
  decoder: (header) => `local:${header}\r\n${TEXT}\r\n`,
  news: (header) => `<ENDECSTART>\r\nLocal Alert sent at 12/20/26 12:30:05\r\n${TEXT}\r\n${header}\r\n<ENDECEND>\r\n`,
  encoder: (header) => '\xab'.repeat(16) + header,
};

function showsWarning(groups) {
  let shown = false;
  const decoder = new RecordingDecoder(({ radioText = '' }) => (shown ||= /tornado warning/i.test(radioText)));
  groups.forEach((group, i) => decoder.push(group, 88 * i));
  return shown;
}

export async function run({ row, scope }) {
  for (const [name, feed] of Object.entries(FEEDS)) {
    const seconds = [];
    for (let trial = 0; trial < 3; trial++) {
      const { ends } = await pseudoTerminals(scope);
      const sources = [{ type: 'eas-box', transport: 'serial', path: ends[0] }];
      const station = await serve(scope, { ...WWNO, sources, outputs: [{ type: 'groups-file', path: 'air.spy' }] });
      await station.when((status) => status.sources[0].detail.startsWith('Connected'));
      await sleep(1000 + 130 * trial);
      const startMs = performance.now();
      writeFileSync(ends[1], feed(headerAt(Date.now())), 'latin1');
      while (!showsWarning(station.groups())) await sleep(10);
      seconds.push((performance.now() - startMs) / 1000);
      await station.stop();
    }
    row(`A unit's ${name} feed to a whole RadioText page, worst of 3`, Math.max(...seconds), 's', { most: 3 });
  }
}
