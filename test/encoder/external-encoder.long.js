import t from 'tap';
import { findDoubts } from '#server/config/consistency.js';
import { parseConfig } from '#server/config/load.js';
import { ExternalEncoder } from '#server/encoder/outputs/external-encoder.js';
import { pageMessages } from '#server/protocol/gss/page.js';
import { readElement } from '#server/protocol/uecp/element.js';
import { FrameReader } from '#server/protocol/uecp/frame.js';
import { splitMessage } from '#server/protocol/uecp/message.js';
import { cap, T0, words } from '../support/alerts.js';
import { eventually, freePort, pseudoTerminals, requires, sendUdp, serve } from '../support/processes.js';
import { frame, RAE_SEQUENCE, TestStation, typeOf, WWNO } from '../support/station.js';

requires(t, 'socat');

/** An encoder as the fact sheet describes one: a fixed sequence, a four-group buffer, and 1A, 4A and 7A pushed in between.
 * `beacons` has the times at which Pira-style firmware would send one: once for each element 40, and never in a cycle. */
function drive(sequence, settings = {}, more = {}) {
  const counts = { alertGroups: sequence.filter((type) => type === '9A').length, totalGroups: sequence.length };
  const station = new TestStation({
    outputs: [{ type: 'encoder', profile: 'fmb80', ...counts, ...settings }],
    ...more,
  });
  const model = {
    buffer: 0,
    fullest: 0,
    aired: 0,
    registered: false,
    texts: [],
    answer: 0,
    position: 0,
    ptys: [],
    beacons: [],
    unplugged: false,
  };
  const reader = new FrameReader();
  const output = new ExternalEncoder(
    station.clock,
    station.station.config.outputs[0],
    station.encoder.services,
    (handlers) => {
      queueMicrotask(() => handlers.state(undefined));
      const send = (bytes) => {
        const element = readElement(splitMessage(reader.push(bytes)[0].frame.message).elements[0]);
        if (model.unplugged) return true;
        if (element.name === 'pty') model.ptys.push(element.value);
        if (element.name === 'odaConfiguration' && element.buffering !== 'clear') model.beacons.push(station.elapsedMs);
        if (element.name === 'odaConfiguration')
          model.registered = element.announcement.aid === 0xe911 && element.buffering === 'cycle';
        if (element.name === 'odaFreeFormat') model.fullest = Math.max(model.fullest, ++model.buffer);
        if (element.name === 'radioText') model.texts.push(Buffer.from(element.codes).toString());
        if (model.answer !== undefined) answers.push(() => handlers.data(frame({ name: 'ack', code: model.answer })));
        return true;
      };
      return { send };
    },
  );
  const answers = [];
  const run = (seconds) =>
    station.run(seconds, (group) => {
      output.write(group);
      answers.splice(0).forEach((answer) => answer());
      if (['1A', '4A', '7A'].includes(typeOf(group))) return;
      if (sequence[model.position++ % sequence.length] === '9A' && model.buffer > 0)
        [model.buffer, model.aired] = [model.buffer - 1, model.aired + 1];
    });
  return Promise.resolve({ station, model, output, run });
}

t.test('a model of an encoder with a four-group buffer never overflows, and is not starved', async (t) => {
  const uneven = '8A 0A 3A 9A 8A 2A 9A 9A 8A 0A 2A 9A 8A 0A 3A 9A 8A 2A 9A 9A 8A 0A 9A 9A 8A 0A 2A 9A'.split(' ');
  for (const [sequence, more] of [
    [RAE_SEQUENCE],
    [uneven],
    [['0A', '2A', '3A', '0A', '9A', '2A', '0A']],
    [RAE_SEQUENCE, { gss: {} }],
  ]) {
    const { station, model, run } = await drive(sequence, {}, { ...more, air: { repeatLimit: 0 } });
    station.send(cap({ code: 'TOA', description: words(3900) }));
    for (let minute = 0; minute < 12; minute++) {
      const [message] = pageMessages({
        originator: 0,
        sequence: minute,
        type: 1,
        address: { number: 1n },
        text: words(70),
      });
      for (let slot = 0; slot < 10 && more; slot++)
        station.deliverUecp(frame({ name: 'page', repeats: 0, call: { address: 4000 + slot, message } }));
      if (minute === 5) station.send(cap());
      run(60);
    }
    const slots = (model.position * sequence.filter((type) => type === '9A').length) / sequence.length;
    t.ok(
      model.fullest <= 4 && model.aired > 0.93 * slots,
      `${model.fullest} at most, ${model.aired} of ${Math.round(slots)} slots used`,
    );
  }
});

t.test('its light follows the answers, and it is set up again after a reboot', async (t) => {
  const { model, output, run } = await drive(RAE_SEQUENCE);
  const lightAfter = (answer, seconds) => ((model.answer = answer), run(seconds), output.state.light);
  t.same(
    [lightAfter(0, 1), model.registered, lightAfter(9, 6), lightAfter(undefined, 10), lightAfter(0, 21)],
    ['green', true, 'yellow', 'red', 'green'],
  );

  const oneWay = await drive(RAE_SEQUENCE, { oneWay: true });
  oneWay.model.answer = undefined;
  oneWay.run(20);
  oneWay.model.registered = false;
  oneWay.run(5.1);
  t.same([oneWay.model.registered, oneWay.output.state.light], [true, 'off']);
});

t.test('the encoder’s own RadioText is touched only for an alert’s summary, and put back', async (t) => {
  const { station, model, run } = await drive(RAE_SEQUENCE);
  run(20);
  t.same(model.texts, []);
  station.send(cap({ expires: T0 + 90_000 }));
  run(100);
  t.same([...new Set(model.texts)], ['Tornado Warning for Orleans until 12:31 PM. Take shelter', 'WWNO 89.9 FM']);
});

t.test('an encoder that sends element 40 only once has 24 beacons in every minute, alert or not', async (t) => {
  const { station, model, run } = await drive(RAE_SEQUENCE, { oneWay: true });
  run(70);
  station.send(cap());
  run(110);
  const inMinute = (fromMs) => model.beacons.filter((atMs) => atMs > fromMs && atMs <= fromMs + 60_000).length;
  const least = Math.min(...model.beacons.filter((atMs) => atMs < 115_000).map(inMinute));
  t.ok(least >= 24, `${least} at least`);
});

t.test(
  'the station’s RadioText and PTY are put back, though the alert ends while the encoder is out of reach',
  async (t) => {
    for (const unplugged of [false, true]) {
      const rds = { radioText: 'Public radio', pty: 22, alertPty: true };
      const { station, model, run } = await drive(RAE_SEQUENCE, {}, { rds });
      station.send(cap({ expires: T0 + 40_000 }));
      run(10);
      t.match([model.texts.at(-1), model.ptys.at(-1)], [/^Tornado/, 31]);
      model.unplugged = unplugged;
      run(120);
      model.unplugged = false;
      run(10);
      t.same([model.texts.at(-1), model.ptys.at(-1)], ['Public radio', 22]);
      model.texts = [];
      model.ptys = [];
      run(20);
      t.same([model.texts, model.ptys], [[], []], 'and are then left alone');
    }
  },
);

t.test('a station that has not given them is asked for both, and its encoder keeps its PTY', async (t) => {
  const asked = (rds, stationData = false) =>
    findDoubts(parseConfig({ ...WWNO, rds, outputs: [{ type: 'encoder', profile: 'fmb80', stationData }] })).map(
      ({ key }) => key,
    );
  t.same(asked({ alertPty: true }), ['rds.radioText', 'rds.pty']);
  t.same([asked({ alertPty: true, radioText: 'Ours', pty: 0 }), asked({ alertPty: true }, true)], [[], []]);
  const { station, model, run } = await drive(RAE_SEQUENCE, {}, { rds: { alertPty: true } });
  station.send(cap({ expires: T0 + 40_000 }));
  run(100);
  t.match(model.texts[0], /^Tornado/);
  t.same(model.ptys, []);
});

t.jobs = 2;
for (const transport of ['udp', 'serial']) {
  t.test(`one Capstan drives a second over ${transport}, and the alert is heard whole`, async (t) => {
    const [feedPort, port] = [await freePort(), await freePort()];
    const ends =
      transport === 'serial'
        ? (await pseudoTerminals(t)).ends.map((path) => ({ transport, path }))
        : [{ port }, { port }];
    const second = await serve(t, {
      ...WWNO,
      inputs: [{ type: 'uecp', ...ends[1], elements: ['radiotext', 'alerting'] }],
    });
    const first = await serve(t, {
      ...WWNO,
      sources: [{ type: 'prss-udp', address: '127.0.0.1', port: feedPort }],
      outputs: [{ type: 'encoder', ...ends[0], alertGroups: 14, totalGroups: 28 }],
    });
    await first.when(({ air }) => air?.outputs[0].light === 'green');
    await sendUdp(feedPort, cap({ sent: Date.now(), description: 'Now.', instruction: '' }));
    const { onAir } = await first.when(({ onAir }) => onAir);
    await second.when(({ receiver }) => receiver.station.radioText === onAir.headline);
    const heard = await eventually(
      async () => (await second.api('GET /receiver')).alerts.find(({ complete }) => complete),
      90,
    );
    t.same([heard.text, (await second.status()).faults], [onAir.text, []]);
    t.equal(
      (await first.when(({ last }) => last.proof === 'sent')).chain.at(-1).summary,
      'None: alerts are sent, not verified',
    );
  });
}
