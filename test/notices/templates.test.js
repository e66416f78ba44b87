import fc from 'fast-check';
import { XMLParser } from 'fast-xml-parser';
import t from 'tap';
import { planOf } from '#server/config/action-presets.js';
import { parseConfig } from '#server/config/load.js';
import { render } from '#server/notices/actions/template.js';

function fill(action, headline) {
  const plan = planOf(parseConfig({ actions: [{ on: 'start', port: 9, ...action }] }).actions[0]);
  return render(plan, plan.forms.start, { headline, text: headline, station: 'WWNO', event: 'TOR' });
}
const awkward = fc.string({
  unit: fc.constantFrom(...'ab !\r\n\0\x03\x85\u2028"\'\\<>&;|,={}%@/.é', '\ud83c', '{event}'),
  maxLength: 30,
});
const holds = (t, name, check) =>
  t.doesNotThrow(() => fc.assert(fc.property(awkward, check), { seed: 17, numRuns: 300 }), name);

t.test('alert text stays text wherever it goes', async (t) => {
  t.equal(fill({ template: 'LB {headline}!' }, 'Go now! EX 1!\r\nPS 1').body, 'LB Go now. EX 1. PS 1!');
  t.equal(fill({ template: 'RT={headline}\\r\\n' }, 'Hinds, MS until 7:15 PM').body, 'RT=Hinds, MS until 7:15 PM\r\n');
  t.equal(
    fill({ template: '\\x02{headline}\\x03' }, '\\n{event}').body,
    '\x02\\n{event}\x03',
    'and is filled in only once',
  );
  holds(t, 'a command', (text) => /^LB [^!\p{Cc}\u2028]*!$/u.test(fill({ template: 'LB {headline}!' }, text).body));
  holds(t, 'its own delimiters', (text) =>
    /^T="[^"|,;]*"\|TOR,1;$/.test(fill({ template: 'T="{headline}"|{event},1;' }, text).body),
  );
  holds(t, 'JSON', (text) => JSON.parse(fill({ template: '{"a": "{headline}\\n"}\\n' }, text).body).a === `${text}\n`);
  holds(t, 'XML', (text) => {
    const { body } = fill({ template: 'XCMD=<rds><text>{headline}</text></rds>' }, text);
    return (
      Object.keys(new XMLParser().parse(body.slice(5)).rds).join() === 'text' && body.match(/[<\r\n!]/g).length === 4
    );
  });
  holds(t, 'a URL', (text) => {
    const url = new URL(fill({ url: 'http://127.0.0.1/a/{headline}/b?q={headline}&r=1' }, text).url);
    return url.pathname.split('/').length === 4 && [...url.searchParams.keys()].join() === 'q,r';
  });
  holds(
    t,
    'a form',
    (text) =>
      new URLSearchParams(fill({ url: 'http://127.0.0.1', template: 'a={headline}&b=1' }, text).body).size === 2,
  );
});

t.test('the presets write what their equipment reads', async (t) => {
  const stream = { address: 'stream.test', port: 8000, password: 'a&b' };
  t.equal(
    fill({ preset: 'shoutcast', ...stream, mount: '2' }, "It's near';").url,
    'http://stream.test:8000/admin.cgi?sid=2&pass=a%26b&mode=updinfo&song=It%27s%20near%27%2C',
  );
  t.match(
    fill({ preset: 'icecast', ...stream, mount: 'live', template: 'R&B: {headline}' }, 'x').url,
    /mount=%2Flive&mode=updinfo&charset=UTF-8&song=R%26B%3A%20x$/,
  );
  t.equal(fill({ preset: 'hd-radio' }, 'Go\nlot1').body, 'titleGo lot1\nartistWWNO\n');
  const chat = (url) => JSON.parse(fill({ preset: 'chat', url }, '<!channel> @everyone [a](b)').body);
  t.same(chat('https://chat.test/hook'), { text: 'WWNO: ‹!channel› @\u200beveryone [a] (b)' });
  t.same(Object.keys(chat('https://discord.com/api/webhooks/1/x')), ['content']);
  t.match(fill({ template: 'LB {text}!' }, 'x'.repeat(4000)).body, /^LB x{1000}!$/, 'a datagram keeps its ending');
});

t.test('an action that could not work is refused, with the cause', async (t) => {
  const cases = [
    [{ template: 'x', port: 1 }, /actions\[0\]\.on: is needed/],
    [{ on: 'start', template: 'x' }, /port: is needed for udp/],
    [{ on: 'start', port: 1 }, /template: is needed/],
    [{ on: 'start', port: 1, template: '{headlin}' }, /Did you mean \{headline\}/],
    [{ on: 'start', url: 'http://{event}.test/' }, /fields only in its path/],
    [{ on: 'start', transport: 'serial', template: 'x' }, /path: is needed/],
    [{ preset: 'icecast' }, /mount: is needed[^]*password: is needed/],
    [{ preset: 'chat' }, /url: is needed/],
  ];
  for (const [action, message] of cases) t.throws(() => parseConfig({ actions: [action] }), message);
});
