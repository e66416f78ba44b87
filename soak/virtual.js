/** Trials on the virtual clock, with a receiver that the trial can deafen. */
import assert from 'node:assert/strict';
import { VirtualStation } from '#server/app/render/virtual-station.js';
import { isBench } from '#server/config/derived.js';
import { parseConfig } from '#server/config/load.js';
import { transmissionsOf } from '#server/core/alert/bulletin.js';
import { readDocument } from '#server/protocol/cap/document.js';
import { readClockTime } from '#server/protocol/rds/clock-time.js';
import { bodyOf } from '#server/protocol/rds/group.js';
import { Records } from '#server/store/records.js';
import { T0, words } from '../test/support/alerts.js';
import { WWNO } from '../test/support/station.js';
import { Ledger } from './ledger.js';

const HOUR_MS = 3_600_000;
const CLEAN = { carrier: true, clippedPercent: 0, blockErrorPercent: 0, injectionPercent: 4 };

const LIVE = { ...WWNO, outputs: [{ type: 'dac', device: 'hw:CARD=dac' }], receiver: { tuner: { type: 'rtl-tcp' } } };
/** Settings that an engineer may change while alerts air. None of them is a reason to lose one. */
const CHANGES = [
  {},
  { air: { radioText: 'while-sending' } },
  { air: { repeatLimit: 1, repeatDelaySeconds: 30 } },
  { rds: { radioText: 'Jazz all night', ps: 'JAZZ' } },
  { coverage: { sameCodes: ['022071', '022051', '022087'] } },
  { station: { ...WWNO.station, timeZone: 'America/New_York' } },
];

/** Only the groups that could reach a transmitter go into the ledger. */
function site(startMs, { settings = LIVE, ledger = new Ledger(), ...options } = {}) {
  const ended = new Set();
  const onLog = ({ text, bulletinId }) => /expired/.test(text) && ended.add(bulletinId);
  const virtual = new VirtualStation(parseConfig(settings), startMs, {
    onLog,
    ...options,
  });
  const { station, clock } = virtual;
  const site = {
    station,
    clock,
    deaf: false,
    clockTimes: [],
    send: (options) => virtual.deliver(Buffer.from(ledger.issue(options?.sent ?? clock.now(), options))),
    sendSample() {
      const origin = { name: 'bench file', signatures: 'log', bench: 'sample' };
      void station.intake.deliver(readDocument(Buffer.from(ledger.sample(clock.now()))), origin);
    },
    configure: (changed) => station.configure(parseConfig(changed)),
    run(seconds, done = () => false) {
      for (const endMs = virtual.elapsedMs + seconds * 1000; virtual.elapsedMs < endMs && !done();) {
        const group = virtual.next();
        const received = site.deaf && group[1] >> 11 === 18 ? [group[0], null, null, null] : group;
        if (group[1] >> 11 === 8) site.clockTimes.push(readClockTime(bodyOf(group)));
        if (!isBench(station.config)) ledger.hear(group, received, clock.now());
        station.verifier.hear({ type: 'measurement', measurement: CLEAN });
        station.verifier.hear({ type: 'groups', groups: [{ group: received, endMs: clock.monotonicMs() }] });
      }
    },
    close: () =>
      ledger.close(new Records(station.store.database).messages({ limit: 1e6 }), (row) => ended.has(row.bulletinId)),
  };
  return site;
}

export const TRIALS = {
  'overflow: far more at once than can air'({ short }) {
    const { send, run, close } = site(T0);
    for (let i = 0; i < (short ? 40 : 1000); i++)
      send({
        expires: T0 + (short ? 5 : 45) * 60_000,
        code: ['TOR', 'SVR', 'FLW', 'SVR', 'TOA'][i % 5],
        description: `${i}: ${words(900)}`,
      });
    run(short ? 330 : 2760);
    return close();
  },

  /** The clock is moved on between alerts. A twentieth of them go unheard by the station's own receiver. */
  'a year: both clock changes, New Year, the wrap of the message ID'({ short, random }) {
    const count = short ? 60 : 4400;
    const startMs = Date.UTC(2026, 11, 1);
    const one = site(startMs);
    for (let i = 0; i < count; i++) {
      one.clock.set(startMs + (i * 365 * 24 * HOUR_MS) / count + Math.floor(random() * 60_000));
      one.run(8);
      one.deaf = random() < 0.05;
      one.send();
      one.run(1);
      one.run(120, () => one.station.manager.bulletins.open.every((bulletin) => transmissionsOf(bulletin) > 0));
      one.run(1);
    }
    // Daylight time in 2027 runs from 14 March to 7 November.
    const offsetAt = (utcMs) => (utcMs >= Date.UTC(2027, 2, 14, 8) && utcMs < Date.UTC(2027, 10, 7, 7) ? -300 : -360);
    assert.ok(one.clockTimes.length > count / 4);
    assert.deepEqual(
      one.clockTimes.filter(({ utcMs, offsetMinutes }) => offsetMinutes !== offsetAt(utcMs)),
      [],
    );
    return one.close();
  },

  'the clock stepped both ways during alerts'({ short, random }) {
    const { clock, send, run, close } = site(T0);
    for (let i = 0; i < (short ? 6 : 100); i++) {
      send();
      run(1 + random() * 25);
      clock.set(clock.now() + (i % 2 ? 1 : -1) * Math.floor(random() * 2 * HOUR_MS));
      run(40);
    }
    run(600);
    return close();
  },

  'the clock stepped past an expiry and back'({ short, random }) {
    const { station, clock, send, run, close } = site(T0);
    for (let i = 0; i < (short ? 4 : 60); i++) {
      send({ expires: clock.now() + 5 * 60_000 });
      run(random() * 20);
      const stepMs = Math.floor((1 + random() * 48) * HOUR_MS);
      clock.set(clock.now() + stepMs);
      run(2 + random() * 60);
      assert.equal(station.manager.bulletins.open.length, 0);
      clock.set(clock.now() - stepMs);
      run(2);
      assert.equal(station.manager.bulletins.open.length, 1);
      run(310);
    }
    return close();
  },

  'the configuration changed at random moments, from bench to live among them'({ short, random }) {
    const { clock, send, sendSample, configure, run, close } = site(T0, { settings: WWNO });
    const change = () => CHANGES[Math.floor(random() * CHANGES.length)];
    for (let i = 0; i < (short ? 4 : 100); i++) {
      configure({ ...WWNO, ...change() });
      const steps = [() => send({ expires: clock.now() + 6 * 60_000 }), sendSample];
      for (const step of random() < 0.5 ? steps : steps.reverse()) {
        step();
        run(random() < 0.2 ? 0 : random() * 40);
      }
      for (let changes = 0; changes < 4; changes++) {
        configure({ ...LIVE, ...change() });
        run(random() * 40);
      }
      run(360);
    }
    return close();
  },

  'a boot in 1970'() {
    const { station, clock, send, run, close } = site(0, { trustClock: false });
    send({ sent: T0 });
    run(60);
    assert.ok(station.faults.has('clock'));
    clock.set(T0 + 60_000);
    send();
    run(120);
    assert.ok(!station.faults.has('clock'));
    return close();
  },
};
