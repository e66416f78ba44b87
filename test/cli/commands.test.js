import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { parseSpyLog } from '#server/protocol/rds/spy.js';
import { cap, iso, T0, words } from '../support/alerts.js';
import { capstan, freePort, giveWay, write } from '../support/processes.js';
import { frame, radioText, tempFolder, WWNO } from '../support/station.js';

giveWay();

const folder = tempFolder();
const config = ['--config', write(folder, 'station.json', WWNO)];
const alert = write(folder, 'alert.xml', cap({ id: 'one' }));

t.test('every command has help with an example', async (t) => {
  const walk = (path) => {
    const { status, stdout } = capstan([...path, '--help']);
    t.same([status, /Example:\n {2}capstan /.test(stdout)], [0, true], path.join(' '));
    for (const [, name] of (stdout.split('Commands:')[1] ?? '').split('Example:')[0].matchAll(/^ {2}([a-z][\w-]*)/gm))
      if (name !== 'help') walk([...path, name]);
  };
  walk([]);
});

t.test('an unreadable input is status 1 and a wrong call 2, with one plain message', async (t) => {
  const junk = write(folder, 'junk', 'not an alert');
  for (const [status, cause, ...args] of [
    [1, /missing\.xml/, 'check', 'missing.xml'],
    [1, /not XML/, 'check', junk],
    [1, /WAV/, 'decode', 'rds', junk, '--input', 'wav'],
    [1, /group/, 'modulate', junk, '--out', join(folder, 'out.wav')],
    [2, /tomorrow/, 'check', alert, '--now', 'tomorrow'],
    [
      2,
      /Did you mean "sameCodes"/,
      'check',
      alert,
      '--config',
      write(folder, 'bad.json', { coverage: { samecode: [] } }),
    ],
    [2, /udp:/, 'send', alert, '--to', 'nowhere'],
    [2, /unknown command/, 'chek'],
  ]) {
    const result = capstan(args);
    t.same(
      [result.status, cause.test(result.stderr), /^\s+at /m.test(result.stderr)],
      [status, true, false],
      result.stderr,
    );
  }
});

t.test('check reads standard input, shares one history, and stores nothing', async (t) => {
  const cwd = tempFolder();
  const { json } = capstan(['check', '-', alert, ...config, '--now', 'sent', '--json'], {
    input: readFileSync(alert),
    cwd,
  });
  t.has(json, [
    {
      identifier: 'one',
      event: 'TOR',
      sameCodes: ['022071'],
      air: true,
      reason: 'covers Orleans, LA (022071)',
      easHeader: 'ZCZC-WXR-TOR-022071+0045-3541830-WWNO    -',
      signature: 'none',
    },
    { air: false },
  ]);
  t.same(readdirSync(cwd), []);
});

t.test('an ALERT2 log reads the same in UTF-16', async (t) => {
  const input =
    '\uFEFFALERT2A,1,8,X,N,1,2009,11,25,13,45,04.07,0,0,0,1,0,0,0,0,0,7,13,4403,1,9,70,01,0A,12,34,41,00,A3,D7,13,22,02,76\r\n';
  const { json } = capstan(['decode', 'alert2', '-'], { input: Buffer.from(input, 'utf16le') });
  t.has(json, [
    { source: 4403, sensor: 18 },
    { source: 4403, sensor: 19, value: 630 },
  ]);
});

t.test('render, modulate and decode agree, and each file arrives at its second', async (t) => {
  const [spy, wav] = [join(folder, 'air.spy'), join(folder, 'air.wav')];
  const song = write(folder, 'song.uecp', frame(radioText('A song')));
  capstan(['render', song, `${alert}@10`, ...config, '--now', iso(T0), '--groups', spy]);
  const groups = parseSpyLog(readFileSync(spy, 'utf8'));
  t.ok(Math.abs(groups.findIndex(([, b]) => b >> 11 === 18) / 11.42 - 10.25) < 0.3);
  capstan(['modulate', spy, '--out', wav, '--rate', '171000']);
  t.same(parseSpyLog(capstan(['decode', 'rds', wav, '--output', 'hex']).stdout), groups);
  const found = capstan(['decode', 'rds', wav]).json;
  t.ok(found.some(({ radioText }) => radioText === 'A song'));
  t.has(
    found.find(({ type }) => type === 'alert'),
    {
      event: 'TOR',
      complete: true,
      text: capstan(['check', alert, ...config, '--now', 'sent', '--json']).json[0].text,
    },
  );
});

t.test('render --report says when each event was sent and heard, as the decoder finds it too', async (t) => {
  const folder = tempFolder();
  const files = ['SVR', 'TOR'].map((code) => write(folder, `${code}.xml`, cap({ code, description: words(400) })));
  const args = ['render', ...files, '--now', 'sent', '--report', '--groups', join(folder, 'air.spy')];
  const [storm, tornado] = capstan([...args, '--json']).json;
  const heard = capstan(['decode', 'rds', join(folder, 'air.spy')]).json.filter(({ event }) => event === 'TOR');
  t.match(tornado, {
    name: 'Tornado Warning',
    counties: ['022071'],
    messageIds: [heard[0].messageId],
    missedDeadline: false,
  });
  t.ok(tornado.radioTextSeconds < 3 && tornado.briefHeardSeconds < storm.briefHeardSeconds);
  // A receiver has a text after the first of its last segment's three repeats.
  for (const [seconds, { seconds: endSeconds }] of [
    [tornado.briefHeardSeconds, heard[0]],
    [tornado.fullHeardSeconds, heard[1]],
  ])
    t.ok(seconds < endSeconds && seconds > endSeconds - 8);
  t.match(
    capstan([...args, '--seconds', '40']).stdout,
    /Brief heard.*\n.*never +never +Severe Thunderstorm Warning for Orleans\n/,
  );
});

t.test('send says so when nothing listens', async (t) => {
  t.match(capstan(['send', alert, '--to', `udp://127.0.0.1:${await freePort()}`]).stderr, /nothing listens at/);
});
