/** Trials on the virtual clock, with a receiver that the trial can deafen. */
import assert from 'node:assert/strict';
import { VirtualStation } from '#server/app/virtual-station.js';
import { transmissionsOf } from '#server/core/bulletin.js';
import { parseConfig } from '#server/core/config/load.js';
import { readClockTime } from '#server/protocol/rds/clock-time.js';
import { bodyOf } from '#server/protocol/rds/group.js';
import { Records } from '#server/store/records.js';
import { T0, words } from '../test/support/alerts.js';
import { WWNO } from '../test/support/station.js';
import { Ledger } from './ledger.js';

const HOUR_MS = 3_600_000;
const CLEAN = { carrier: true, clippedPercent: 0, blockErrorPercent: 0, injectionPercent: 4 };

function site(startMs, options) {
  const [ledger, ended] = [new Ledger(), new Set()];
  const onLog = ({ text, bulletinId }) => /expired/.test(text) && ended.add(bulletinId);
  const virtual = new VirtualStation(parseConfig({ ...WWNO, receiver: { tuner: { type: 'rtl-tcp' } } }), startMs, {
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
    run(seconds, done = () => false) {
      for (const endMs = virtual.elapsedMs + seconds * 1000; virtual.elapsedMs < endMs && !done();) {
        const group = virtual.next();
        const received = site.deaf && group[1] >> 11 === 18 ? [group[0], null, null, null] : group;
        if (group[1] >> 11 === 8) site.clockTimes.push(readClockTime(bodyOf(group)));
        ledger.hear(group, received);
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
