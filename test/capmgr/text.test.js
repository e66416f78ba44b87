import t from 'tap';
import { cap, info, minutes, T0, vtec, words } from '../support/alerts.js';
import { TestStation } from '../support/station.js';

const textOf = (options, settings) => new TestStation(settings).send(cap(options)).text;

t.test('the summary comes first, then the instruction and the description, reflowed and not reworded', async (t) => {
  const description = 'At 1230 PM, a storm was\nnear   Kenner.\n\n* Moving\n  east.\n* Hail.';
  t.equal(
    textOf({ codes: ['028045', '022075', '122051'], description, instruction: 'Go to a\nbasement.' }),
    'Tornado Warning\nFor Northwest Jefferson and Plaquemines, LA; Hancock, MS\nUntil 1:15 PM CST Sun Dec 20\nTake shelter.\nGo to a basement.\nAt 1230 PM, a storm was near Kenner.\n* Moving east.\n* Hail.',
  );
  t.equal(textOf({}, { text: { summary: false } }), 'A storm is near.\nGo inside.');
  t.match(textOf({ circle: '30,-90 1' }), /\nFor parts of Orleans, LA\n/);
});

t.test('past 4,032 characters the description is cut at a sentence, with a mark', async (t) => {
  const text = textOf({ description: words(9000), instruction: words(1000) });
  t.ok(text.length <= 4032 && text.length > 3980);
  t.match(text, /bridge\. \[\.\.\. text cut\]$/);
  t.ok(text.includes(words(1000)), 'the instruction is whole');
  t.equal(
    textOf({ description: words(4032), instruction: '' }, { text: { summary: false } }),
    words(4032),
    'an exact fit is not cut',
  );
  t.ok(textOf({ description: 'x'.repeat(9000), instruction: 'y'.repeat(9000) }).length <= 4032);
});

t.test('the phone text stands in for a missing description, the long one first', async (t) => {
  t.match(textOf({ description: '', parameters: { CMAMtext: 'Short.', CMAMlongtext: 'Long.' } }), /Long\.$/);
  t.match(textOf({ description: '', parameters: { CMAMtext: 'Short.' } }), /Short\.$/);
});

t.test('English and Spanish both air, in the station’s order, and share the room', async (t) => {
  const infos = [
    info({ description: words(5000) }),
    info({ language: 'es-US', description: '¡Un tornado está cerca!', instruction: 'Refúgiese.' }),
  ];
  const both = textOf({ infos }, { text: { languages: ['es', 'en'] } });
  t.match(
    both,
    /^Aviso de Tornado\nPara Orleans, LA\nHasta 1:15 PM CST dom 20 dic\nBusque refugio.\nRefugiese.\nUn tornado esta cerca!\n\nTornado Warning\n/,
  );
  t.ok(both.length <= 4032);
  t.notMatch(textOf({ infos }), /Aviso/);
  t.match(textOf({ infos: infos.slice(1) }), /^Aviso/, 'an alert in no wanted language airs in its own');
});

t.test('the RadioText summary fits 64 characters, and never leaves a county out without saying so', async (t) => {
  const headline = (options) => {
    const station = new TestStation();
    station.send(cap(options));
    return station.bulletins[0].headline;
  };
  t.equal(headline({}), 'Tornado Warning for Orleans until 1:15 PM. Take shelter');
  t.equal(
    headline({ code: 'SVR', codes: ['022071', '022051'] }),
    'Severe Thunderstorm Warning for Orleans, Jefferson until 1:15 PM',
  );
  t.equal(headline({ codes: ['022071', '022051'] }), 'Tornado Warning: Orleans, Jefferson until 1:15 PM. Take shelter');
  t.equal(
    headline({ code: 'SPW', codes: ['022071', '022051'] }),
    'Shelter in Place Warning: Orleans +1 until 1:15 PM. Take shelter',
  );
  t.equal(
    headline({ code: 'TOA', expires: T0 + minutes(1500) }),
    'Tornado Watch for Orleans until 1:30 PM Mon. Be ready to shelter',
  );
  t.match(headline({ code: 'RMT' }), /This is only a test$/);
});

const nws = (options) => textOf({ vtec: vtec('NEW'), ...options });
const bodyOf = (options) => nws({ instruction: '', ...options }).split('Take shelter.\n')[1];

t.test('an event with no end is "until further notice", on the ODA and in RadioText', async (t) => {
  const station = new TestStation();
  const { text } = station.send(
    cap({
      code: 'HUW',
      event: 'Hurricane Warning',
      response: 'Avoid',
      vtec: vtec('NEW', { hazard: 'HU.W', end: '000000T0000Z' }),
    }),
  );
  station.run(5);
  t.match(
    [text, station.radio.radioText],
    [/^Hurricane Warning\nFor Orleans, LA\nUntil further notice\n/, /^Hurricane Warning.*Orleans until further notice/],
  );
});

t.test('each county has its own end, once', async (t) => {
  const station = new TestStation();
  const watch = (county, end) =>
    cap({
      code: 'FLA',
      event: 'Flood Watch',
      codes: [county],
      expires: T0 + minutes(200),
      vtec: vtec('NEW', { hazard: 'FA.A', end }),
    });
  station.send(watch('022071', '261221T0800Z'));
  const { text } = station.send(watch('022051', '261221T0000Z'));
  t.equal(
    text,
    'Flood Watch\nFor Orleans, LA\nUntil 2:00 AM CST Mon Dec 21\nFor Jefferson, LA\nUntil 6:00 PM CST Sun Dec 20\nBe ready for flooding.\nGo inside.\nA storm is near.',
  );
  station.run(25);
  t.same([...new Set(station.findings.flatMap(({ radioText }) => radioText ?? []))].slice(0, 2).sort(), [
    'Flood Watch for Jefferson until 6:00 PM. Be ready for flooding',
    'Flood Watch for Orleans until 2:00 AM Mon. Be ready for flooding',
  ]);
});

t.test('the action fits the hazard, and gives way to an instruction that it would contradict', async (t) => {
  const actionOf = (options) => textOf({ sender: 'ema@county.example', ...options }).split('\n')[3];
  t.same(
    [
      { code: 'FFW', response: 'Avoid' },
      { code: 'FFW', response: 'Avoid', language: 'es-US' },
      { code: 'FFW', response: 'Evacuate' },
      { code: 'SMW', response: 'Avoid' },
      { code: 'FFW', response: 'Avoid', instruction: 'Shelter in place on an upper floor.' },
      { code: 'FRW', response: 'Monitor', instruction: '', description: 'Leave now by Highway 90.' },
      { code: 'HMW', instruction: 'Do not leave the area. Shelter in place.' },
      { code: 'TOR', instruction: 'If in a mobile home, leave now for a strong building.' },
    ].map(actionOf),
    [
      'Move to higher ground.',
      'Vaya a un lugar alto.',
      'Evacuate.',
      'Seek safe harbor.',
      'Follow official instructions.',
      'Follow official instructions.',
      'Take shelter.',
      'Take shelter.',
    ],
  );
});

t.test('a warning that is being allowed to expire says that it is ending, and gives no order', async (t) => {
  const text = nws({
    type: 'Update',
    code: 'SVS',
    vtec: vtec('EXP'),
    instruction: '',
    description: 'It will be allowed to expire.',
  });
  t.equal(
    text,
    'Ending: Tornado Warning\nFor Orleans, LA\nUntil 1:15 PM CST Sun Dec 20\nIt will be allowed to expire.',
  );
});

t.test('hail and wind follow the action', async (t) => {
  t.match(
    nws({ code: 'SVR', parameters: { maxHailSize: '1.75', maxWindGust: '70 MPH' } }),
    /\nTake shelter\.\nHail 1\.75 in\. Wind 70 mph\.\nGo inside/,
  );
});

t.test('routing codes, boilerplate and what only repeats the summary are left out, and nothing else', async (t) => {
  const head = 'TORLIX\n\nThe National Weather Service in St. Louis has issued a\n\n* Tornado Warning for...\n';
  const tail = '...\n\n* Until 115 PM CST.\n\n* At 1230 PM CST, a storm was near Kenner.\n\n&amp;&amp;';
  t.equal(
    bodyOf({ description: `${head}Orleans Parish in southeastern Louisiana${tail}` }),
    '* At 1230 PM CST, a storm was near Kenner.',
  );
  t.match(
    bodyOf({ description: `${head}Eastern Orleans Parish in southeastern Louisiana${tail}` }),
    /^\* Tornado Warning for\.\.\. Eastern Orleans/,
  );
  const web =
    'Stay in. Additional information is available at www.weather.gov.\n\nFollow us on Facebook.\n\nShelters are listed at ready.gov/shelter.\n\nThe next statement will be issued at noon.';
  t.equal(bodyOf({ description: web }), 'Stay in.\nShelters are listed at ready.gov/shelter.');
  t.match(
    textOf({ sender: 'ema@county.example', description: 'DANGER\n\nSee the map at county.gov/map.' }),
    /\nDANGER\nSee the map at county\.gov\/map\.$/,
  );
  t.match(
    textOf({ description: `${head}Orleans Parish in Louisiana${tail}` }, { text: { summary: false } }),
    /^The National.*\n.*Orleans.*\n\* Until 115 PM/,
    'with no summary, nothing repeats it',
  );
});

t.test('a paragraph that several messages of an event share is said once', async (t) => {
  const station = new TestStation();
  const zone = (county, own) => cap({ codes: [county], vtec: vtec('NEW'), description: `Winds are rising.\n\n${own}` });
  station.send(zone('022071', 'Surge of 3 feet.'));
  t.match(
    station.send(zone('022051', 'Surge of 6 feet.')).text,
    /Go inside\.\nWinds are rising\.\nSurge of 3 feet\.\n\nSurge of 6 feet\.$/,
  );
});

t.test('Spanish keeps its letters in RadioText, and in seven bits is never another word', async (t) => {
  const station = new TestStation({ coverage: { sameCodes: ['072111'] }, text: { languages: ['es'] } });
  const { text } = station.send(
    cap({
      code: 'FFW',
      response: 'Avoid',
      language: 'es-US',
      codes: ['072111'],
      description: 'Niña de 5 años. AÑOS. Ñame.',
    }),
  );
  station.run(5);
  t.match(
    [text, station.radio.radioText],
    [/\nNinya de 5 anyos\. ANYOS\. Nyame\.$/, /^Aviso de Inundación Repentina.*Peñuelas/],
  );
});
