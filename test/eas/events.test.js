/** Which changes to an event sound, and for whom. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { cap, minutes, nwsFeature, shared, T0, vtec } from '../support/alerts.js';
import {
  broadcast,
  concat,
  decode,
  EasStation,
  floats,
  HEARD,
  MONITOR,
  NO_SPEECH,
  resource,
  secondsOf,
  thrice,
  tone,
  VOICE_HZ,
  wav,
} from '../support/eas.js';
import { capstan, eventually, requires, write } from '../support/processes.js';
import { tempFolder, wakings, WWNO } from '../support/station.js';

requires(t, 'aplay');

const voiced = (seconds, options) => cap({ resource: resource(wav(tone(seconds, VOICE_HZ))), ...options });
const followUp = (count, options) =>
  cap({
    type: 'Update',
    code: 'SVS',
    vtec: vtec('CON'),
    sent: T0 + minutes(count),
    expires: T0 + minutes(45),
    ...options,
  });
const headersIn = (audio) => decode(audio).filter((line) => line !== 'NNNN');
const sounded = (station) => headersIn(station.deck.audio).map((header) => header.slice(9, header.indexOf('+')));
const listener = (t, settings) => new EasStation(t, { ...settings, eas: { ...NO_SPEECH, monitors: [MONITOR] } });

async function sound(station, ...documents) {
  for (const document of documents) {
    station.send(document);
    await station.idle();
    station.run(20);
  }
  return sounded(station);
}

function rendered(config, files, more = []) {
  const folder = tempFolder();
  const paths = files.map(([content, second], i) => `${write(folder, `${i}.alert`, content)}@${second}`);
  capstan([
    'render',
    ...paths,
    '--config',
    write(folder, 'c.json', config),
    '--now',
    'sent',
    '--eas',
    join(folder, 'eas.wav'),
    ...more,
  ]);
  return headersIn(floats(readFileSync(join(folder, 'eas.wav')).subarray(44)));
}

t.test('an emergency sounds again as the warning, an added county sounds alone, and an extension sounds', async (t) => {
  const emergency = { parameters: { tornadoDamageThreat: 'CATASTROPHIC' } };
  const both = { ...emergency, codes: ['022071', '022051'] };
  t.same(
    await sound(
      new EasStation(t, { eas: NO_SPEECH }),
      cap({ vtec: vtec('NEW') }),
      followUp(0.5, emergency),
      followUp(1, emergency),
      followUp(2, { ...both, code: 'TOR', vtec: vtec('EXA') }),
      followUp(3, { ...both, code: 'TOR', vtec: vtec('EXT', { end: '261220T1945Z' }), expires: T0 + minutes(75) }),
      followUp(4, { type: 'Cancel', vtec: vtec('CAN') }),
    ),
    ['TOR-022071', 'TOR-022071', 'TOR-022051', 'TOR-022071-022051'],
  );
});

t.test('a warning sent as one message a county is one activation, live and rendered', async (t) => {
  const codes = ['022071', '022051', '022087'];
  const hurricane = {
    event: 'Hurricane Warning',
    eventCode: { SAME: ['HUW'] },
    parameters: { VTEC: ['/O.NEW.KLIX.HU.W.1005.261220T1830Z-000000T0000Z/'] },
  };
  const features = codes.map((code) => nwsFeature({ ...hurricane, codes: [code] }));
  const settings = { coverage: { sameCodes: codes }, eas: NO_SPEECH };
  const station = new EasStation(t, settings);
  await sound(station, JSON.stringify({ features }));
  t.same(sounded(station), [`HUW-${codes.join('-')}`]);
  t.same(rendered({ ...WWNO, ...settings }, [[{ features }, 0]]), headersIn(station.deck.audio));

  const trickle = new EasStation(t, settings);
  await trickle.holdAfter(1, () => trickle.send(voiced(5, { code: 'SVR' })));
  for (const feature of features) trickle.send(JSON.stringify(feature));
  await trickle.release();
  t.same(sounded(trickle).slice(1), sounded(station), 'and so it is if they come one by one while it waits');
});

t.test('the real watch sounds for every county that it names', shared.needed, async (t) => {
  const { features } = JSON.parse(shared.read('cap/nws-json-tornado-watch-2022-chain-collection.json'));
  const firstSent = features.map(({ properties }) => properties.sent).sort()[0];
  const first = features.filter(({ properties }) => properties.sent === firstSent);
  const codes = [...new Set(first.flatMap(({ properties }) => properties.geocode.SAME))];
  const station = new EasStation(
    t,
    { coverage: { sameCodes: codes }, eas: NO_SPEECH },
    { startMs: Date.parse(firstSent) },
  );
  await sound(station, JSON.stringify({ features: first }));
  t.same(sounded(station).join().match(/\d{6}/g).sort(), codes.sort());
});

t.test('more counties of the station’s own than a header holds take a second header', async (t) => {
  const codes = Array.from({ length: 40 }, (_, i) => `028${String(2 * i + 1).padStart(3, '0')}`);
  const headers = await sound(new EasStation(t, { coverage: { sameCodes: codes }, eas: NO_SPEECH }), cap({ codes }));
  t.same(
    headers,
    [codes.slice(0, 31), codes.slice(31)].map((some) => `TOR-${some.join('-')}`),
  );
});

t.test('a warning that waits behind another activation still goes as itself after its follow-up', async (t) => {
  const station = new EasStation(t, { eas: NO_SPEECH });
  await station.holdAfter(1, () => station.send(voiced(5, { code: 'SVR' })));
  station.send(cap({ vtec: vtec('NEW'), codes: ['022071', '022051'] }));
  station.send(followUp(1));
  station.send(followUp(1, { type: 'Cancel', vtec: vtec('CAN'), codes: ['022051'] }));
  await station.release();
  t.same(sounded(station), ['SVR-022071', 'TOR-022071'], 'and without the county that was cancelled meanwhile');
});

t.test('`render --eas` plays by danger and leaves out what ended while it waited', async (t) => {
  const files = [
    [voiced(60, { code: 'TOA' }), 0],
    ...['FLW', 'SVR', 'FFW', 'TOR'].map((code, i) => [cap({ id: code, code }), 5 + i]),
    [cap({ type: 'Cancel', references: ['FFW'], infos: [], sent: T0 + 30_000 }), 30],
  ];
  const headers = rendered({ ...WWNO, eas: NO_SPEECH }, files, ['--seconds', '40']);
  t.same(
    headers.map((header) => header.slice(9, 12)),
    ['TOA', 'TOR', 'SVR', 'FLW'],
  );
});

t.test(
  'a station can have thunderstorm audio only from a given threat, and gets it when the storm grows',
  async (t) => {
    const storm = { hazard: 'SV.W' };
    const graded = (count, threat) =>
      followUp(count, { vtec: vtec('CON', storm), parameters: { thunderstormDamageThreat: threat } });
    for (const [thunderstormThreat, expected] of [
      ['any', [1, 1, 1, 2]],
      ['considerable', [0, 1, 1, 2]],
      ['destructive', [0, 0, 0, 1]],
    ]) {
      const station = new EasStation(t, { eas: { ...NO_SPEECH, thunderstormThreat } });
      const counts = [];
      for (const document of [
        cap({ code: 'SVR', vtec: vtec('NEW', storm) }),
        graded(1, 'CONSIDERABLE'),
        graded(2, 'CONSIDERABLE'),
        graded(3, 'DESTRUCTIVE'),
      ])
        counts.push((await sound(station, document)).length);
      t.same(counts, expected, thunderstormThreat);
    }
  },
);

t.test('CAP that comes after its header replaces the text, and neither wakes nor sounds', async (t) => {
  const station = listener(t);
  station.hear(broadcast(HEARD.replace('WXR-TOR', 'CIV-EVI')));
  await station.idle();
  station.run(30);
  await sound(
    station,
    cap({
      sender: 'ema@county.example',
      code: 'EVI',
      response: 'Evacuate',
      sent: T0 + 20_000,
      description: 'Leave by Highway 90.',
    }),
  );
  station.run(40);
  t.match(station.alerts.at(-1), { messageId: 1, messageType: 'update', text: /Highway 90\.$/ });
  t.same([sounded(station), wakings(station)], [['EVI-022071'], { '022071': 1 }]);
});

t.test('a header stamped a minute after its CAP is the same alert, and ends with it', async (t) => {
  for (const headerFirst of [false, true]) {
    const station = listener(t);
    const steps = [
      () => station.send(cap({ vtec: vtec('NEW') })),
      () => station.hear(broadcast(HEARD.replace('1830', '1831'))),
    ];
    for (const step of headerFirst ? steps.reverse() : steps) await (step(), station.idle());
    station.run(30);
    await sound(station, followUp(2, { type: 'Cancel', vtec: vtec('CAN') }));
    t.same([sounded(station), station.bulletins.map(({ state }) => state)], [['TOR-022071'], ['cancelled']]);
  }
});

t.test('one header never joins two warnings of its minute', async (t) => {
  for (const cancelled of ['0001', '0002']) {
    const station = listener(t);
    station.hear(broadcast(HEARD));
    for (const number of ['0001', '0002'])
      station.send(cap({ vtec: vtec('NEW', { number }), description: `Storm ${number}.` }));
    await sound(station, followUp(2, { type: 'Cancel', vtec: vtec('CAN', { number: cancelled }) }));
    const active = station.bulletins.filter(({ state }) => state === 'active');
    t.same(
      active.map(({ text }) => text.slice(-5, -1)),
      [cancelled === '0001' ? '0002' : '0001'],
    );
  }
});

const LIVE = 'ZCZC-PEP-EAN-000000+0045-3541830-WWL/AM  -';

t.test('the live national message airs whole, although its text came first by CAP', async (t) => {
  for (const stillPlaying of [false, true]) {
    const station = listener(t);
    const send = () =>
      station.send(
        cap({ code: 'EAN', codes: ['000000'], sender: 'fema@example.org', parameters: { 'EAS-ORG': 'PEP' } }),
      );
    await (stillPlaying ? station.holdAfter(1, send) : (send(), station.idle()));
    station.hear(concat(thrice(LIVE), tone(20, VOICE_HZ), thrice('NNNN')));
    await station.release();
    station.hear(concat(thrice(LIVE.replace('WWL/AM  ', 'WRNO/FM ')), tone(5, VOICE_HZ), thrice('NNNN')));
    await station.idle();
    t.same(
      [secondsOf(station.deck.audio, VOICE_HZ), station.bulletins.length, station.activations.at(-1).state],
      [20, 1, 'sent'],
    );
  }
});

t.test('settings that are saved during a live national message do not cut it', async (t) => {
  const station = listener(t);
  station.hear(concat(thrice(LIVE), tone(5, VOICE_HZ)));
  await eventually(() => station.deck.seconds > 16);
  station.configure({ capWaitSeconds: 3, monitors: [{ ...MONITOR, silenceSeconds: 99 }] });
  station.hear(concat(tone(10, VOICE_HZ), thrice('NNNN')));
  await station.idle();
  t.equal(secondsOf(station.deck.audio, VOICE_HZ), 15);
  station.run(2);
  t.equal(station.eas.monitors[0].silenceSeconds, 99, 'and they apply once it is over');
});

t.test('an activation that a jump of the clock took away sounds when its warning returns', async (t) => {
  const station = new EasStation(t, { eas: NO_SPEECH });
  await station.holdAfter(1, () => station.send(voiced(5, { code: 'SVR' })));
  station.send(cap());
  for (const utcMs of [T0 + minutes(60), T0 + minutes(1)]) {
    station.clock.set(utcMs);
    station.run(2);
  }
  await station.release();
  t.same(sounded(station), ['SVR-022071', 'TOR-022071']);
});

t.test('a header that is heard beside another warning’s follow-up is a new warning', async (t) => {
  for (const action of ['CON', 'EXP']) {
    const station = listener(t);
    await sound(
      station,
      cap({ vtec: vtec('NEW'), sent: T0 - minutes(20), expires: T0 + minutes(45) }),
      followUp(0, { code: 'TOR', vtec: vtec(action) }),
    );
    station.hear(broadcast(HEARD));
    await station.idle();
    station.run(90);
    t.same([sounded(station).length, wakings(station)], [2, { '022071': 2 }]);
  }
});

t.test('an operator’s cancel of a header holds for its CAP', async (t) => {
  const station = listener(t);
  station.hear(broadcast(HEARD));
  await station.idle();
  station.run(30);
  station.station.act(1, 'cancel', 'engineer');
  await sound(station, cap({ vtec: vtec('NEW'), sent: T0 + 15_000 }));
  t.same([sounded(station).length, station.bulletins.map(({ state }) => state)], [1, ['cancelled']]);
});

t.test(
  'an order sounds again when its code, start or area changes, and a second order with its header sounds',
  async (t) => {
    const order = (options) =>
      cap({ sender: 'ema@county.example', code: 'CEM', expires: T0 + minutes(300), circle: '30,-90 1', ...options });
    const update = { type: 'Update', references: ['a'], sent: T0 + minutes(1) };
    for (const [first, second, count] of [
      [{}, { ...update, code: 'FRW' }, 2],
      [{ effective: T0 + minutes(200) }, update, 2],
      [{}, { ...update, circle: '30,-90 10' }, 2],
      [{}, { ...update, description: 'Other words.' }, 1],
      [{}, { description: 'Another order.' }, 2],
    ])
      t.equal(
        (await sound(new EasStation(t, { eas: NO_SPEECH }), order({ id: 'a', ...first }), order(second))).length,
        count,
      );
  },
);
