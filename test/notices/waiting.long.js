import t from 'tap';
import { Journal, MAX_WAITING_NOTICES } from '#server/notices/journal.js';
import { Database, IN_MEMORY } from '#server/store/database.js';
import { Store } from '#server/store/store.js';
import { cap } from '../support/alerts.js';
import { eventually, freePort, sendUdp, serve } from '../support/processes.js';
import { mailServer } from '../support/servers.js';
import { WWNO } from '../support/station.js';

const address = '127.0.0.1';

t.test(
  'what waits for a wrong mail server outlasts a kill, and is sent once when the setting is corrected',
  async (t) => {
    const [feed, wrong, right] = [await freePort(), await freePort(), await freePort()];
    const [subjects, bodies, greetings] = [[], [], new Set()];
    await mailServer(t, right, (text, session) => {
      subjects.push(/^Subject: (.*)/m.exec(text)[1]);
      bodies.push(text.replaceAll('=\r\n', ''));
      greetings.add(session.hostNameAppearsAs);
    });
    const settings = (port) => ({
      ...WWNO,
      receiver: { tuner: { type: 'none' } },
      sources: [{ type: 'prss-udp', address, port: feed }],
      policy: { events: { TOR: 'hold', FFW: 'hold', EVI: 'hold' } },
      monitor: {
        email: {
          address,
          port,
          security: 'none',
          heloName: 'tx.example.org',
          from: 'a@example.org',
          to: 'b@example.org',
        },
      },
    });
    const hold = async (station, code, event) => {
      const { count } = (await station.status()).held;
      await sendUdp(feed, cap({ sent: Date.now(), code, event }));
      await station.when(({ held }) => held.count > count);
    };
    // A subject has the 64-character headline, so these events have names that fit it at any hour of the day.
    const held = () => subjects.flatMap((subject) => /Held for approval: (\w+)/.exec(subject)?.[1] ?? []);

    const first = await serve(t, settings(wrong));
    await hold(first, 'TOR', 'Tornado Warning');
    await first.stop('SIGKILL');
    const second = await serve(t, settings(wrong), { folder: first.folder });
    await hold(second, 'FFW', 'Flash Flood Warning');
    await second.api('PUT /config', settings(right));
    await eventually(() => held().length >= 2);
    await hold(second, 'EVI', 'Evacuation Immediate');
    await eventually(() => held().length >= 3);
    t.same([held(), [...greetings]], [['Tornado', 'Flash', 'Evacuation'], ['tx.example.org']]);
    t.match(
      bodies.find((text) => text.includes('Held')),
      /If nobody does, it goes on air at \d+:\d\d [AP]M\.[^]*\n\d{4}-\S+ [\d:]+ C[SD]T\r\n/,
    );
  },
);

t.test('each destination keeps its own place as the list changes', async (t) => {
  const database = new Database(IN_MEMORY, { set: () => undefined, clear: () => undefined });
  const reopen = () => new Journal(new Store(database));
  const [a, b, c, d] = [...'abcd'].map((address) => ({ kind: 'webhook', address }));
  const next = (to) => reopen().queueOf(to).first()?.notice.id;
  const journal = reopen();
  journal.address([a, b]);
  for (const id of ['one', 'two']) journal.add({ id });
  journal.queueOf(b).first().done();
  t.equal(journal.address([b, c, d]), 0);
  t.same([b, c, d].map(next), ['two', 'one', undefined], 'one stays, one is corrected and one is new');
  t.equal(journal.address([b]), 2, 'what is given up is counted');
  for (let id = 0; id <= MAX_WAITING_NOTICES; id++) journal.add({ id });
  t.equal(next(b), 1, 'the oldest give way');
});
