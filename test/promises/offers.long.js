/** Each `.txt` file here lists what a release offered to other programs, and today's build must offer all of it. */
import { readdirSync, readFileSync } from 'node:fs';
import t from 'tap';
import { MAIN, needs, sleep } from '../support/processes.js';
import { survey } from './survey.js';

/** Changed on purpose, and listed under "Upgrading" in docs/installing.md. */
const NEW_DEFAULTS = /^station setting air\.(radioText|repeatDelaySeconds|repeatLimit) defaults to/;
/** It is still 0, but the schema no longer says so: an external encoder is told only a type that has been set. */
const UNSTATED_DEFAULT = 'station setting rds.pty defaults to 0';

const promised = readdirSync(new URL('.', import.meta.url))
  .filter((name) => name.endsWith('.txt'))
  .flatMap((name) =>
    readFileSync(new URL(name, import.meta.url), 'utf8')
      .trim()
      .split('\n'),
  )
  .filter((line) => !NEW_DEFAULTS.test(line) && line !== UNSTATED_DEFAULT);

/** A bound may be widened. */
function isKept(promise, offers) {
  if (offers.has(promise)) return true;
  const [, start, side, bound] = /^(.* has (min|max)\w+ )(\S+)$/.exec(promise) ?? [];
  if (!start) return false;
  const today = [...offers].filter((line) => line.startsWith(start)).map((line) => Number(line.slice(start.length)));
  return today.length === 0 || today.some((value) => (side === 'min' ? value < bound : value > bound));
}

t.test(
  'every command, flag, route, field, setting, topic, metric and SNMP object is still there',
  needs('mosquitto', 'openssl', 'snmpwalk'),
  async (t) => {
    t.ok(promised.length > 2000);
    const look = await survey(t, MAIN);
    let broken = promised;
    for (let tries = 0; tries < 40 && broken.length > 0; tries++) {
      if (tries > 0) await sleep(3000);
      const offers = new Set(await look());
      broken = broken.filter((promise) => !isKept(promise, offers));
    }
    t.same(broken, []);
  },
);
