/**
 * A stand-in for airspy_rx, with its options, messages and exit statuses. `airspy.json` in the working folder is the
 * device, and removing it unplugs it: `{ serial, ratesHz, file }`, where the file has the samples at the lower rate.
 */
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';

const BLOCK_BYTES = 262_144;

function fail(...lines) {
  console.error(lines.join('\n'));
  process.exit(1);
}
const refuse = (what) =>
  fail(`argument error: ${what}`, 'airspy_rx v1.0.5 23 April 2016', 'Usage:', '[-d]: Verbose mode');

appendFileSync('airspy_rx.args', `${process.argv.slice(2).join(' ')}\n`);
const options = Object.fromEntries([...'rsfatg'].map((letter) => [letter, { type: 'string', short: letter }]));
const { r, s, f, a, t, g } = parseArgs({ options }).values;
if (s && !/^(0x[0-9a-f]+|\d+)$/i.test(s)) refuse(`'-s ${s}' AIRSPY_ERROR_INVALID_PARAM (-2)`);
if (!(f >= 24 && f < 1900)) refuse(`frequency_MHz=${f} MHz and shall be between [24, 1900[ MHz`);
if (g > 21) refuse('linearity_gain out of range');
if (r !== '-' || t !== '2') fail('this stand-in gives only 16-bit IQ, on standard output');

const device = existsSync('airspy.json') && JSON.parse(readFileSync('airspy.json', 'utf8'));
if (!device || (s && BigInt(s) !== BigInt(`0x${device.serial}`)))
  fail(`airspy_open${s ? '_sn' : ''}() failed: AIRSPY_ERROR_NOT_FOUND (-5)`);
if (!device.ratesHz.includes(Number(a))) fail('airspy_set_samplerate() failed: AIRSPY_ERROR_LIBUSB (-1000)');
console.error(`Device Serial Number: 0x${device.serial}\nStop with Ctrl-C`);

const samples = readFileSync(device.file);
for (let at = 0; existsSync('airspy.json'); at = at + BLOCK_BYTES < samples.length ? at + BLOCK_BYTES : 0) {
  await new Promise((resolve) => process.stdout.write(samples.subarray(at, at + BLOCK_BYTES), resolve));
  await sleep((1000 * BLOCK_BYTES) / 4 / a);
  if (at === 0) console.error(`Streaming at ${(a / 1e6).toFixed(3)} MSPS`);
}
console.error('\nExiting...\nTotal time: 1.0000 s\ndone');
