/** The rules for EAS audio, asked directly, for events whose counties are under different messages. */
import t from 'tap';
import { countiesToSound, requestsFor } from '#server/eas/activation-rules.js';
import { cap, minutes, T0, vtec } from '../support/alerts.js';
import { TestStation, WWNO } from '../support/station.js';

const BOTH = WWNO.coverage.sameCodes;
const [ORLEANS, JEFFERSON] = BOTH;
const update = (count, options) => ({ type: 'Update', sent: T0 + minutes(count), vtec: vtec('EXT'), ...options });

function eventOf(messages, eas = {}) {
  const station = new TestStation({ eas });
  messages.forEach((options) => station.send(cap(options)));
  const [bulletin] = station.bulletins;
  const { config, clock, manager } = station.station;
  const circumstances = { config, zone: clock.zone, accountsOf: (parts) => manager.bulletins.editor.accounts(parts) };
  const { parts } = bulletin.current.event;
  return {
    parts,
    sounds: (kind, neverActivated) => countiesToSound(parts, { kind, counties: [] }, neverActivated, config),
    requests: (counties) => requestsFor(bulletin, counties, circumstances),
  };
}

t.test('an extension sounds only for the counties of the newest message', async (t) => {
  const event = eventOf([update(1, { codes: [ORLEANS] }), update(2, { codes: [JEFFERSON] })]);
  t.same([event.sounds('extended'), event.sounds('routine')], [[JEFFERSON], []]);
});

t.test('a thunderstorm that was too weak to sound is looked at again only once it has a threat', async (t) => {
  const sounds = (parameters) =>
    eventOf([{ code: 'SVR', parameters }], { thunderstormThreat: 'considerable' }).sounds('routine', true);
  t.same([sounds({}), sounds({ thunderstormDamageThreat: 'CONSIDERABLE' })], [[], [ORLEANS]]);
});

t.test('an activation speaks only of the counties that it is for, and lasts as long as the longest', async (t) => {
  const event = eventOf([
    { vtec: vtec('NEW'), codes: BOTH },
    update(1, { codes: [ORLEANS], expires: T0 + minutes(90), parameters: { tornadoDamageThreat: 'CATASTROPHIC' } }),
  ]);
  const [[one], [both]] = [event.requests([JEFFERSON]), event.requests(BOTH)];
  t.match([one.header, both.header], [/TOR-022051\+0045/, /TOR-022071-022051\+0130/]);
  t.same(
    [one, both].map(({ scripts }) => /Emergency/.test(JSON.stringify(scripts))),
    [false, true],
  );
});

t.test(
  'nothing sounds for a warning that is ending, is text only, or has been sent by the certified unit',
  async (t) => {
    const count = (event) => event.requests([ORLEANS]).length;
    const sentByUnit = eventOf([{}]);
    sentByUnit.parts[0].alert.unit = { sent: true };
    const events = [
      eventOf([{}]),
      eventOf([{ vtec: vtec('EXP') }]),
      eventOf([{ parameters: { 'CAPSTAN-TEXT-ONLY': 'yes' } }]),
      sentByUnit,
    ];
    t.same(events.map(count), [1, 0, 0, 0]);
  },
);
