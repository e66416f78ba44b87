// npm run soak [-- WORD... --short --seed N]: runs the trials whose names have one of the words, or all, and prints the ledger.
import { parseArgs } from 'node:util';
import { seededRandom } from '#server/dsp/random.js';
import { withScope } from '../test/support/scope.js';
import * as realTime from './real-time.js';
import * as virtual from './virtual.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { short: { type: 'boolean' }, seed: { type: 'string', default: '1' } },
});
const COLUMNS = {
  sent: 'Sent',
  aired: 'Aired',
  explained: 'Not aired, with a reason',
  verified: 'Verified',
  lost: 'Lost',
  falseAlerts: 'False',
  wokenTwice: 'Woke twice',
  falselyVerified: 'Verified, not heard',
};
const chosen = (trials) =>
  Object.entries(trials).filter(
    ([name]) => positionals.length === 0 || positionals.some((word) => name.includes(word)),
  );
const print = (cells) => console.log(`| ${cells.join(' | ')} |`);

async function attempt([name, trial]) {
  try {
    const random = seededRandom(Number(values.seed));
    const result = await withScope((scope) => trial({ short: values.short, random, scope }));
    print([name, ...Object.keys(COLUMNS).map((key) => result[key])]);
    if (result.aired === 0 || result.lost + result.falseAlerts + result.wokenTwice + result.falselyVerified > 0)
      process.exitCode = 1;
  } catch (error) {
    print([name, `FAILED: ${error.message}`]);
    process.exitCode = 1;
  }
}

print(['Trial', ...Object.values(COLUMNS)]);
print(Array(1 + Object.keys(COLUMNS).length).fill('---'));
for (const trial of chosen(virtual.TRIALS)) await attempt(trial);
// These mostly wait for air time, so a few run at once.
const waiting = chosen(realTime.TRIALS);
await Promise.all(
  [1, 2, 3].map(async () => {
    while (waiting.length > 0) await attempt(waiting.shift());
  }),
);
