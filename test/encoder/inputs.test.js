import { once } from 'node:events';
import { createSocket } from 'node:dgram';
import { connect } from 'node:net';
import { SerialPort } from 'serialport';
import t from 'tap';
import { systemClock } from '#server/core/time/clock.js';
import { InputPort } from '#server/encoder/inputs/input-port.js';
import { LineReader } from '#server/protocol/uecp/ascii.js';
import { explainFrame } from '#server/protocol/uecp/explain.js';
import { encodeFrame, FrameReader } from '#server/protocol/uecp/frame.js';
import { cap } from '../support/alerts.js';
import { eventually, freePort, pseudoTerminals, requires } from '../support/processes.js';
import { bytes, frame, odaOf, radioText, TestStation } from '../support/station.js';

requires(t, 'socat');

/** A real port in front of a virtual station, and a client at its far end. */
async function open(t, settings, clock = systemClock) {
  const where = settings.transport === 'serial' ? (await pseudoTerminals(t)).ends : [await freePort()];
  const station = new TestStation({
    inputs: [{ ...settings, [settings.transport === 'serial' ? 'path' : 'port']: where[0] }],
  });
  // A port clears its fault when it opens.
  let isOpen = false;
  const input = new InputPort('input', station.station.config.inputs[0], {
    clock,
    encoder: station.port,
    report: { ...station.station.report, faults: { set: (_id, fault) => (isOpen = !fault) } },
  });
  t.teardown(() => input.stop());
  await eventually(() => isOpen);

  const udp = settings.transport === 'udp' && createSocket('udp4');
  const client =
    udp || (where[1] ? new SerialPort({ path: where[1], baudRate: 9600 }) : connect(where[0], '127.0.0.1'));
  t.teardown(() => (client.close ? client.close(() => undefined) : client.destroy()));
  let replies = Buffer.alloc(0);
  client
    .on(udp ? 'message' : 'data', (chunk) => (replies = Buffer.concat([replies, chunk])))
    .on('error', () => undefined);
  const send = (content) => (udp ? udp.send(content, where[0], '127.0.0.1') : client.write(content));
  const answers = () =>
    settings.type === 'ascii'
      ? replies.toString().split('\r\n').slice(0, -1)
      : new FrameReader().push(replies).map((read) => explainFrame(read).elements[0]);
  return {
    station,
    input,
    port: where[0],
    client,
    send,
    answers: (count) => eventually(() => answers().length >= count && answers()),
  };
}

for (const transport of ['udp', 'tcp', 'serial']) {
  t.test(
    `UECP over ${transport} is applied, acknowledged and answered, and a corrupt frame costs no other`,
    async (t) => {
      const { station, input, send, answers } = await open(t, {
        type: 'uecp',
        transport,
        sites: [7],
        encoders: [3],
        elements: 'all',
      });
      send(frame(radioText('For someone else'), { site: 8, encoder: 3 }));
      send(
        Buffer.concat([
          bytes('FE 00 00 05 00 7B 3F FF'),
          frame([{ name: 'pty', value: 14 }, radioText('Mine')], { site: 7, encoder: 0, sequence: 6 }),
        ]),
      );
      send(encodeFrame({ site: 0, encoder: 0, sequence: 7, message: bytes('0E A3 11 01 00 00 C2 01') }));
      send(frame({ name: 'request', code: 0x01 }));
      t.has(await answers(4), [
        { meaning: 'crc error', sequence: 5 },
        { meaning: 'ok' },
        { meaning: 'not interpreted', sequence: 7 },
        { pi: 'C201' },
      ]);
      station.run(3);
      t.has(station.radio, { pi: 'C201', pty: 14, radioText: 'Mine' });
      t.has(input.state, { accepted: 3, rejected: 1 });
    },
  );

  t.test(`ASCII commands over ${transport} set the text and its tags, within the allowed elements`, async (t) => {
    const { station, send, answers } = await open(t, { type: 'ascii', transport });
    send('TEXT=Björk - Jóga\r\nRTP=04,00,04,01,08,03\rPI=1234\nNONSENSE\r\nDPS=Hello\r\nPI?\r\n');
    t.same(await answers(6), ['OK', 'OK', 'NO', 'NO', 'OK', 'A920']);
    station.run(8);
    t.has(station.radio, {
      pi: 'A920',
      ps: 'Hello   ',
      rtPlus: [
        { type: 'artist', text: 'Björk' },
        { type: 'title', text: 'Jóga' },
      ],
    });
    send('ARTIST=Dr. John\rTITLE=Iko Iko\r');
    await answers(8);
    station.run(8);
    t.has(station.radio, { radioText: 'Dr. John - Iko Iko', rtPlus: [{ text: 'Dr. John' }, { text: 'Iko Iko' }] });
  });
}

t.test('Pira’s XCMD, as Rivendell writes it, sets RadioText, its tags and the dynamic PS', async (t) => {
  const { station, send, answers } = await open(t, { type: 'ascii', transport: 'tcp', replies: 'plus' });
  const xcmd = (dest, text) => `XCMD=<rds><item><dest>${dest}</dest><text>${text}</text></item></rds>\r`;
  send(xcmd(1, 'Only <title>text</title>') + 'XCMD=<rds></rds>\r');
  t.same(await answers(2), ['+', '-']);
  station.run(8);
  t.same([station.radio.radioText, station.radio.ps.trim(), station.radio.rtPlus ?? []], ['Only text', 'WWNO', []]);
  send(xcmd(7, '<album>Up</album>: <artist>Bj&#246;rk & Co</artist> <title>I <3 U</title>') + 'PS?\r');
  t.match((await answers(4)).slice(2), ['+', /^ *Up:/]);
  station.run(12);
  t.has(station.radio, {
    radioText: 'Up: Björk & Co I <3 U',
    rtPlus: [
      { type: 'artist', text: 'Björk & Co' },
      { type: 'title', text: 'I <3 U' },
    ],
  });
});

t.test('a first line is taken after Telnet’s options, however they are split', async (t) => {
  const stream = Buffer.concat([
    bytes('FF FD 03 FF FB 0A FF FA 1F 00 50 00 0D FF F0 FF F1'),
    Buffer.from('TEXT=Hello\r\0'),
  ]);
  const { station, send, answers } = await open(t, { type: 'ascii', transport: 'tcp' });
  send(stream);
  t.same(await answers(1), ['OK']);
  station.run(4);
  t.equal(station.radio.radioText, 'Hello');
  const reader = new LineReader();
  t.same(
    [...stream].flatMap((byte) => reader.push([byte])),
    ['TEXT=Hello'],
  );
  t.same(reader.push(Buffer.from("TEXT=L'Ha\xff\r", 'latin1')), ["TEXT=L'Haÿ"]);
});

t.test('commands on a connection each make one song, and one list of frequencies', async (t) => {
  let nowMs = 0;
  const clock = { now: Date.now, after: (...args) => systemClock.after(...args), monotonicMs: () => nowMs };
  const { station, port } = await open(t, { type: 'ascii', transport: 'tcp', elements: 'all' }, clock);
  const sendEach = async (...lines) => {
    const replies = [];
    for (const line of lines)
      replies.push(String(await connect(port, '127.0.0.1').end(`${line}\r\n`).toArray()).trim());
    return replies.join(' ');
  };
  await sendEach('TITLE=Station ID');
  nowMs += 30_000;
  t.equal(await sendEach('ARTISTNAME=Dr. John', 'SONGTITLE=Iko Iko', 'ALBUMNAME=Gumbo'), 'OK OK OK');
  station.run(8);
  t.has(station.radio, { radioText: 'Dr. John - Iko Iko', rtPlus: [{ text: 'Dr. John' }, { text: 'Iko Iko' }] });
  t.equal(await sendEach('AF1=107', 'AF2=89.9', 'AF25=90.5', 'AF2=0', 'AF3=205', 'AF26=1'), 'OK OK OK OK NO NO');
  // Block C of 0A: a count of two and 98.2 MHz, then 90.5 MHz and the filler.
  const blocks = station.run(4).flatMap((group) => (group[1] >> 11 === 0 ? group[2] : []));
  t.same(new Set(blocks), new Set([0xe26b, 0x1ecd]));
});

t.test('a sender that is not listed is shut out and counted', async (t) => {
  for (const transport of ['udp', 'tcp']) {
    const { station, input, client, send } = await open(t, { type: 'ascii', transport, allow: '10.0.0.0/8' });
    send('TEXT=Hijacked\r');
    await (transport === 'tcp' ? once(client, 'close').catch(() => undefined) : eventually(() => input.state.rejected));
    station.run(3);
    t.same(
      [station.radio.radioText, input.state.lastError.text],
      ['WWNO 89.9 FM', '127.0.0.1 is not in the allow list'],
    );
  }
});

t.test('no input can displace an alert’s text or forge its ODA', async (t) => {
  const station = new TestStation({ gss: {} });
  const group = (name, type, tail = 0, d = 0x4142) => ({
    name,
    body: { type, tail, c: 0x4142, d },
    buffering: 'cycle',
  });
  const register = (type, aid) => ({
    name: 'odaConfiguration',
    announcement: { type, aid, message: 0x81 },
    buffering: 'cycle',
    timeoutMinutes: 0,
  });
  const attempts = [
    ...[18, 4, 5, 0, 8, 2, 14].flatMap((type) => [group('freeFormat', type), group('odaFreeFormat', type)]),
    group('freeFormat', 6, 24, 0xe911),
    register(24, 0xe911),
    register(18, 0x1234),
    register(4, 0x1234),
    register(24, 0x6552),
    { name: 'odaData', aid: 0xe911, buffering: 'once', data: { tail: 0, c: 1, d: 2 } },
  ];
  t.same(
    station.deliverUecp(Buffer.concat(attempts.map((element) => frame(element)))),
    attempts.map(() => 9),
  );
  t.same(odaOf(station.run(5)), []);

  const { text } = station.send(cap());
  station.run(3);
  const from = station.findings.length;
  for (let i = 0; i < 18; i++) {
    station.deliverUecp(
      frame([radioText(`Song ${i}`), group('freeFormat', 22), { ...radioText('More'), append: true }]),
    );
    station.run(1);
  }
  t.same(
    station.findings
      .slice(from)
      .filter((finding) => finding.type === 'station' && !finding.radioText.startsWith('Tornado')),
    [],
  );
  station.run(20);
  t.has(station.alerts, [{ text }]);
});
