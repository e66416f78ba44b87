// npm run bench [-- NAME... [--minutes N] [--draw]]: measures, and says of each figure whether it meets its target.
import { parseArgs } from 'node:util';
import { withScope } from '../test/support/scope.js';
import { BENCHMARKS } from './benchmarks.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { minutes: { type: 'string' }, draw: { type: 'boolean' } },
});
const unknown = positionals.find((name) => !BENCHMARKS.includes(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". There are: ${BENCHMARKS.join(', ')}`);
  process.exit(2);
}

function row(label, value, unit, { most, least } = {}) {
  const shown = typeof value === 'number' ? Number(value.toPrecision(4)) : value;
  const met = !(value > most) && !(value < least);
  const target =
    most === undefined && least === undefined
      ? ''
      : `${met ? 'meets' : 'MISSES'} ${most ?? least} or ${most === undefined ? 'more' : 'less'}`;
  if (!met) process.exitCode = 1;
  console.log(`${label.padEnd(72)} ${`${shown} ${unit}`.padEnd(20)} ${target}`.trimEnd());
}

for (const name of positionals.length > 0 ? positionals : BENCHMARKS) {
  console.log(`\n${name}`);
  const { run } = await import(`./${name}.js`);
  await withScope((scope) => run({ row, scope, minutes: Number(values.minutes) || undefined, draw: values.draw }));
}
