import t from 'tap';
import { toSigned16 } from '#server/dsp/pcm.js';
import { seededRandom } from '#server/dsp/random.js';
import { evidenceOf, newDigest } from '#server/protocol/oda/digest.js';
import { ADDRESS } from '#server/protocol/oda/words.js';
import { encodeBlocks, OFFSET_WORD } from '#server/protocol/rds/checkword.js';
import { BlockDecoder, expecting } from '#server/sdr/rds/block-decoder.js';
import { RdsDemodulator } from '#server/sdr/rds/demodulator.js';
import { randomGroups } from '../../bench/signals.js';
import { T0, words } from '../support/alerts.js';
import { capstan, giveWay } from '../support/processes.js';
import { RAE_SEQUENCE } from '../support/station.js';
import { alertsIn, noisy, RATE_HZ, signalOf, transmission, withOtherDigest } from '../support/weak-signal.js';

giveWay();

const codes = ['022071', '022051'];
const description = `At 4:52 PM a tornado was near Chalmette, 7 miles SE of I-510. TAKE COVER NOW! ${words(220)}`;
const { groups, alert } = transmission({ description, codes });
const signal = signalOf(groups);
const seeds = (count) => Array.from({ length: count }, (_, i) => i + 1);
const wholeTexts = (alerts) => alerts.filter(({ complete }) => complete).map(({ text }) => text);

t.test('at 0.5 dB, where half the groups are lost, one transmission gives the whole alert', async (t) => {
  const heard = seeds(10).map((seed) => alertsIn(noisy(signal, 0.5, seed)).at(-1));
  t.ok(heard.filter(({ complete }) => complete).length >= 9);
  // The agency's name goes out only once or twice, so it may be lost.
  for (const one of heard.filter(({ complete }) => complete))
    t.same(
      { ...one, seconds: 0, agency: '', sameCodes: one.sameCodes.sort() },
      { ...alert, seconds: 0, agency: '', sameCodes: codes.toSorted() },
    );
});

t.test('the command line combines the repeats, and its groups stay as they were heard', async (t) => {
  const input = Buffer.concat(
    Array.from(noisy(signal, 0.5, 1), (piece) => Buffer.from(toSigned16(piece.map((x) => x / 8)).buffer)),
  );
  const decode = (...more) => capstan(['decode', 'rds', '-', '--rate', `${RATE_HZ}`, ...more], { input });
  t.same(wholeTexts(decode().json), [alert.text]);
  const lines = decode('--output', 'hex').stdout.trim().split('\n');
  t.ok(lines.filter((line) => line.includes('----')).length > lines.length / 3);
});

t.test('among other services, with the text in RadioText, and from another encoder', async (t) => {
  for (const rds of [{ alertGroupSequence: RAE_SEQUENCE }, { alertTextIn: 'radiotext' }]) {
    const sent = transmission({ description, codes }, { rds });
    t.same(wholeTexts(alertsIn(noisy(signalOf(sent.groups), 1, 1))), [sent.alert.text], Object.keys(rds)[0]);
  }
  t.same(wholeTexts(alertsIn(noisy(signalOf(withOtherDigest(groups)), 1.5, 1))), [alert.text]);
});

t.test('a text too weak for one transmission is whole after three', async (t) => {
  t.same(wholeTexts(alertsIn(noisy(signal, -2, 1))), []);
  t.equal(wholeTexts(alertsIn(noisy(signalOf([...groups, ...groups, ...groups]), -2, 1))).at(-1), alert.text);
});

t.test('two alerts that differ by a word are never mixed, whatever fades', async (t) => {
  const other = transmission({ description: description.replace('4:52', '5:07').replace('7 miles', '2 miles'), codes });
  const both = signalOf([...groups, ...other.groups]);
  const texts = new Map([alert, other.alert].map(({ digest, text }) => [digest, text]));
  let whole = 0;
  for (const seed of seeds(20)) {
    const random = seededRandom(seed);
    const levels = Array.from({ length: 200 }, () => (random() < 0.25 ? -12 : 4 * random() - 1));
    const heard = alertsIn(noisy(both, (seconds) => levels[Math.floor(seconds / (0.5 + seed / 4))], seed));
    whole += wholeTexts(heard).length;
    t.same(
      heard.filter(({ complete, digest, text }) => complete && text !== texts.get(digest)),
      [],
    );
  }
  t.ok(whole > 0);
});

t.test('a text that was altered on its way is read as it was sent, not as its digest says', async (t) => {
  const altered = groups.map(([a, b, c, d]) => [a, b, c === 0x4174 ? 0x4279 : c, d]);
  t.same(wholeTexts(alertsIn(noisy(signalOf(altered), 3, 1))), [alert.text.replace(/^At/, 'By')]);
});

t.test('a known PI is read from a weak signal, and a change of it is followed', async (t) => {
  // The two differ by the fewest symbols that any two blocks can.
  const [first, second] = [0xa920, 0xa920 ^ 0x0603];
  const demodulator = new RdsDemodulator(RATE_HZ);
  const sent = signalOf([...randomGroups(150, 1, first), ...randomGroups(150, 2, second)]);
  const pis = Array.from(noisy(sent, 1, 1), (piece) => demodulator.push(piece).map(({ group }) => group[0])).flat();
  t.ok(pis.slice(30, 130).filter((pi) => pi === first).length >= 97);
  t.ok(pis.slice(-100).filter((pi) => pi === second).length >= 97);
});

t.test('a block’s doubt is the true odds, by a count of all 65,536 values', async (t) => {
  const symbolsOf = (data) => {
    const [block, symbols] = [encodeBlocks([data, 0, 0, 0])[0], [1]];
    for (let bit = 25; bit >= 0; bit--) symbols.push((block >> bit) & 1 ? -symbols.at(-1) : symbols.at(-1));
    return symbols;
  };
  const all = Array.from({ length: 0x10000 }, (_, data) => symbolsOf(data));
  const random = seededRandom(4);
  for (const prior of [undefined, expecting(new Map([[0x1234, 0.5]]))]) {
    for (let i = 0; i < 10; i++) {
      const heard = all[0x1234].map((symbol) => -symbol * (6 + 14 * (random() - 0.5)));
      const masses = all.map((symbols, data) => {
        const fit = symbols.reduce((sum, symbol, k) => sum + symbol * heard[k], 0);
        return (prior?.weight(data) ?? 1) * Math.cosh(fit / 2);
      });
      const { data, doubt } = new BlockDecoder(1e-12).decode(heard, [OFFSET_WORD.a], prior, 1e-15);
      const odds = masses.reduce((sum, mass, other) => sum + (other === data ? 0 : mass), 0) / masses[data];
      t.ok(data === 0x1234 && doubt > odds / 2 && doubt < odds * 1.01, `${doubt} for ${odds}`);
    }
  }
});

t.test('the digest is the start of the SHA-256 of the times and the text, counted up until it is new', async (t) => {
  // RFC 1321's "message digest" has the SHA-256 f7846f55….
  const [timing, text] = [Buffer.from('mess').readUInt32BE(), 'age digest'];
  const evidence = (digest) => evidenceOf(digest, text, timing);
  t.same([newDigest(text, timing, []), newDigest(text, timing, [0xf784, 0xf785])], [0xf784, 0xf786]);
  t.ok(evidence(0xf784) > 1e4 && evidence(0xf786) > 1e3 && evidence(0xf783) < 1);
});

t.test('a stock text under an ID that comes again is a new alert to receivers', async (t) => {
  const later = transmission({ description, codes: ['022071'], expires: T0 + 150 * 60_000 }).alert;
  t.same([later.messageId, later.text], [alert.messageId, alert.text]);
  t.not(later.digest, alert.digest);
});

t.test('an alert that was cut off does not take the counties of the next, whose start was lost', async (t) => {
  const other = transmission({ description: 'Leave now.', codes: ['022051'] }).groups;
  const cut = transmission({ description, codes: ['022071'] }).groups;
  const at = (address) => (group) => group[1] >> 11 === 0x12 && (group[1] & 31) === address;
  const geo = other.findIndex(at(ADDRESS.geo));
  for (const from of [ADDRESS.control, ADDRESS.identityEven]) {
    const rest = other.slice(other.slice(0, geo).findLastIndex(at(from)));
    const [first] = alertsIn(noisy(signalOf([...cut.slice(0, 300), ...rest]), 20, 1));
    t.same(first.sameCodes, ['022071']);
  }
});
