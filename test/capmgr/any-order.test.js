/** Order, repetition and restarts change neither what is in force nor who is woken. */
import { join } from 'node:path';
import fc from 'fast-check';
import t from 'tap';
import { alertFromHeader } from '#server/eas/header-alert.js';
import { cap, minutes, T0, vtec } from '../support/alerts.js';
import { giveWay } from '../support/processes.js';
import { tempFolder, TestStation, wakings } from '../support/station.js';

giveWay();

const OURS = ['022071', '022051', '022087'];
const SETTINGS = { coverage: { sameCodes: OURS } };
const TRIALS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 25) };
const THREATS = [undefined, 'CONSIDERABLE', 'CATASTROPHIC'];

const step = fc.record({
  codes: fc.subarray([...OURS, '028045'], { minLength: 1 }),
  kind: fc.constantFrom('update', 'update', 'update', 'cancel', 'phone-only'),
  threat: fc.constantFrom(0, 0, 0, 1, 2),
  gapSeconds: fc.constantFrom(0, 20, 60, 200),
  copied: fc.boolean(),
});
const chain = fc.record({
  nws: fc.boolean(),
  heard: fc.boolean(),
  steps: fc.array(step, { minLength: 1, maxLength: 5 }),
});

/** With `whole`, each message names all that came before it, as NWS's do. Otherwise it names only the last. */
function messagesOf({ nws, heard, steps }, n, whole) {
  let sent = T0 - minutes(20);
  const code = nws ? ['TOR', 'EWW'][n] : ['EVI', 'SPW'][n];
  const messages = steps.flatMap(({ codes, kind, threat, gapSeconds, copied }, i) => {
    sent += i && gapSeconds * 1000;
    const cancels = i > 0 && kind === 'cancel';
    const options = {
      id: `${n}-${i}`,
      sent,
      expires: T0 + minutes(40),
      code,
      codes,
      type: cancels ? 'Cancel' : i ? 'Update' : 'Alert',
      references: steps.map((_, j) => `${n}-${j}`).slice(whole ? 0 : Math.max(0, i - 1), i),
      description: `Step ${i}.`,
      ...(nws
        ? {
            vtec: vtec(cancels ? 'CAN' : i ? 'CON' : 'NEW', { hazard: ['TO.W', 'EW.W'][n], end: '261220T1910Z' }),
            parameters: threat ? { tornadoDamageThreat: THREATS[threat] } : {},
          }
        : { sender: 'ema@county.example', parameters: i > 0 && kind === 'phone-only' ? { BLOCKCHANNEL: 'EAS' } : {} }),
    };
    return [cap(options), ...(copied ? [cap({ ...options, id: nws ? `copy-${n}-${i}` : `${n}-${i}.IPAWS` })] : [])];
  });
  return heard
    ? [...messages, `ZCZC-${nws ? 'WXR' : 'CIV'}-${code}-${steps[0].codes.join('-')}+0100-3541811-KLIX/NWS-`]
    : messages;
}

function deliver(station, message) {
  if (!message.startsWith('ZCZC')) return station.send(message);
  void station.station.intake.deliver([alertFromHeader(message, station.station.clock)], {
    name: 'radio',
    signatures: 'log',
  });
  station.station.intake.drain();
}

/** Each delivery is a message, how long it then has the air, and whether the station restarts. */
const deliveriesOf = (messages, seconds) =>
  fc
    .tuple(fc.shuffledSubarray(messages, { minLength: messages.length }), fc.subarray(messages))
    .chain(([all, again]) => fc.shuffledSubarray([...all, ...again], { minLength: all.length + again.length }))
    .chain((order) =>
      fc.tuple(
        ...order.map((message) =>
          fc.tuple(
            fc.constant(message),
            seconds,
            fc.nat(4).map((n) => n === 0),
          ),
        ),
      ),
    );

function play(deliveries, each = () => undefined) {
  const databasePath = join(tempFolder(), 'capstan.db');
  let station = new TestStation(SETTINGS, { databasePath });
  const alerts = [];
  for (const [message, seconds, restarts] of deliveries) {
    deliver(station, message);
    each(station);
    station.run(seconds);
    if (!restarts) continue;
    alerts.push(...station.flush());
    station.station.close();
    station = new TestStation(SETTINGS, { databasePath, startMs: station.clock.now() });
  }
  return { station, alerts };
}

const eventsOf = (station) =>
  station.bulletins
    .filter(({ state }) => state === 'active')
    .map(({ name, headline, current }) =>
      JSON.stringify([
        name,
        headline,
        current.accounts,
        current.event.parts.map(({ messageId, sameCodes }) => [messageId, sameCodes]),
      ]),
    )
    .sort();

t.test('any order, repetition and restart of a set of messages gives the same events', async (t) => {
  const cases = fc.array(chain, { minLength: 1, maxLength: 2 }).chain((chains) => {
    const messages = chains.flatMap((one, n) => messagesOf(one, n, false));
    return fc.tuple(fc.constant(messages), deliveriesOf(messages, fc.constantFrom(0, 0, 12)));
  });
  let withEvents = 0;
  fc.assert(
    fc.property(cases, ([messages, deliveries]) => {
      const inOrder = new TestStation(SETTINGS);
      messages.forEach((message) => deliver(inOrder, message));
      const { station } = play(deliveries);
      const same = String(eventsOf(station)) === String(eventsOf(inOrder));
      withEvents += Number(eventsOf(inOrder).length > 0);
      station.station.close();
      return same;
    }),
    TRIALS,
  );
  t.ok(withEvents > (2 * TRIALS.numRuns) / 3);
});

t.test(
  'no receiver is woken twice unless the danger rose or its county was added, and none in force is not woken',
  async (t) => {
    const cases = chain.chain((one) => {
      const messages = messagesOf({ ...one, heard: false }, 0, true);
      return fc.tuple(fc.constant(one), deliveriesOf(messages, fc.constantFrom(0, 3, 11, 15, 40)));
    });
    let wokenAgain = 0;
    fc.assert(
      fc.property(cases, ([{ nws, steps }, deliveries]) => {
        const { station, alerts } = play(deliveries);
        station.run(200);
        const woken = wakings({ alerts: [...alerts, ...station.flush()] });
        const warned = station.bulletins.flatMap(({ state, current }) =>
          state === 'active' ? current.event.parts.flatMap(({ counties }) => counties) : [],
        );
        station.station.close();
        return OURS.every((county) => {
          // Counted from the messages alone: each one that could be a rise, or a return, after some earlier one.
          const said = steps.map(({ codes, kind, threat }, i) => {
            const named = codes.includes(county);
            if (i > 0 && kind === 'phone-only' && !nws) return undefined;
            if (i > 0 && kind === 'cancel') return named || !nws ? -1 : undefined;
            return named ? threat * Number(nws) : nws ? undefined : -1;
          });
          const first = said.findIndex((level) => level >= 0);
          const reasons = said.filter(
            (level, i) =>
              level >= 0 &&
              said.some(
                (other, j) =>
                  j >= first &&
                  other < level &&
                  (j < i || steps.slice(i + 1, j + 1).every(({ gapSeconds }) => gapSeconds === 0)),
              ),
          ).length;
          wokenAgain += Number(woken[county] > 1);
          return (woken[county] ?? 0) <= 1 + reasons && (woken[county] > 0 || !warned.includes(county));
        });
      }),
      TRIALS,
    );
    t.ok(wokenAgain > 0);
  },
);
