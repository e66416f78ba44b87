import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import t from 'tap';
import { seededRandom } from '#server/dsp/random.js';
import { formatHeader, formatIssued, issuedMs, parseHeader, validPeriodMinutes } from '#server/protocol/same/header.js';
import { SameDecoder } from '#server/sdr/same/decoder.js';
import { randomHeader, sameAudio, withNoise } from '../../bench/signals.js';
import { minutes, shared } from '../support/alerts.js';
import { broadcast, concat, decode, HEARD, mp3, quiet, RATE_HZ, tone, wav } from '../support/eas.js';
import { capstan, giveWay, needs, write } from '../support/processes.js';
import { tempFolder } from '../support/station.js';

giveWay();

const OTHER = 'ZCZC-CIV-EVI-022051-022071+0100-3541831-WWL/AM  -';
const three = (text) => [text, text, text];
const heard = (texts, options = {}) => decode(sameAudio(texts, options).samples, options.rateHz);

t.test('every real recording decodes to its text', shared.needed, async (t) => {
  const recordings = readdirSync(shared.path('same')).filter((name) => !name.endsWith('.txt'));
  t.ok(recordings.length >= 4);
  for (const name of recordings) {
    const rate = name.endsWith('.s16') ? ['--rate', name.split('.')[1]] : [];
    const wanted = String(shared.read(`same/${name.split('.')[0]}.txt`))
      .split('\n')
      .filter(Boolean);
    t.strictSame(capstan(['decode', 'same', shared.path(`same/${name}`), ...rate]).lines, wanted, name);
  }
});

t.test('decode same reads MP3, and says so when a file is not audio', needs('ffmpeg'), async (t) => {
  const folder = tempFolder();
  t.strictSame(capstan(['decode', 'same', write(folder, 'a.mp3', mp3(wav(broadcast(HEARD))))]).lines, [HEARD, 'NNNN']);
  const refused = capstan(['decode', 'same', write(folder, 'a.txt', 'These are only words.')]);
  t.not(refused.status, 0);
  t.match(refused.stderr, /neither a WAV nor an MP3/);
});

t.test('a single burst is never reported, and two are', async (t) => {
  t.strictSame(heard([HEARD]), []);
  t.strictSame(
    heard([HEARD, 'NNNN', HEARD, 'NNNN']).filter((line) => line !== 'NNNN'),
    [],
  );
  t.strictSame(decode(concat(sameAudio([HEARD]).samples, quiet(20), sameAudio([HEARD]).samples)), []);
  t.strictSame(heard([HEARD, HEARD, 'NNNN']), [HEARD, 'NNNN']);
});

t.test('two bursts that differ give nothing, and a third decides', async (t) => {
  const wrong = HEARD.replace('022071', '022073');
  t.strictSame(heard([HEARD, wrong]), []);
  for (const order of [
    [wrong, HEARD, HEARD],
    [HEARD, wrong, HEARD],
    [HEARD, HEARD, wrong],
  ])
    t.strictSame(heard(order), [HEARD]);
});

t.test('a missing end marker does not swallow the next alert', async (t) => {
  t.strictSame(heard([...three(HEARD), ...three(OTHER), ...three('NNNN')]), [HEARD, OTHER, 'NNNN']);
  t.strictSame(heard([HEARD, HEARD, ...three(OTHER)]), [HEARD, OTHER]);
  t.strictSame(heard([OTHER, OTHER, ...three(HEARD)]), [OTHER, HEARD]);
  t.strictSame(heard([HEARD, HEARD, OTHER, OTHER]), [HEARD, OTHER]);
});

t.test('the longest header is read at any common rate, 1% fast or slow', async (t) => {
  const header = randomHeader(seededRandom(1), 31);
  for (const rateHz of [8000, 11_025, 16_000, 22_050, 32_000, 44_100, 48_000, 96_000])
    for (const speed of [0.99, 1, 1.01])
      t.strictSame(heard([header, header, 'NNNN'], { rateHz, speed }), [header, 'NNNN'], `${rateHz} Hz × ${speed}`);
  t.throws(() => new SameDecoder(4000), /sample rate of 4000 Hz/);
});

t.test('a short station ID is accepted', async (t) => {
  const header = 'ZCZC-CIV-RWT-022000+0015-3541830-WWL-';
  t.strictSame(heard(three(header)), [header]);
});

t.test('in noise most headers are right, and in worse noise none is wrong', async (t) => {
  const random = seededRandom(3);
  for (const [ebN0Db, least] of [
    [10, 27],
    [7, 0],
    [5, 0],
  ]) {
    const results = Array.from({ length: 30 }, (_, seed) => {
      const header = randomHeader(random);
      const { samples, noise } = sameAudio(three(header));
      return decode(withNoise(samples, { ebN0Db, ...noise, seed })).map((line) => line === header);
    }).flat();
    t.notOk(results.includes(false), `none wrong at ${ebN0Db} dB`);
    if (least) t.ok(results.length >= least, `${results.length} of 30 at ${ebN0Db} dB`);
  }
});

t.test('the size of the pieces changes nothing, and steady tones give nothing', async (t) => {
  const audio = broadcast(HEARD);
  for (const size of [7, 441, 100_000]) {
    const [decoder, events] = [new SameDecoder(RATE_HZ), []];
    for (let at = 0; at < audio.length; at += size) events.push(...decoder.push(audio.subarray(at, at + size)));
    t.strictSame(
      events.map(({ type }) => type),
      ['burst', 'burst', 'header', 'burst', 'end'],
    );
  }
  t.strictSame(decode(concat(tone(5, 2083.3), tone(5, 1562.5), tone(5, 853, 960), quiet(5))), []);
});

t.test('the header parser takes back what is written, and nothing malformed', async (t) => {
  const options = { seed: 6, numRuns: 500 };
  const headers = fc.record({
    originator: fc.constantFrom('EAS', 'CIV', 'WXR', 'PEP'),
    event: fc.stringMatching(/^[A-Z]{3}$/),
    locations: fc.array(fc.stringMatching(/^\d{6}$/), { minLength: 1, maxLength: 31, size: 'max' }),
    durationMinutes: fc.integer({ min: 0, max: 5999 }),
    issued: fc.stringMatching(/^\d{7}$/),
    stationId: fc.stringMatching(/^[A-Z0-9/ ]{8}$/),
  });
  const roundTrip = (header) => JSON.stringify(parseHeader(formatHeader(header))) === JSON.stringify(header);
  t.equal(fc.check(fc.property(headers, roundTrip), options).counterexample, null);

  const damaged = fc.property(
    headers,
    fc.nat(),
    fc.nat(3),
    fc.string({ unit: 'binary', maxLength: 3 }),
    (header, place, cut, put) => {
      const text = formatHeader(header);
      const at = place % text.length;
      const changed = text.slice(0, at) + put + text.slice(at + cut);
      const parsed = parseHeader(changed);
      return !parsed || (/^[ -~]{35,252}$/.test(changed) && parsed.locations.every((code) => /^\d{6}$/.test(code)));
    },
  );
  t.equal(fc.check(damaged, options).counterexample, null);

  const times = fc.property(
    fc.integer({ min: 26e6, max: 40e6 }),
    fc.integer({ min: -9000, max: 9000 }),
    (minute, off) => issuedMs(formatIssued(minutes(minute)), minutes(minute + off)) === minutes(minute),
  );
  t.equal(fc.check(times, options).counterexample, null);
  t.equal(issuedMs('3652359', Date.UTC(2027, 0, 1, 0, 1)), Date.UTC(2026, 11, 31, 23, 59));
  t.equal(issuedMs('0002500', Date.UTC(2027, 0)), undefined);
  t.strictSame(
    [1, 15, 16, 60, 61, 91, 9999].map((count) => validPeriodMinutes(minutes(count))),
    [15, 15, 30, 60, 90, 120, 5970],
  );
});
