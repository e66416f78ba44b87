/** The ways in which an alert can come in over HTTP: from an operator, from another system, and on the bench. */
import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { reachOf, stationId } from '../../config/derived.js';
import type { MessageRecord } from '../../core/alert/decision.js';
import { placeName } from '../../core/places.js';
import { RESPONSES } from '../../protocol/cap/alert.js';
import { MAX_ALERT_BYTES } from '../../protocol/cap/limits.js';
import { eventKind, EVENTS } from '../../protocol/same/events.js';
import type { Api } from '../api.js';
import type { Backend, Preview } from '../backend.js';
import { bearerOf, Refused } from '../login/access.js';

export interface Offer extends Partial<Preview> {
  id: string;
  /** What the operator must type to send it. */
  confirmation: string;
}

/** Only the government starts these. The weekly test has its own route. */
const NOT_LOCAL = ['EAN', 'NPT', 'RWT'];
const LOCAL_EVENTS = [...EVENTS.values()].filter(({ code }) => !NOT_LOCAL.includes(code));
const OFFER_LASTS_MS = 5 * 60_000;

const draft = z.object({
  event: z.enum(LOCAL_EVENTS.map(({ code }) => code)),
  description: z.string().trim().min(1, { error: 'say what is happening' }).max(4000),
  instruction: z.string().trim().max(2000).optional(),
  response: z.enum(RESPONSES).optional(),
  durationMinutes: z.number().int().min(5).max(5970),
  sameCodes: z
    .array(z.string().regex(/^\d{6}$/))
    .max(500)
    .optional(),
  eas: z.boolean().optional(),
});

export function outcomes(records: MessageRecord[]) {
  return records.map(({ identifier, name, decision, bulletinId }) => ({ identifier, name, ...decision, bulletinId }));
}

export function originateRoutes(api: Api, backend: Backend): void {
  const { alerts, eas } = backend;
  const access = 'operator';
  const offers = new Map<
    string,
    {
      user: string;
      confirmation: string;
      untilMs: number;
      reach: number;
      what: string;
      send(): Promise<MessageRecord[]> | void;
    }
  >();

  /** Nothing goes on air in one request. The second must name the preview, once, with a word typed by the same user. */
  function offer(user: string, isTest: boolean, what: string, send: () => Promise<MessageRecord[]> | void): Offer {
    for (const [id, { untilMs }] of offers) if (untilMs < performance.now() || offers.size > 100) offers.delete(id);
    const made = { id: randomUUID(), confirmation: isTest ? 'TEST' : stationId(backend.config()) };
    offers.set(made.id, {
      user,
      confirmation: made.confirmation,
      untilMs: performance.now() + OFFER_LASTS_MS,
      reach: reachOf(backend.config()),
      what,
      send,
    });
    return made;
  }

  api.route(
    'GET /api/originate',
    { access, summary: 'The events and counties that an operator can choose from' },
    () => ({
      events: LOCAL_EVENTS.map(({ code, name, kind }) => ({ code, name, kind })),
      places: alerts.ownCodes().map((code) => ({ code, name: placeName(code) })),
    }),
  );

  api.route(
    'POST /api/originate/preview',
    { access, summary: 'Preview a test or a local alert', body: draft },
    ({ body, user }): Offer => ({
      ...alerts.preview(body),
      ...offer(user, eventKind(body.event) === 'test', `a ${body.event}${body.eas ? ' with EAS audio' : ''}`, () =>
        alerts.originate(body, user),
      ),
    }),
  );

  api.route(
    'POST /api/originate/weekly-test',
    { access, summary: 'Preview the EAS weekly test' },
    ({ user }): Offer => {
      const send = () => {
        if (!backend.config().eas.enabled) throw new Refused(409, 'Live EAS output is off.');
        eas.sendWeeklyTest();
      };
      if (!backend.config().eas.enabled) throw new Refused(409, 'Live EAS output is off. Switch it on in Settings.');
      return { easHeader: eas.weeklyTestHeader(), ...offer(user, true, 'a weekly test', send) };
    },
  );

  api.route(
    'POST /api/originate',
    { access, summary: 'Send what was previewed', body: z.object({ id: z.string(), confirmation: z.string() }) },
    async ({ body, user, audit }) => {
      const made = offers.get(body.id);
      if (made?.user !== user || made.untilMs < performance.now())
        throw new Refused(409, 'That preview has been sent already, or is too old. Preview it again.');
      if (made.reach !== reachOf(backend.config()))
        throw new Refused(409, 'The station’s outputs have changed since that preview. Preview it again.');
      if (body.confirmation.trim().toUpperCase() !== made.confirmation)
        throw new Refused(400, `Type ${made.confirmation} to confirm.`);
      offers.delete(body.id);
      audit(`originated ${made.what}`);
      return outcomes((await made.send()) ?? []);
    },
  );

  const bench = () => {
    const sender = alerts.bench();
    if (!sender) throw new Refused(409, 'This works only on the bench, where nothing reaches a transmitter.');
    return sender;
  };
  api.route('POST /api/bench/sample', { access, summary: 'On the bench: send a sample alert' }, async () =>
    outcomes(await bench().sendSample()),
  );
  const replay = z.object({ replay: z.stringbool().default(false) });
  api.route(
    'POST /api/bench/alerts',
    {
      access,
      summary: 'On the bench: take a CAP file, with replay as if just sent',
      query: replay,
      upload: MAX_ALERT_BYTES,
    },
    async ({ file, query }) => outcomes(await bench().sendFile(file, query.replay)),
  );

  inboxRoute(api, backend.inbox);
}

export function inboxRoute(api: Api, inboxOf: Backend['inbox']): void {
  const inbox = (request: Parameters<typeof bearerOf>[0]) => {
    const deliver = inboxOf(bearerOf(request) ?? '');
    if (!deliver) throw new Refused(401, 'This needs the token of a source of type "http".');
    return deliver;
  };
  api.route(
    'POST /api/inbox',
    {
      access: 'public',
      summary: 'Take alerts from another system, with its source’s token',
      upload: MAX_ALERT_BYTES,
      admit: inbox,
    },
    async ({ request, reply, file }) => {
      const records = await inbox(request)(file);
      return reply
        .code(records.some(({ decision }) => decision.why === 'unreadable') ? 400 : 200)
        .send(outcomes(records));
    },
  );
}
