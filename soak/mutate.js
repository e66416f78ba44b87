// npm run mutate [-- PART... --count N --seed N]: breaks the code that decides what airs, one place at a time, and lists the
// breaks that no test notices. It works on a copy of the build.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { seededRandom } from '#server/dsp/random.js';
import { tempFolder } from '../test/support/station.js';
import { mutantsOf } from './mutants.js';

const within = (folder) =>
  readdirSync(`dist/server/${folder}`)
    .filter((name) => name.endsWith('.js'))
    .map((name) => `${folder}/${name.slice(0, -3)}`);
const EVENTS = [
  'capmgr/in-force',
  'capmgr/held-messages',
  'capmgr/decisions',
  'capmgr/lifecycle',
  'capmgr/events',
  'eas/events',
  'capmgr/any-order',
];
/** Each part's files, and the tests that are asked about it, the quickest first. A pattern picks out the code that belongs to it. */
const PARTS = {
  coverage: [
    ['capmgr/screening/coverage', 'capmgr/screening/policy', 'capmgr/screening/shapes'],
    ['capmgr/zones', 'capmgr/decisions', 'capmgr/lifecycle', 'capmgr/events'],
  ],
  'in-force': [within('capmgr/in-force'), EVENTS],
  change: [within('capmgr/change'), [...EVENTS, 'capmgr/plan']],
  plan: [within('capmgr/plan'), ['capmgr/radio-text', 'capmgr/plan', ...EVENTS, 'sdr/verifier']],
  eas: [
    ['eas/activation-rules'],
    ['eas/rules', 'eas/events', 'eas/playout', 'eas/off-air', 'eas/certified-unit', 'eas/restart'],
  ],
  verifier: [
    ['sdr/verifier/alert-proof', 'sdr/verifier/text-proof', 'sdr/verifier/verifier'],
    ['sdr/verifier', 'capmgr/plan'],
  ],
  seal: [
    ['capmgr/real-alerts', 'capmgr/cap-manager', 'capmgr/in-force/held-messages'],
    ['capmgr/held-messages', 'app/bench-seal'],
    /bench|sample|#admits/i,
  ],
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { count: { type: 'string', default: '15' }, seed: { type: 'string', default: '1' } },
});
const unknown = positionals.find((name) => !(name in PARTS));
if (unknown) {
  console.error(`There is no part "${unknown}". There are: ${Object.keys(PARTS).join(', ')}`);
  process.exit(2);
}

const outer = tempFolder();
const copy = join(outer, 'capstan');
mkdirSync(copy);
for (const name of ['dist', 'test', 'bench', 'package.json']) cpSync(name, join(copy, name), { recursive: true });
symlinkSync(resolve('node_modules'), join(copy, 'node_modules'));
symlinkSync(resolve('../shared'), join(outer, 'shared'));

function passes(test, timeout) {
  const { pid, status } = spawnSync('setsid', [process.execPath, `test/${test}.test.js`], {
    cwd: copy,
    env: { ...process.env, TAP_BAIL: '1', TAP_TIMEOUT: '0' },
    stdio: 'ignore',
    timeout,
    killSignal: 'SIGKILL',
  });
  // A test that stops at its first failure leaves its stations running.
  spawnSync('pkill', ['-KILL', '--session', String(pid)]);
  return status === 0;
}

/** How long each test may take before a break counts as having hung it. */
const limitsMs = new Map();
function measure(test) {
  if (limitsMs.has(test)) return;
  const startMs = performance.now();
  if (!passes(test)) throw new Error(`test/${test}.test.js fails with nothing broken.`);
  limitsMs.set(test, Math.round(60_000 + 10 * (performance.now() - startMs)));
}

for (const part of positionals.length > 0 ? positionals : Object.keys(PARTS)) {
  const [files, tests, pattern = /./] = PARTS[part];
  tests.forEach(measure);
  const random = seededRandom(Number(values.seed));
  const all = files.flatMap((name) => {
    const path = join(copy, `dist/server/${name}.js`);
    const source = readFileSync(path, 'utf8');
    return mutantsOf(source)
      .filter(({ from }) => pattern.test(from))
      .map((mutant) => ({ ...mutant, name, path, source, order: random() }));
  });
  const chosen = all.sort((a, b) => a.order - b.order).slice(0, Number(values.count));
  let survived = 0;
  for (const { name, path, source, text, line, from, to } of chosen) {
    writeFileSync(path, text);
    if (tests.every((test) => passes(test, limitsMs.get(test)))) {
      survived++;
      const [was, is] = [from, to].map((code) => code.replace(/\s+/g, ' ').slice(0, 200));
      console.log(`Survived, at dist/server/${name}.js:${line}\n  was: ${was}\n  is:  ${is}`);
    }
    writeFileSync(path, source);
  }
  console.log(`${part}: ${chosen.length} of ${all.length} breaks tried, and ${survived} survived`);
}
