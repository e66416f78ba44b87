import t from 'tap';
import { Appliance } from '#server/app/appliance.js';
import { readDocument } from '#server/protocol/cap/document.js';
import { cap } from '../support/alerts.js';
import { eventually } from '../support/processes.js';
import { tempFolder } from '../support/station.js';

t.test('a dead worker is started again, and the alert on air is still verified', async (t) => {
  const log = [];
  const appliance = new Appliance({ dataFolder: tempFolder(), onLog: ({ text }) => log.push(text) });
  t.teardown(() => appliance.close());
  const { threads, station } = appliance;
  await station.intake.deliver(
    readDocument(Buffer.from(cap({ sent: Date.now(), description: 'Now.', instruction: '' }))),
    { name: 'test', signatures: 'log' },
  );
  await eventually(() => threads.status?.progress);
  threads.air.kill();
  threads.receiver.kill();
  await eventually(() => station.manager.bulletins.open[0].proof === 'verified', 120);
  t.equal(log.filter((text) => /^The .* stopped.*started again/.test(text)).length, 2, log.join('\n'));
});
