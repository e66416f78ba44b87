import t from 'tap';
import { Announcer } from '#server/notices/announcer.js';
import { cap, minutes, T0 } from '../support/alerts.js';
import { TestStation } from '../support/station.js';

t.test('a held alert’s notice says what happens if nobody acts, and when', async (t) => {
  for (const [holdTimeout, lastsMinutes, outcome] of [
    ['air', 45, 'it goes on air at 12:40 PM.'],
    ['drop', 45, 'it is dropped at 12:40 PM.'],
    ['air', 8, 'it expires without airing at 12:38 PM.'],
  ]) {
    const station = new TestStation({ policy: { events: { TOR: 'hold' }, holdTimeout } });
    const told = [];
    new Announcer(station.station, (news) => told.push(news)).start();
    station.send(cap({ expires: T0 + minutes(lastsMinutes) }));
    t.match(told, [{ type: 'alert-held', advice: outcome, detail: /^Tornado Warning/ }]);
  }
});
