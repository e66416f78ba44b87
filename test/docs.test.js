import { existsSync, readdirSync, readFileSync } from 'node:fs';
import t from 'tap';
import { headendSchema } from '#server/config/headend.js';
import { parseConfig, parseWith } from '#server/config/load.js';
import { BENCHMARKS } from '../bench/benchmarks.js';
import { configurationPage, PAGE } from '../scripts/configuration-page.js';

const root = new URL('..', import.meta.url);
const read = (path) => readFileSync(new URL(path, root), 'utf8');
const pages = [
  'README.md',
  ...readdirSync(new URL('docs', root))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

t.test('the configuration page is what the schema gives', async (t) =>
  t.equal(readFileSync(PAGE, 'utf8'), configurationPage(), 'npm run docs'),
);

t.test('every benchmark can be loaded, and has its section of figures', async (t) => {
  const headings = read('docs/performance.md')
    .match(/^## .*/gm)
    .join(' ')
    .split(' ');
  for (const name of BENCHMARKS) {
    t.type((await import(`../bench/${name}.js`)).run, 'function', name);
    t.ok(headings.includes(name), `## ${name}`);
  }
});

t.test('every link leads somewhere, and every example is a good configuration', async (t) => {
  const broken = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!http|#)([^)#]+)/g)]
      .map(([, link]) => link)
      .filter((link) => !existsSync(new URL(link, new URL(page, root)))),
  );
  t.same(broken, []);
  const blocks = pages
    .filter((page) => !/api|protocols/.test(page))
    .flatMap((page) => [...read(page).matchAll(/```json\n([^`]+)```/g)].map(([, text]) => text));
  for (const text of [
    ...blocks,
    read('examples/station.json'),
    read('image/pi-gen/stage-capstan/00-capstan/files/capstan.json'),
  ]) {
    t.doesNotThrow(
      () => parseConfig({ station: { callSign: 'WWNO' }, coverage: { sameCodes: ['022071'] }, ...JSON.parse(text) }),
      text.slice(0, 40),
    );
  }
  for (const whole of blocks.map((text) => JSON.parse(text)).filter(({ station, outputs }) => station && outputs))
    t.equal(
      parseConfig(whole).http.host,
      '0.0.0.0',
      'a whole station loads as it stands, and its dashboard can be reached',
    );
  t.doesNotThrow(() => parseWith(headendSchema, JSON.parse(read('examples/headend.json')), '.'));
});
