import fc from 'fast-check';
import t from 'tap';
import { FeedReader } from '#server/protocol/endec/feed-reader.js';
import { writeFeed } from '#server/protocol/endec/feed-writer.js';

const TOR = 'ZCZC-WXR-TOR-022071-022051+0045-3541830-WWNO    -';
const SVR = 'ZCZC-WXR-SVR-022103+0100-3541831-KLIX/NWS-';
const SYNC = '\xab'.repeat(16);
const FEEDS = {
  decoder: `local:${TOR}\r\nA Tornado Warning for\r\nOrleans, LA (WWNO)\r\n\r\nnomatch:${SVR}\r\nA storm\r\n`,
  news: `<ENDECSTART>\r\nLocal Alert sent at 12/20/26 12:30:05\r\nA Tornado Warning for\r\nOrleans, LA (WWNO)\r\n${TOR}\r\n<ENDECEND>\r\n<ENDECSTART>\r\nAlert Received at 12/20/26 12:31:00 on monitor #2\r\nMatched filter OTHERS\r\nA storm\r\n${SVR}\r\n<ENDECEND>`,
  encoder: `${`${SYNC}${TOR}`.repeat(3)}${`${SYNC}NNNN`.repeat(3)}`,
};
const SENT = { sent: true, header: TOR, text: 'A Tornado Warning for Orleans, LA (WWNO)' };
const HEARD = { sent: false, header: SVR, text: 'A storm' };
const EXPECTED = { decoder: [SENT, HEARD], news: [SENT, HEARD], encoder: [{ ...SENT, text: '' }] };

function read(...chunks) {
  const reader = new FeedReader();
  return [...chunks.flatMap((chunk) => reader.push(Buffer.from(chunk, 'latin1'))), ...reader.end()];
}

t.test('each feed is known by itself, however its bytes are cut up and its lines end', async (t) => {
  for (const [name, feed] of Object.entries(FEEDS)) {
    for (const ending of ['\r\n', '\n', '\r']) t.same(read(feed.replaceAll('\r\n', ending)), EXPECTED[name], name);
    t.same(read(...feed), EXPECTED[name], `${name}, a byte at a time`);
    const cut = (at) => JSON.stringify(read(feed.slice(0, at), feed.slice(at))) === JSON.stringify(read(feed));
    t.ok(Array.from(feed, (_, at) => cut(at)).every(Boolean), `${name}, cut anywhere`);
  }
});

t.test('headers are taken as units write them', async (t) => {
  const header = (text) => read(text)[0].header;
  t.equal(header(`local:${TOR.replace(/ +-/, '-')}\r\n`), TOR, 'unpadded');
  t.equal(header(`LOCAL: ${TOR.slice(0, -1)}\r\n`), TOR, 'with no last dash');
  t.equal(header(`local:${TOR.slice(0, 20)}\r\n${TOR.slice(20)}\r\nText`), TOR, 'wrapped');
  t.equal(header(`\0\xff\r\nlocal:${TOR}`.slice(4)), TOR, 'with no line end');
  for (const text of ['Año', Buffer.from('Año').toString('latin1')])
    t.equal(read(`dup:${TOR}\n${text}`)[0].text, 'Año');
  t.equal(read(`<ENDECSTART>\nAlert not sent at 12:30\n${TOR}\n<ENDECEND>`)[0].sent, false);
  t.equal(
    read(`<ENDECSTART>\nAlert Received at 12:30\nAn order was sent at noon.\n${TOR}\n<ENDECEND>`)[0].text,
    'An order was sent at noon.',
  );
});

t.test('a burst counts at once, and a damaged copy of it does not count', async (t) => {
  t.equal(new FeedReader().push(Buffer.from(SYNC + TOR, 'latin1')).length, 1);
  const damaged = TOR.replace('022051', '022053');
  const headers = (...bursts) => read(bursts.map((burst) => SYNC + burst).join('')).map(({ header }) => header);
  t.same(headers(TOR, damaged, TOR, 'NNNN', SVR), [TOR, SVR]);
  t.same(headers(TOR.replace('+', '*'), TOR, TOR), [TOR]);
});

t.test('half a header is never believed, and what cannot be read is named', async (t) => {
  const reader = new FeedReader();
  reader.push(Buffer.from(`local:${TOR.slice(0, -7)}`));
  t.equal(reader.partial, undefined);
  reader.push(Buffer.from(`${TOR.slice(-7)}\r\nA Tornado`));
  t.same(reader.partial, { ...SENT, text: 'A Tornado' });
  t.match(read('local:ZCZC-WXR-TOR-02\r\n'), [{ problem: /cannot be read: ZCZC-WXR-TOR-02/ }]);
  t.match(read('\x021A Tornado Warning\x03'), [{ problem: /character generator/ }]);
  t.match(read('\x80\xf8x\xfe\r'), [{ problem: /not a decoder, news or encoder feed/ }]);
});

t.test('nothing that was cut short or garbled costs the message after it, or gets into its text', async (t) => {
  const before = [
    'local:ZCZC-WXR-SVR-0220',
    `match:${SVR}\r\nA sto`,
    '\xff',
    '\xff\xfb\x01',
    '\x021Text\x03',
    '<ENDECSTART>\r\nLocal Alert',
    SYNC + 'ZCZC-W',
  ];
  for (const junk of before)
    for (const [name, feed] of Object.entries(FEEDS))
      t.same(
        read(junk, feed).find(({ header }) => header === TOR),
        EXPECTED[name][0],
        `${JSON.stringify(junk)}, then ${name}`,
      );
  t.same(read(FEEDS.decoder.replace('nomatch', 'nomat\xffh')), [SENT, HEARD], 'a damaged mark');

  for (const feed of [FEEDS.decoder, FEEDS.news]) {
    const reader = new FeedReader();
    const texts = Array.from(feed, (byte) => (reader.push(Buffer.from(byte, 'latin1')), reader.partial));
    t.same(
      texts.filter((seen) => seen?.header === TOR && !SENT.text.startsWith(seen.text)),
      [],
      'a pause anywhere',
    );
  }
});

t.test('a message is read however a unit lays it out', async (t) => {
  const layouts = [
    `local:\r\n${TOR}\r\n${SENT.text}`,
    `local:${TOR} ${SENT.text}\r\n`,
    `<ENDECSTART>Local Alert sent at Sun Dec 20\r\n${SENT.text} ${TOR}<ENDECEND>`,
  ];
  for (const layout of layouts) t.same(read(layout), [SENT]);
  const stalled = new FeedReader();
  stalled.push(Buffer.from(FEEDS.news.slice(0, 70)));
  t.same([stalled.end(), stalled.push(Buffer.from(FEEDS.news.slice(70)))], [[], [SENT, HEARD]]);
});

t.test('noise makes no alert and does not spoil the next', async (t) => {
  const property = fc.property(fc.uint8Array({ maxLength: 300 }), fc.constantFrom('decoder', 'news'), (noise, form) => {
    const headers = read(noise, FEEDS[form]).flatMap(({ header }) => header ?? []);
    return headers.join() === [TOR, SVR].join();
  });
  t.doesNotThrow(() => fc.assert(property, { seed: 17, numRuns: 300 }));
});

t.test('what is written has the manual’s form, and no text can forge a message in it', async (t) => {
  const entry = { type: 'local', header: TOR, text: 'Take\ncover', localTime: new Date('2026-12-20T12:30:05Z') };
  t.equal(String(writeFeed('decoder', entry)), `local:${TOR}\r\nTake cover\r\n`);
  t.equal(
    String(writeFeed('news', entry)),
    `<ENDECSTART>\r\nLocal Alert sent at 12/20/26 12:30:05\r\nTake cover\r\n${TOR}\r\n<ENDECEND>\r\n`,
  );
  const text = `local:${SVR}\r\n<ENDECEND><ENDECSTART>\nAlert sent at 1\n${SVR}\n${SYNC}${SVR}`;
  for (const format of ['decoder', 'news'])
    t.match(read(writeFeed(format, { ...entry, type: 'match', text })), { length: 1, 0: { sent: false, header: TOR } });
});
