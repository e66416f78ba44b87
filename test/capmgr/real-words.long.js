/** Real alerts, read as a listener would read them. What is right is worked out here from each alert's own fields. */
import t from 'tap';
import { briefOf } from '#server/capmgr/wording/summary.js';
import { easSchema } from '#server/config/eas.js';
import { encodeWav } from '#server/dsp/wav.js';
import { scriptOf } from '#server/eas/audio/script.js';
import { speak, speakWith } from '#server/eas/speech/speech.js';
import { sentencesOf } from '#server/eas/speech/spelling.js';
import { shared } from '../support/alerts.js';
import { RATE_HZ } from '../support/eas.js';
import { giveWay, needs } from '../support/processes.js';
import { realAlerts, TIME_ZONE } from '../support/real-alerts.js';

giveWay();

const parameter = ({ parameters }, name) => parameters.find(([key]) => key === name.toUpperCase())?.[1];
const local = (utcMs, options) =>
  new Date(utcMs).toLocaleString('en-US', { timeZone: TIME_ZONE, ...options }).replace(/\s/g, ' ');
const wordsOf = (text) => text.toLowerCase().match(/[a-z]{3,}/g) ?? [];

function renderings({ reading, accounts: [account], edition, headline, alert, info, zone }) {
  const script = scriptOf(
    { originator: 'WXR', event: reading.eventCode, locations: reading.reach.sameCodes.slice(0, 31) },
    account,
    info,
    zone,
  );
  const summary = edition.content.text.slice(0, edition.summaryLength);
  return {
    alert,
    info,
    script,
    full: edition.content.text,
    summary,
    brief: briefOf(account, zone, []),
    headline,
    opening: script.text.split('\n')[0],
  };
}
const all = shared.needed.skip ? [] : [...realAlerts()].map(renderings);

/** Names the alerts of which `holds` is false. */
const failing = (holds) =>
  all.filter((one) => !holds(one)).map(({ alert, headline }) => `${alert.identifier}: ${headline}`);

t.test('no end is invented, and every rendering gives the same one', shared.needed, async (t) => {
  const endOf = ({ alert, info }) => {
    const [, ...end] = /-(\d\d)(\d\d)(\d\d)T(\d\d)(\d\d)Z/.exec(parameter(info, 'VTEC')) ?? [];
    if (end[1] === '00') return 'open';
    const vtecMs = Date.UTC(2000 + Number(end[0]), end[1] - 1, ...end.slice(2));
    return [info.endsMs, vtecMs].find((utcMs) => utcMs > alert.sentMs) ?? info.expiresMs;
  };
  const agrees = (one) => {
    const end = endOf(one);
    const wanted = end === 'open' ? 'further notice' : end && local(end, { timeStyle: 'short' });
    const needsDay =
      typeof end === 'number' && local(end, { dateStyle: 'short' }) !== local(one.alert.sentMs, { dateStyle: 'short' });
    const day =
      needsDay &&
      new RegExp(
        `${local(end, { weekday: 'short' })}|${local(end, { month: 'short' })}\\w* ${local(end, { day: 'numeric' })}`,
      );
    return [one.summary, one.brief, one.opening, one.headline].every((text) => {
      const [, said, rest] = /\b(?:until|at) (further notice|\d+(?::\d\d)? [AP]M)(.*)/i.exec(text) ?? [];
      return said === undefined
        ? wanted === undefined || text === one.headline
        : [wanted, wanted?.replace(':00', '')].includes(said) && (!day || day.test(rest));
    });
  };
  t.same(failing(agrees), []);
  t.ok(all.length > 300 && all.filter((one) => endOf(one) === 'open').length > 30);
});

t.test('every threat is named first, in every rendering', shared.needed, async (t) => {
  const threatOf = ({ info }) =>
    ['tornado', 'thunderstorm', 'flashFlood'].map((kind) => parameter(info, `${kind}DamageThreat`)).find(Boolean);
  const words = {
    CATASTROPHIC: /^\w+( \w+)? Emergency/,
    DESTRUCTIVE: /^Destructive/,
    CONSIDERABLE: /^Particularly Dangerous|Considerable/,
  };
  t.same(
    failing((one) => !threatOf(one) || words[threatOf(one)].test(one.summary)),
    [],
  );
  t.same(
    failing(({ summary, brief, headline, opening }) => {
      const [name] = summary.split('\n');
      const spoken = name.replace('Ending: ', '').replace('Evacuation Immediate', 'Immediate Evacuation');
      const kept = name
        .replace('Severe ', '')
        .replace(/^(.+), Considerable Threat$/, (_, plain) =>
          headline.includes('Considerable') ? `${plain}, Considerable Threat` : `Dangerous ${plain}`,
        );
      return brief.includes(name) && opening.includes(spoken) && headline.replace('Severe ', '').includes(kept);
    }),
    [],
  );
  t.ok(all.filter((one) => threatOf(one) === 'CATASTROPHIC').length >= 5);
});

t.test('no routing code or web boilerplate is left, and no word is changed', shared.needed, async (t) => {
  t.same(
    failing(
      ({ info, full, script }) =>
        !new RegExp(`\\b${parameter(info, 'AWIPSidentifier')}\\b|information is available at|next statement will`).test(
          full + script.text,
        ),
    ),
    [],
  );
  const keepsOrder = ({ info, full, summary }) => {
    const original = wordsOf(
      [info.instruction, info.description, ...info.parameters.flat(), info.headline]
        .join(' ')
        .normalize('NFD')
        .replace(/\p{M}/gu, ''),
    );
    let at = 0;
    return wordsOf(full.slice(summary.length).replaceAll('[... text cut]', '')).every(
      (word) => (at = original.indexOf(word, at) + 1) > 0,
    );
  };
  t.same(failing(keepsOrder), []);
  t.same(
    failing(({ brief, headline }) => brief.length <= 192 && headline.length <= 64),
    [],
  );
});

t.test('real alerts give the right action, place and end', shared.needed, async (t) => {
  const real = (id) => all.find(({ alert }) => alert.identifier.endsWith(id));
  t.match(real('33fcdd96.001.1').brief, /\nFollow official instructions\.$/);
  t.match(real('0_202615071729').brief, /\nMove to higher ground\.$/);
  t.match(real('60881f35.001.1').headline, /^Dangerous Flash Flood Warning.*Bernalillo.*high/);
  t.match(real('6192fa71.002.1').full, /shelter\.\nTHIS INCLUDES THE CITIES OF/);
  t.match(real('25772816759627').opening, /has issued an Immediate Evacuation notice for/);
  t.match(
    all.find(({ summary }) => summary.startsWith('Ending: Tornado')).opening,
    /has issued an update: the Tornado Warning for .*, ends at 11:00 PM\.$/,
  );
  t.ok(all.some(({ headline }) => headline === 'Hurricane Watch on the water until further notice. Prepare now'));
  t.ok(all.some(({ summary }) => summary.includes('Lewis and Clark, and Teton')));
  t.same(
    failing(
      ({ summary, headline }) => !summary.includes('\nMove to higher ground.') || /high(er)? ground/.test(headline),
    ),
    [],
  );
});

const essentialsOf = ({ text, essentialLength }) => sentencesOf(text.slice(0, essentialLength), 'en', {});

/** All of them by a stand-in that is as slow as the real voice at its slowest, which the next test shows. */
t.test('no speech runs over two minutes or lacks its instruction', shared.needed, async (t) => {
  const voice = async (words) =>
    Buffer.from(encodeWav(new Int16Array(Math.round((words.length / 11) * RATE_HZ)), RATE_HZ));
  const wrong = [];
  for (const { alert, info, script } of all) {
    const essentials = essentialsOf(script);
    const sentences = [...essentials, ...sentencesOf(script.text.slice(script.essentialLength), 'en', {})];
    const speech = await speakWith(voice, sentences, essentials.length, 120, 20_000);
    const [first = ''] = parameter(info, 'EASText') ? [] : sentencesOf(info.instruction.replace(/\s+/g, ' '), 'en', {});
    const hasInstruction =
      /\.gov|dot gov|next statement|report/i.test(first) || speech.sentences.join(' ').includes(first.slice(0, -1));
    if (speech.samples.length > 120 * RATE_HZ || speech.sentences.length < essentials.length || !hasInstruction)
      wrong.push(alert.identifier);
  }
  t.same(wrong, []);
});

t.test(
  'nor does flite’s, for the longest instruction and the longest text',
  { skip: shared.needed.skip || needs('flite').skip },
  async (t) => {
    for (const measure of [({ essentialLength }) => essentialLength, ({ text }) => text.length]) {
      const [{ script }] = all.toSorted((a, b) => measure(b.script) - measure(a.script));
      const { samples, sentences } = await speak(
        script,
        easSchema.parse({ speech: { timeoutSeconds: 120 } }).speech,
        120,
      );
      const seconds = samples.length / RATE_HZ;
      t.ok(seconds > 80 && seconds <= 120 && sentences.length >= essentialsOf(script).length, `${seconds} s`);
      t.ok(sentences.join(' ').length / seconds > 11);
    }
  },
);
