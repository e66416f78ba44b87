// npm run fuzz [-- NAME... --seconds N --seed N]: spoils good input for each parser, ten minutes each unless told.
import { parseArgs } from 'node:util';
import { seededRandom } from '#server/dsp/random.js';
import { fuzz, PARSERS } from './parsers.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { seconds: { type: 'string', default: '600' }, seed: { type: 'string', default: '1' } },
});
/** Processor time, so that a busy machine gives no parser less. */
function cpuSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

for (const [name, parser] of Object.entries(PARSERS)) {
  if (positionals.length > 0 && !positionals.some((word) => name.includes(word))) continue;
  const endSeconds = cpuSeconds() + Number(values.seconds);
  const { runs, failures } = fuzz(parser, seededRandom(Number(values.seed)), () => cpuSeconds() < endSeconds);
  console.log(`${name}: ${runs} inputs, ${failures.size} kinds of failure`);
  for (const [error, input] of failures)
    console.log(`  ${error}\n  ${JSON.stringify(input.toString('latin1').slice(0, 2000))}`);
  if (failures.size > 0) process.exitCode = 1;
}
