import t from 'tap';
import { broadcast, decode, floats, HEARD, mp3, wav } from '../support/eas.js';
import { eventually, needs, serve } from '../support/processes.js';
import { WWNO } from '../support/station.js';

const DRAFT = { event: 'EVI', description: 'Leave the riverfront.', durationMinutes: 30, sameCodes: ['022071'] };
const start = (t, eas) => serve(t, { ...WWNO, receiver: { tuner: { type: 'none' } }, eas: { device: 'null', ...eas } });

t.test('a manual activation goes only when its preview is confirmed, and is on record', async (t) => {
  const station = await start(t, { enabled: true });
  const sent = async () => (await station.api('GET /compliance'))[0].sent;
  const send = async (path, draft) => {
    const { id, confirmation, easHeader } = await station.api(`POST /originate/${path}`, draft);
    await t.rejects(station.api('POST /originate', { id, confirmation: 'yes' }), /400/);
    await station.api('POST /originate', { id, confirmation });
    await t.rejects(station.api('POST /originate', { id, confirmation }), /409/);
    return easHeader;
  };
  await send('preview', { ...DRAFT, event: 'LAE' });
  t.strictSame(await sent(), [], 'text only, unless audio is asked for');
  t.match(await send('preview', { ...DRAFT, eas: true }), /^ZCZC-EAS-EVI-022071\+0030-\d{7}-WWNO {4}-$/);
  t.match(await send('weekly-test'), /^ZCZC-EAS-RWT-/);
  await eventually(async () => (await sent()).filter(({ state }) => state === 'sent').length === 2);
  const recording = await station.request('GET /api/activations/1/audio');
  t.match(decode(floats(Buffer.from(await recording.arrayBuffer()).subarray(44))), [/^ZCZC-EAS-EVI/, 'NNNN']);

  const [{ start: day }] = await station.api('GET /compliance');
  await station.api(`PUT /compliance/week/${day}`, { note: 'No receiver, so nothing is verified.' });
  const csv = await (await station.request('GET /api/compliance.csv')).text();
  for (const row of [
    /,sent,.*,RWT,"ZCZC.*no sound card, and does not count/,
    /,outstanding,.*EVI activation went to no sound card/,
    /,note,.*No receiver/,
  ])
    t.match(csv, row);
});

t.test('with live output off nothing can be sent, and recordings can still be decoded', needs('ffmpeg'), async (t) => {
  const station = await start(t);
  await t.rejects(station.api('POST /originate/preview', { ...DRAFT, eas: true }), /Live EAS output is off/);
  await t.rejects(station.api('POST /originate/weekly-test'), /Live EAS output is off/);
  await t.rejects(station.api('POST /eas/abort'), /No activation is on air/);
  const recording = wav(broadcast(HEARD));
  for (const file of [recording, mp3(recording)])
    t.strictSame(await station.api('POST /decode', file), { kind: 'same', lines: [HEARD, 'NNNN'] });
  t.strictSame(await station.api('GET /alerts'), [], 'an upload is never an alert');
});
