import t from 'tap';
import { formatIssued } from '#server/protocol/same/header.js';
import { cap, vtec } from '../support/alerts.js';
import { concat, radioStream, resource, thrice, tone, VOICE_HZ, wav } from '../support/eas.js';
import { exciter } from '../support/exciter.js';
import { eventually, needs, serve, sleep } from '../support/processes.js';
import { tempFolder, WWNO } from '../support/station.js';

const token = 'a-token-that-is-long-enough';

t.test(
  'an off-air warning is relayed once though its CAP twin comes 5 s later, and both paths are verified',
  needs('ffmpeg', 'aplay'),
  async (t) => {
    const folder = tempFolder();
    const [air, radio] = [await exciter(t, folder), await radioStream(t)];
    const config = {
      ...WWNO,
      outputs: air.outputs,
      receiver: { tuner: air.tuner },
      sources: [{ type: 'http', name: 'Feed', token }],
      eas: { enabled: true, device: air.eas, monitors: [{ name: 'Weather radio', inputs: [radio.input] }] },
    };
    const station = await serve(t, config, { folder });
    await station.when(({ monitors, receiver }) => monitors[0].light === 'green' && receiver.beacon);

    const sent = Date.now();
    const header = `ZCZC-WXR-TOR-022071+0045-${formatIssued(sent)}-`;
    radio.play(concat(thrice(`${header}KLIX/NWS-`), tone(3, 1050), tone(3, VOICE_HZ), thrice('NNNN')));
    await station.when(({ monitors }) => monitors[0].lastHeader);
    await sleep(5000);
    const twin = cap({ sent, vtec: vtec('NEW', { end: '000000T0000Z' }), resource: resource(wav(tone(2, VOICE_HZ))) });
    await station.request('POST /api/inbox', twin, { authorization: `Bearer ${token}` });

    const thisWeek = async () => (await station.api('GET /compliance'))[0];
    await eventually(async () => (await thisWeek()).sent[0]?.state === 'sent', 120);
    await eventually(async () => (await station.api('GET /alerts')).some(({ proof }) => proof === 'verified'), 120);
    // The status is gathered a few times a second, so it may be behind the records.
    const { faults } = await station.when(({ eas }) => eas.pending.length === 0);
    const [alerts, week] = [await station.api('GET /alerts'), await thisWeek()];
    t.strictSame(
      alerts.map(({ why }) => why),
      ['duplicate', 'new'],
    );
    t.equal(new Set(alerts.map(({ bulletinId }) => bulletinId)).size, 1);
    t.strictSame(
      week.sent.map(({ header, verified }) => [header, verified]),
      [[`${header}WWNO    -`, true]],
    );
    t.strictSame(week.received.map(({ source }) => source).sort(), ['Feed', 'Weather radio']);
    t.strictSame(
      faults.filter(({ part }) => part === 'eas'),
      [],
    );
  },
);
