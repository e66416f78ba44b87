/** Every light that says "all is well": what must be true for it, and each way in which it is made false. */
import t from 'tap';
import { parseConfig } from '#server/config/load.js';
import { VirtualClock } from '#server/core/time/clock.js';
import { FrontPanel } from '#server/gpio/front-panel.js';
import { diagnose } from '#server/health/diagnostics.js';
import { chainOf } from '#server/health/signal-chain.js';
import { READINGS } from '#server/notices/readings.js';
import { cap, T0 } from '../support/alerts.js';
import { freePort, sendUdp, serve } from '../support/processes.js';
import { TestStation, WWNO } from '../support/station.js';

const config = parseConfig(WWNO);

/** A station with a working feed, an alert going out, and a receiver that has heard it off air. */
const well = () => ({
  nowMs: T0,
  station: { name: 'WWNO', configured: true },
  faults: [],
  sources: [{ name: 'nws', type: 'nws', light: 'green', detail: 'Polled' }],
  monitors: [],
  air: { flowing: true, outputs: [{ name: 'DAC', light: 'green', detail: 'Playing' }] },
  onAir: { id: 1, name: 'Tornado Warning', headline: 'Tornado Warning', proof: 'verified', fraction: 0.5 },
  last: { name: 'Tornado Warning', proof: 'verified' },
  held: { items: [], count: 0 },
  active: { items: [], count: 1 },
  eas: { pending: [] },
  receiver: {
    tuner: 'rtl-sdr',
    measurement: { carrier: true, blockErrorPercent: 0, injectionPercent: config.receiver.injectionPercent },
    station: { pi: 'A920' },
    beacon: true,
  },
});

function litIn(status) {
  const panel = new FrontPanel({
    clock: new VirtualClock(T0),
    settings: () => config.panel,
    status: () => status,
    easIsPending: () => false,
    surroundings: () => ({ zone: { name: 'UTC' }, addresses: [], port: 80 }),
  });
  const { lamps, relays, screen } = panel;
  const lights = [
    ...chainOf(status, ['022071']).map(({ part, light }) => [`${part} link`, light === 'green']),
    ['service lamp', lamps.service === 'green'],
    ['alert lamp', lamps.alert],
    ['verified lamp', lamps.verified],
    ['no fault lamp', !lamps.fault],
    ['alert relay', relays.alert],
    ['healthy relay', relays.healthy],
    ['ON AIR screen', screen.lines[0].startsWith('ON AIR')],
    ...READINGS.filter(({ name }) => /flowing|on_air|verified|heard|good/.test(name)).map(({ name, read }) => [
      name,
      Boolean(read(status)),
    ]),
    ...diagnose(status, config, ['022071']).map(({ title, result }) => [title, result === 'pass']),
  ];
  return lights.flatMap(([name, lit]) => (lit ? name : []));
}

const fault = (id, part) => (status) => status.faults.push({ id, part, severity: 'fault', summary: id });
const OF_ANY_FAULT = ['no fault lamp', 'healthy relay'];
const OF_THE_ALERT = ['alert lamp', 'ON AIR screen', 'alert_on_air'];
const OF_THE_PROOF = ['verified lamp', 'last_alert_verified', 'Was the last alert heard?'];
const OF_THE_BEACON = ['transmitter link', 'verified lamp', 'beacon_heard', 'Is the alerting beacon on air?'];

/** Each mishap, and exactly the lights that it must put out. */
const MISHAPS = {
  'a feed has failed': [
    (status) => (status.sources[0].light = 'red'),
    ['sources link', 'service lamp', 'sources_good', 'Does data arrive from nws?'],
  ],
  'an alert waits for approval': [(status) => (status.held.count = 1), ['decision link']],
  'the clock is not set': [fault('clock', 'system'), [...OF_ANY_FAULT, 'decision link', 'Is the clock right?']],
  'the clock was set by hand': [({ station }) => (station.replaying = true), ['decision link', 'Is the clock right?']],
  'the disk takes no writes': [
    fault('store', 'system'),
    [...OF_ANY_FAULT, 'decision link', 'Are decisions being stored?'],
  ],
  'the configuration file is wrong': [
    fault('configuration', 'system'),
    [...OF_ANY_FAULT, 'Are the right counties set?'],
  ],
  'no group leaves': [
    ({ air }) => ([air.flowing, air.outputs[0].light] = [false, 'red']),
    [
      ...OF_THE_ALERT,
      'encoder link',
      'healthy relay',
      'flowing',
      'Is the encoder sending?',
      'Does the output work (DAC)?',
    ],
  ],
  'EAS is on and RDS reaches no transmitter': [
    ({ station }) => (station.audioOnly = true),
    [...OF_THE_ALERT, 'encoder link', 'healthy relay'],
  ],
  'the alert is a sample': [({ onAir }) => (onAir.sample = true), ['alert relay']],
  'the alert was sent and is not verified': [({ onAir, last }) => (onAir.proof = last.proof = 'sent'), OF_THE_PROOF],
  'it was verified only on the bench': [({ onAir, last }) => (onAir.bench = last.bench = true), OF_THE_PROOF],
  'the beacon is not heard': [({ receiver }) => (receiver.beacon = false), OF_THE_BEACON],
  'blocks are lost': [({ receiver }) => (receiver.measurement.blockErrorPercent = 20), ['receiver link']],
  'the tuner has stopped': [
    ({ receiver }) => Object.assign(receiver, { measurement: undefined, beacon: false, station: {} }),
    [
      ...OF_THE_BEACON,
      'receiver link',
      'Is the receiver working?',
      'Is there a carrier?',
      'Is RDS on air?',
      'Is the injection right?',
    ],
  ],
};

const all = litIn(well());
for (const [name, [befall, out]] of Object.entries(MISHAPS)) {
  t.test(name, async (t) => {
    const status = well();
    befall(status);
    const lit = litIn(status);
    t.strictSame(all.filter((light) => !lit.includes(light)).sort(), [...out].sort());
  });
}

t.test('no light is beyond being put out', async (t) => {
  t.strictSame(
    new Set(
      Object.values(MISHAPS)
        .flatMap(([, out]) => out)
        .sort(),
    ),
    new Set([...all].sort()),
  );
});

t.test('`serve` with EAS on and no RDS output says that no text can air', async (t) => {
  const station = await serve(t, { ...WWNO, eas: { enabled: true, device: "file:'/dev/null',raw" } });
  await station.when(({ air }) => air?.flowing);
  const { chain } = await station.status();
  t.match(
    chain.find(({ part }) => part === 'encoder'),
    { light: 'red', summary: /^No text can air/ },
  );
  t.equal((await station.api('GET /panel')).relays.healthy, false);
});

t.test('a cancelled alert says so in its row and its CSV', async (t) => {
  const port = await freePort();
  const station = await serve(t, { ...WWNO, sources: [{ type: 'prss-udp', address: '127.0.0.1', port }] });
  await sendUdp(port, cap({ sent: Date.now() }));
  const { onAir } = await station.when(({ onAir }) => onAir?.phase);
  const said = async () => [
    (await station.api('GET /alerts'))[0].cancelled,
    /,(\w+)\s*$/.exec(await (await station.request('GET /api/alerts.csv')).text())[1],
  ];
  t.same(await said(), [false, 'active']);
  await station.api(`POST /bulletins/${onAir.id}/cancel`, {});
  t.same(await said(), [true, 'cancelled']);
});

t.test('what goes to an external encoder that does not answer is not said to be on air', async (t) => {
  const station = new TestStation({ outputs: [{ type: 'encoder', transport: 'udp', address: '127.0.0.1', port: 9 }] });
  station.station.faults.set('output:External encoder', { part: 'encoder', summary: 'It does not answer', advice: '' });
  station.send(cap());
  station.run(5);
  t.match(station.log.at(-1).text, /sent to an encoder that does not confirm it as message 1/);
});
