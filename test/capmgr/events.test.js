/** What is in force and what has changed, judged by what receivers show and whom they wake. */
import t from 'tap';
import { findDoubts } from '#server/config/consistency.js';
import { parseConfig } from '#server/config/load.js';
import { Records } from '#server/store/records.js';
import { cap, county, info, later, minutes, vtec, words } from '../support/alerts.js';
import { giveWay } from '../support/processes.js';
import { TestStation, wakings, WWNO } from '../support/station.js';

giveWay();

const [ORLEANS, JEFFERSON] = WWNO.coverage.sameCodes;
const evacuation = (options) => county({ code: 'EVI', response: 'Evacuate', ...options });
const followUp = (count, options) => ({
  type: 'Update',
  code: 'SVS',
  vtec: vtec('CON'),
  sent: later(count),
  expires: later(45),
  ...options,
});
const inForce = (station) => station.bulletins.map(({ eventCode, state }) => `${eventCode} ${state}`);

/** Sends each message and gives it two minutes of air. */
function play(messages, settings) {
  const station = new TestStation(settings);
  const whys = messages.map((options) => {
    const { why } = station.send(cap(options));
    station.run(120);
    return why;
  });
  return Object.assign(station, { whys });
}

t.test(
  'a follow-up wakes again only if it makes the warning an emergency, destructive or particularly dangerous',
  async (t) => {
    const cases = [
      ['TOR', 'TO.W', { tornadoDamageThreat: 'CATASTROPHIC' }, 'Tornado Emergency', 2],
      ['TOR', 'TO.W', { tornadoDamageThreat: 'CONSIDERABLE' }, 'Particularly Dangerous Tornado Warning', 2],
      ['TOR', 'TO.W', { tornadoDetection: 'OBSERVED' }, 'Tornado Warning, Tornado Observed', 1],
      ['SVR', 'SV.W', { thunderstormDamageThreat: 'DESTRUCTIVE' }, 'Destructive Severe Thunderstorm Warning', 2],
      [
        'SVR',
        'SV.W',
        { thunderstormDamageThreat: 'CONSIDERABLE' },
        'Severe Thunderstorm Warning, Considerable Threat',
        1,
      ],
      ['FFW', 'FF.W', { flashFloodDamageThreat: 'CATASTROPHIC' }, 'Flash Flood Emergency', 2],
      ['TOR', 'TO.W', {}, 'Tornado Warning', 1],
    ];
    const inRadioText = {
      'Destructive Severe Thunderstorm Warning': 'Destructive Thunderstorm Warning',
      'Severe Thunderstorm Warning, Considerable Threat': 'Dangerous Severe Thunderstorm Warning',
    };
    for (const [code, hazard, parameters, name, wakes] of cases) {
      const next = (count) =>
        followUp(count, { vtec: vtec('CON', { hazard }), parameters, description: `TORNADO EMERGENCY ${count}` });
      const station = play([{ code, vtec: vtec('NEW', { hazard }) }, next(2), next(4)]);
      t.same(
        [station.alerts.at(-1).text.split('\n')[0], station.alerts.at(-1).event, wakings(station)],
        [name, code, { [ORLEANS]: wakes }],
      );
      const names = [name, inRadioText[name] ?? name];
      t.ok(station.findings.some(({ radioText }) => names.some((one) => radioText?.startsWith(one))));
    }
  },
);

t.test('shelter that becomes evacuate wakes again, and the way back does not', async (t) => {
  const order = (id, response, count) =>
    evacuation({ id, code: 'HMW', response, sent: later(count), ...(count && { type: 'Update', references: ['a'] }) });
  t.same(wakings(play([order('a', 'Shelter', 0), order('b', 'Evacuate', 2), order('c', 'Shelter', 4)])), {
    [ORLEANS]: 2,
  });
});

t.test('a county that is added is woken, and no other, then or by any repeat', async (t) => {
  const both = [ORLEANS, JEFFERSON];
  const station = play([
    { vtec: vtec('NEW') },
    followUp(2, { vtec: vtec('EXA'), codes: both }),
    followUp(4, { codes: both, description: 'Moved.' }),
  ]);
  station.run(600);
  t.same(wakings(station), { [ORLEANS]: 1, [JEFFERSON]: 1 });
  for (const code of both) t.match(station.alerts.findLast(({ sameCodes }) => sameCodes.includes(code)).text, /Moved/);
  station.send(cap(followUp(20, { type: 'Cancel', vtec: vtec('CAN'), codes: both })));
  station.run(120);
  t.same(
    new Set(station.alerts.filter(({ messageType }) => messageType === 'cancel').map(({ messageId }) => messageId)),
    new Set([1, 2]),
  );
});

t.test('an emergency in one county wakes only that one, and the other keeps its plain warning', async (t) => {
  const station = play([
    { vtec: vtec('NEW'), codes: [ORLEANS, JEFFERSON] },
    followUp(2, { parameters: { tornadoDamageThreat: 'CATASTROPHIC' } }),
  ]);
  station.run(200);
  t.same(wakings(station), { [ORLEANS]: 2, [JEFFERSON]: 1 });
  t.match(
    station.alerts.findLast(({ sameCodes }) => sameCodes.includes(JEFFERSON)).text,
    /^Tornado Warning\nFor Jefferson, LA\n/,
  );
});

t.test('an event that listeners have not been told of stays new, however many follow-ups come', async (t) => {
  const station = new TestStation();
  station.send(cap({ description: words(400) }));
  const storm = { hazard: 'SV.W' };
  station.send(cap({ code: 'SVR', vtec: vtec('NEW', storm) }));
  for (const count of [1, 2])
    station.send(cap(followUp(count, { vtec: vtec('CON', storm), description: `Report ${count}.` })));
  station.run(90);
  t.match(
    station.alerts.find(({ event }) => event === 'SVR'),
    { messageType: 'new', alarm: true, text: /Report 2/ },
  );
});

t.test(
  'a cancellation is kept from a county that another warning covers, until that one is cancelled too',
  async (t) => {
    const second = { number: '0002' };
    const station = play([
      { vtec: vtec('NEW') },
      { vtec: vtec('NEW', second) },
      followUp(4, { type: 'Cancel', vtec: vtec('CAN') }),
    ]);
    t.equal(station.whys[2], 'withdrawn');
    t.notMatch(JSON.stringify(station.findings), /cancel/i);
    t.equal(station.alerts.at(-1).messageId, 2);
    station.send(cap(followUp(6, { type: 'Cancel', vtec: vtec('CAN', second) })));
    station.run(90);
    t.same(
      station.alerts
        .filter(({ messageType }) => messageType === 'cancel')
        .map(({ messageId }) => messageId)
        .sort()
        .slice(0, 2),
      [1, 2],
    );
  },
);

t.test('when a watch takes over from another, only the new one airs', async (t) => {
  const watch = (action, number, options) =>
    cap({ code: 'TOA', vtec: vtec(action, { hazard: 'TO.A', number }), ...options });
  const pair = [
    watch('CAN', '0100', { type: 'Cancel', sent: later(2) }),
    watch('NEW', '0101', { sent: later(2), description: 'Watch 101.' }),
  ];
  for (const order of [pair, pair.toReversed()]) {
    const station = new TestStation();
    station.send(watch('NEW', '0100'));
    station.run(120);
    const from = station.findings.length;
    for (const document of order) void station.deliver(Buffer.from(document));
    station.run(900);
    t.notMatch(JSON.stringify(station.findings), /cancel/i);
    t.ok(
      station.findings
        .slice(from + 1)
        .every(({ type, text, complete }) => type !== 'alert' || !complete || /Watch 101/.test(text)),
    );
  }
});

t.test('a cancel finds its alert through an update that comes after it', async (t) => {
  const station = play([
    evacuation({ id: 'a' }),
    evacuation({ id: 'c', type: 'Cancel', references: ['u'], sent: later(2) }),
    evacuation({ id: 'u', type: 'Update', references: ['a'], sent: later(1) }),
  ]);
  t.same([inForce(station), station.alerts.at(-1).messageType], [['EVI cancelled'], 'cancel']);
});

t.test('each info block is decided by itself, and has its own record', async (t) => {
  const statementFirst = new TestStation();
  const records = statementFirst.sendAll(cap({ infos: [info({ code: 'SPS' }), info({ codes: [JEFFERSON] })] }));
  t.same(
    records.map(({ event, decision }) => `${event} ${decision.why}`),
    ['SPS policy', 'TOR new'],
  );

  for (const codes of [
    ['SPW', 'EVI'],
    ['CEM', 'CEM'],
  ]) {
    const blocks = [
      info({ code: codes[0], description: 'Stay in.' }),
      info({ code: codes[1], response: 'Evacuate', codes: [JEFFERSON], description: 'Go.' }),
    ];
    const station = play([evacuation({ id: 'a', infos: blocks })]);
    const textFor = (code) => station.alerts.findLast(({ sameCodes }) => sameCodes.includes(code)).text;
    t.match(textFor(ORLEANS), /For Orleans, LA\nUntil.*\nTake shelter\.[^]*Stay in\./);
    t.match(textFor(JEFFERSON), /For Jefferson, LA\nUntil.*\nEvacuate\.[^]*Go\./);
    station.send(cap(evacuation({ type: 'Cancel', references: ['a'], sent: later(2), infos: blocks.slice(0, 1) })));
    const left = station.bulletins.flatMap(({ current }) =>
      current.event.parts.map((part) => `${part.eventCode} ${part.counties}`),
    );
    t.same(left, [`${codes[1]} ${JEFFERSON}`], 'and a cancel for one leaves the other');
  }
});

t.test('the policy goes by what an event is now', async (t) => {
  const policy = { events: { CDW: 'hold', LAE: 'hold' }, holdTimeout: 'drop' };
  const becomes = (from, to) => [
    evacuation({ id: 'a', code: from, response: 'Shelter' }),
    evacuation({ code: to, response: 'Shelter', type: 'Update', references: ['a'], sent: later(1) }),
  ];
  const released = play(becomes('LAE', 'EVI'), { policy });
  t.same([released.whys, inForce(released), released.alerts[0].event], [['held', 'new'], ['EVI active'], 'EVI']);

  for (const [verdict, after] of [
    ['approve', 'CDW'],
    ['drop', 'CEM'],
  ]) {
    const station = play(becomes('CEM', 'CDW'), { policy });
    t.same(
      [inForce(station), [...new Set(station.alerts.map(({ event }) => event))]],
      [['CEM active', 'CDW held'], ['CEM']],
    );
    station.station.act(station.bulletins[1].id, verdict, 'engineer');
    station.run(120);
    t.same([inForce(station), station.alerts.at(-1).event], [[`${after} active`], after]);
  }
});

t.test('an approval covers the follow-ups, and an operator’s cancel is not undone by a repeat', async (t) => {
  const station = play([{ id: 'a', vtec: vtec('NEW') }], { policy: { events: { TOR: 'hold' } } });
  station.station.act(1, 'approve', 'engineer');
  station.run(60);
  t.equal(station.send(cap(followUp(3, { id: 'b' }))).why, 'update');
  station.station.act(1, 'cancel', 'engineer');
  for (const again of [
    { id: 'a', vtec: vtec('NEW') },
    followUp(3, { id: 'b' }),
    followUp(3, { id: 'copy' }),
    followUp(2),
  ])
    station.send(cap(again));
  t.same(inForce(station), ['TOR cancelled']);
});

t.test('a change of settings applies to what is in force, and wakes nobody twice', async (t) => {
  const station = play([{}], { policy: { events: { TOR: 'log' } } });
  const set = (TOR) => {
    station.station.configure(
      parseConfig({ ...WWNO, receiver: { tuner: { type: 'none' } }, policy: { events: { TOR } } }),
    );
    station.run(90);
    return inForce(station);
  };
  t.same(['air', 'log', 'air'].map(set), [['TOR active'], [], ['TOR active']]);
  t.same(
    [wakings(station), station.alerts.some(({ messageType }) => messageType === 'cancel')],
    [{ [ORLEANS]: 1 }, false],
  );
  t.has(new Records(station.station.store.database).latestOf(1), { air: true, proof: 'sent' });
});

t.test('a warning that returns with its county is sent and proven anew', async (t) => {
  const station = play([{}]);
  for (const sameCodes of [[JEFFERSON], [ORLEANS]])
    station.station.configure(parseConfig({ ...WWNO, receiver: { tuner: { type: 'none' } }, coverage: { sameCodes } }));
  t.has(station.bulletins, [{ id: 1, state: 'active', proof: 'waiting' }]);
});

t.test('a phone-only update leaves the order on air, and a phone-only end takes it off', async (t) => {
  const phoneOnly = (options) =>
    evacuation({
      type: 'Update',
      references: ['a'],
      sent: later(2),
      parameters: { BLOCKCHANNEL: 'EAS' },
      description: 'For phones.',
      ...options,
    });
  const station = play([evacuation({ id: 'a' }), phoneOnly()]);
  t.same([station.whys[1], inForce(station)], ['blocked', ['EVI active']]);
  t.notMatch(station.alerts.at(-1).text, /For phones/);
  for (const end of [{ type: 'Cancel' }, { response: 'AllClear' }])
    t.same(inForce(play([evacuation({ id: 'a' }), phoneOnly(end)])), ['EVI cancelled']);
});

t.test('two follow-ups in one minute are two', async (t) => {
  const station = play([
    { vtec: vtec('NEW') },
    followUp(5),
    followUp(5, { sent: later(5) + 40_000, description: 'Worse.' }),
  ]);
  t.match([station.whys, station.alerts.at(-1).text], [['new', 'update', 'update'], /Worse/]);
});

t.test('an order that takes effect later says "from", and is on air when it does', async (t) => {
  const station = play([evacuation({ effective: later(180), expires: later(300) })]);
  t.match(
    [station.alerts[0].text, station.findings.find(({ radioText }) => /Evac/.test(radioText)).radioText],
    [/\nFrom 3:30 PM CST Sun Dec 20\nUntil 5:30 PM/, /from 3:30 PM/],
  );
  station.run(178 * 60 + 45);
  t.match(station.alerts.at(-1), { messageId: 1, messageType: 'update', text: /Orleans, LA\nUntil 5:30 PM/ });
  t.equal(station.radio.radioText, 'Evacuation Immediate for Orleans until 5:30 PM. Evacuate');
});

t.test('no setting keeps the national message or its test off the air', async (t) => {
  for (const code of ['EAN', 'NPT'])
    for (const action of ['log', 'hold'])
      for (const codes of [['000000'], ['022000']]) {
        const station = play([{ code, codes, sender: 'fema@example.org' }], {
          coverage: { ...WWNO.coverage, wildcards: false },
          policy: { events: { [code]: action } },
        });
        t.has(station.alerts[0], { event: code, sameCodes: codes, complete: true });
      }
  t.match(findDoubts(parseConfig({ policy: { events: { EAN: 'log' } } })), [
    { key: 'policy.events.EAN', message: /always air/ },
  ]);
});

t.test('a warning returns under its own ID when a clock that jumped past its end comes back', async (t) => {
  const beat = (station, utcMs) =>
    station.sendAll(`<inso><time><utc>${new Date(utcMs).toISOString()}</utc></time></inso>`);
  for (const [source, set] of [
    ['feed', beat],
    ['system', (station, utcMs) => station.clock.set(utcMs)],
  ]) {
    const station = play([{ id: 'a' }], { clock: { source } });
    set(station, later(62));
    station.run(30);
    t.same(inForce(station), []);
    t.equal(station.send(cap({ id: 'meanwhile', code: 'SVR' })).why, 'expired');
    set(station, later(3));
    const from = station.alerts.length;
    station.run(90);
    t.same(
      [
        inForce(station),
        station.alerts
          .slice(from)
          .map(({ messageId }) => messageId)
          .slice(0, 2)
          .sort(),
      ],
      [
        ['TOR active', 'SVR active'],
        [1, 2],
      ],
    );
  }
});

t.test('a reissue that comes just after the last message expired continues it', async (t) => {
  const open = (action) => `/O.${action}.KLIX.HU.W.1005.000000T0000Z-000000T0000Z/`;
  const station = play([
    { code: 'HUW', vtec: open('NEW'), expires: later(1) },
    followUp(2, { code: 'HUW', vtec: open('CON') }),
  ]);
  t.same([wakings(station), inForce(station)], [{ [ORLEANS]: 1 }, ['HUW active']]);
});

t.test('old messages are forgotten, but not for a clock that was wrong for a while', async (t) => {
  const station = play([{ id: 'a' }]);
  const held = () => station.station.store.heldMessages().length;
  station.clock.set(later(100_000));
  station.skip(minutes(70));
  t.equal(held(), 1);
  station.skip(minutes(60));
  t.equal(held(), 0);
});

t.test(
  'an all-clear for one county leaves the other’s order as it was, and an order given again wakes again',
  async (t) => {
    const update = (count, options) =>
      evacuation({ type: 'Update', references: ['a'], sent: later(count), expires: later(45), ...options });
    const clear = info({ code: 'EVI', response: 'AllClear', codes: [JEFFERSON] });
    for (const infos of [[clear], [clear, info({ code: 'EVI', response: 'Evacuate' })]]) {
      const station = play([evacuation({ id: 'a', codes: [ORLEANS, JEFFERSON] }), update(2, { infos })]);
      t.match(
        station.alerts.at(-1).text,
        /For Orleans, LA\nUntil.*\nEvacuate\.\nEnding: Evacuation Immediate\nFor Jefferson, LA\n/,
      );
      station.send(cap(update(4, { codes: [ORLEANS, JEFFERSON] })));
      station.run(120);
      t.same(wakings(station), { [ORLEANS]: 1, [JEFFERSON]: 2 });
    }
  },
);

t.test('a cancel for one of a county’s two zones says nothing to the county, and one for the other does', async (t) => {
  const cancel = (count, zone) => followUp(count, { type: 'Cancel', vtec: vtec('CAN'), zones: [zone] });
  const station = play([{ vtec: vtec('NEW'), zones: ['LAZ077', 'LAZ078'] }, cancel(2, 'LAZ077')]);
  t.same(inForce(station), ['TOR active']);
  station.send(cap(cancel(4, 'LAZ078')));
  t.same(inForce(station), ['TOR cancelled']);
});

t.test('two orders of one minute that differ only in their phone text are two', async (t) => {
  const order = (EASText) => evacuation({ description: '', parameters: { EASText } });
  t.same(play([order('Leave zone 4.'), order('Leave zone 9.')]).whys, ['new', 'new']);
});

t.test('a jump of the clock does not run out a hold', async (t) => {
  const station = play([{}], { policy: { events: { TOR: 'hold' }, holdTimeout: 'drop' } });
  for (const count of [22, 2]) {
    station.clock.set(later(count));
    station.run(5);
  }
  t.same(inForce(station), ['TOR held']);
});
