/** A fleet is never upgraded all at once. */
import t from 'tap';
import { vtec } from '../support/alerts.js';
import { eventually, MAIN, requires } from '../support/processes.js';
import { needsRelease, RELEASE, releasedMain } from '../support/released.js';
import { network } from './survey.js';

requires(t, 'mosquitto', 'openssl');

t.jobs = 2;
for (const older of ['station', 'head-end'])
  t.test(`a ${older} of ${RELEASE.version} works with today’s partner`, needsRelease, async (t) => {
    const [stationMain, headendMain] = older === 'station' ? [releasedMain(), MAIN] : [MAIN, releasedMain()];
    const { headend, station, fleet, issue } = await network(t, { stationMain, headendMain });
    t.equal((await station.status()).station.version === RELEASE.version, older === 'station');
    t.match(fleet, { stations: [{ name: 'WWNO', light: 'green' }], alerts: [{ expected: 1, aired: 1, heard: 1 }] });

    await issue({ id: 'elsewhere', codes: ['022017'], vtec: vtec('NEW', { number: '0099' }) });
    await issue({ id: 'over', type: 'Cancel', references: ['tornado'] });
    const heard = await eventually(async () => {
      const rows = await station.api('GET /alerts');
      return rows.length === 3 && rows;
    });
    t.match(heard.reverse(), [
      { identifier: 'tornado', air: true, bulletinState: 'cancelled' },
      { identifier: 'elsewhere', air: false },
      { identifier: 'over' },
    ]);

    await station.stop('SIGKILL');
    t.ok(await eventually(async () => (await headend.api('GET /fleet')).stations[0].light === 'red'), 'it is missed');
  });
