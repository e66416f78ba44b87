import t from 'tap';
import { cap, info, minutes, T0, words } from '../support/alerts.js';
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
    /^Aviso de Tornado\nPara Orleans, LA\nHasta 1:15 PM CST dom dic 20\nBusque refugio.\nRefugiese.\nUn tornado esta cerca!\n\nTornado Warning\n/,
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
    headline({ code: 'EVI', response: 'Evacuate', codes: ['022071', '022051'] }),
    'Evacuation Immediate for Orleans +1 until 1:15 PM. Evacuate',
  );
  t.equal(headline({ code: 'TOA', expires: T0 + minutes(1500) }), 'Tornado Watch for Orleans until 1:30 PM Mon');
  t.match(headline({ code: 'RMT' }), /This is only a test$/);
});
