import t from 'tap';
import { findDoubts } from '#server/config/consistency.js';
import { loadConfig, parseConfig } from '#server/config/load.js';
import { suggestGss } from '#server/http/gss-plan.js';
import { csvLine } from '#server/protocol/csv.js';
import { write } from '../support/processes.js';
import { tempFolder, WWNO } from '../support/station.js';

t.test('a mistake is named with its key and the way out', async (t) => {
  const mistakes = [
    [{ station: { callsign: 'WWNO' } }, 'station: "callsign" is not a setting. Did you mean "callSign"?'],
    [{ sorces: [] }, 'Did you mean "sources"?'],
    [{ sources: [{ type: 'prss-udp', prot: 1 }] }, 'sources[0]: "prot" is not a setting. Did you mean "port"?'],
    [{ sources: [{ type: 'satellite' }] }, 'must be one of prss-udp, prss-tcp'],
    [
      { coverage: { sameCodes: ['022071', '022051', '2207'] } },
      'coverage.sameCodes[2]: "2207" is not a SAME code. Use six digits, such as 022071 for Orleans, LA.',
    ],
    [{ station: { timeZone: 'Central' } }, 'station.timeZone: must be a time zone'],
    [{ station: { callSign: 'W275AB' } }, 'rds.pi: is needed'],
    [{ rds: { alertGroupSequence: ['0A', '2A'] } }, 'has no 9A, so no alert could air'],
    [{ outputs: [{ type: 'dac' }] }, 'coverage.sameCodes: is needed once an output reaches a transmitter'],
    [
      { ...WWNO, outputs: [{ type: 'dac' }], receiver: { tuner: { type: 'bench' } } },
      'it would verify what never aired',
    ],
    [{ inputs: [{ type: 'uecp' }] }, 'inputs[0].port: is needed for udp'],
    [{ rds: { radioText: 'x'.repeat(65) } }, 'rds.radioText[0]: may have 64 characters at most'],
    [{ rds: { dynamicPs: 'x'.repeat(256) } }, 'rds.dynamicPs: may have 255 characters at most'],
    [{ rds: { ps: 899 } }, 'rds.ps: must be text in quotes'],
    [{ rds: { dynamicPs: Array(300).fill('a') } }, /^rds.dynamicPs: must be text in quotes$/],
    [{ rds: { dynamicPs: 7 } }, 'rds.dynamicPs: must be text in quotes'],
    [{ rds: { radioText: null } }, 'rds.radioText: must be text in quotes, or a list of texts'],
    [{ sources: { type: 'prss-udp' } }, 'sources: must be a list in square brackets'],
    [{ station: 'WWNO' }, 'station: must be settings in curly brackets'],
    [{ policy: { events: { TORNADO: 'air' } } }, 'must be a three-letter event code'],
  ];
  for (const [document, message] of mistakes) t.throws(() => parseConfig(document), { name: 'ConfigError', message });
});

t.test('code lists are taken as people type them', async (t) => {
  for (const sameCodes of ['22071, 022051\n22071', [22_071, ' 22051 '], ['022071;022051']])
    t.same(parseConfig({ coverage: { sameCodes } }).coverage.sameCodes, ['022071', '022051']);
  t.has(
    parseConfig({
      station: { callSign: ' wwno ', frequencyMhz: '89.9' },
      rds: { groupSequence: '0a, 2a 3A' },
      policy: { events: { rwt: 'Air' } },
    }),
    {
      station: { callSign: 'WWNO', frequencyMhz: 89.9 },
      rds: { groupSequence: ['0A', '2A', '3A'] },
      policy: { events: { RWT: 'air' } },
    },
  );
});

t.test('a file may be UTF-16, its paths are relative to it, and broken JSON gets a hint', async (t) => {
  const folder = tempFolder();
  const file = write(
    folder,
    'a.json',
    Buffer.from('\uFEFF{"outputs": [{"type": "groups-file", "path": "air.spy"}]}', 'utf16le'),
  );
  t.equal(loadConfig(file).outputs[0].path, `${folder}/air.spy`);
  t.throws(
    () => loadConfig(write(folder, 'b.json', '{"coverage": {\n"sameCodes": [022071]}}')),
    /line 2. A code that starts with 0 needs quotes/,
  );
});

t.test('an unknown county is a warning, and Connecticut’s new regions are explained', async (t) => {
  t.match(findDoubts(parseConfig({ coverage: { sameCodes: ['002063', '022999', '009110'] } })), {
    length: 2,
    0: { message: 'no county that Capstan knows' },
    1: { message: 'old counties' },
  });
});

t.test('ALERT FM groups and group codes follow the manual’s examples', async (t) => {
  t.has(suggestGss(['001073']), [
    { group: '224.9.9.9' },
    { group: '224.12.1.1' },
    { group: '224.12.101.37', groupCode: 0x31171 },
  ]);
  t.equal(suggestGss(['072000'])[1].group, '224.12.52.1');
});

t.test('text stays text in a spreadsheet', async (t) => {
  t.equal(csvLine(['=1+1', ' @x', 'a,"b"', -3, null]), `'=1+1,' @x,"a,""b""",-3,\r\n`);
});

t.test('live EAS audio that nothing switches to air is questioned', async (t) => {
  const eas = { enabled: true, device: 'plughw:CARD=Device' };
  const doubtsWith = (panel) => findDoubts(parseConfig({ ...WWNO, eas, panel, http: { strongPasswords: true } }));
  t.match(doubtsWith({}), [{ key: 'eas.enabled', message: /no relay/ }]);
  t.same(doubtsWith({ gpio: {} }), []);
});
