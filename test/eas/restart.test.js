/** An activation that waits keeps its own audio over a restart. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { cap, minutes, T0 } from '../support/alerts.js';
import {
  broadcast,
  concat,
  decode,
  EasStation,
  HEARD,
  MONITOR,
  NO_SPEECH,
  RELAYED,
  resource,
  secondsOf,
  thrice,
  tone,
  VOICE_HZ,
  wav,
  webServer,
} from '../support/eas.js';
import { eventually, requires } from '../support/processes.js';
import { tempFolder } from '../support/station.js';

requires(t, 'aplay');

/** Runs `before` on a station whose device is missing, and gives the station that follows it, once that has played. */
async function restarted(t, before, { crash = false, ...settings } = {}) {
  const folder = tempFolder();
  const options = { databasePath: join(folder, 'capstan.db'), audioFolder: join(folder, 'activations') };
  const eas = { ...NO_SPEECH, monitors: [MONITOR], audio: { allowPrivateNetworks: true } };
  const first = new EasStation(t, { ...settings, eas: { ...eas, device: 'no-such-device' } }, options);
  await before(first);
  if (!crash) {
    await first.eas.close();
    first.station.close();
  }
  const second = new EasStation(t, { ...settings, eas }, { ...options, startMs: T0 + minutes(2) });
  await eventually(() => (second.skip(1000), second.states.every((state) => state.endsWith('sent'))));
  await second.idle();
  t.strictSame(
    readdirSync(options.audioFolder).filter((name) => !name.endsWith('.wav')),
    [],
    'only the record stays',
  );
  return second;
}

t.test('embedded audio, also of those too far back to have been made', async (t) => {
  const codes = ['TOR', 'SVR', 'FFW', 'EVI', 'TOA'];
  const station = await restarted(t, (first) =>
    codes.forEach((code, i) => first.send(cap({ code, resource: resource(wav(tone(2, 300 + 100 * i))) }))),
  );
  t.strictSame(
    codes.map((_, i) => secondsOf(station.deck.audio, 300 + 100 * i)),
    [2, 2, 2, 2, 2],
  );
});

t.test('linked audio that its server no longer has', async (t) => {
  let requests = 0;
  const url = await webServer(t, (_, response) =>
    requests++ ? response.writeHead(404).end() : response.end(wav(tone(3, VOICE_HZ))),
  );
  const station = await restarted(t, (first) => (first.send(cap({ resource: resource(url) })), first.idle()));
  t.equal(secondsOf(station.deck.audio, VOICE_HZ), 3);
});

t.test('a message recorded off air, also while its header waits for a CAP twin', async (t) => {
  for (const sources of [[], [{ type: 'http', token: 'a-token-that-is-long-enough' }]]) {
    const audio = sources.length > 0 ? concat(thrice(HEARD), tone(4.5, VOICE_HZ)) : broadcast(HEARD);
    const station = await restarted(t, (first) => first.hear(audio), { sources });
    t.strictSame(decode(station.deck.audio), [RELAYED, 'NNNN']);
    t.ok(secondsOf(station.deck.audio, VOICE_HZ) >= 3);
  }
});

t.test('what had been recorded when the station crashed', async (t) => {
  const audio = concat(thrice(HEARD), tone(15, VOICE_HZ));
  const station = await restarted(t, (first) => first.hear(audio), { crash: true });
  t.equal(secondsOf(station.deck.audio, VOICE_HZ), 10);
});

t.test('with a feed to ask, what waited is held until the feed can have told of a cancellation', async (t) => {
  const options = { databasePath: join(tempFolder(), 'capstan.db') };
  const sources = [{ type: 'nws', url: 'http://127.0.0.1:1' }];
  const first = new EasStation(t, { sources, eas: { ...NO_SPEECH, device: 'no-such-device' } }, options);
  first.send(cap({ id: 'warning' }));
  await first.eas.close();
  first.station.close();
  const second = new EasStation(t, { sources, eas: NO_SPEECH }, { ...options, startMs: T0 + minutes(2) });
  await eventually(() => second.states.every((state) => state.endsWith('queued')));
  second.skip(5000);
  t.equal(second.eas.encoder.playout.keyed, undefined);
  second.send(cap({ type: 'Cancel', references: ['warning'], sent: T0 + minutes(1) }));
  second.skip(20_000);
  await second.idle();
  t.match(second.states, [/dropped$/]);
});
