import { readdirSync } from 'node:fs';
import t from 'tap';
import { readDocument } from '#server/protocol/cap/document.js';
import { shared } from '../support/alerts.js';
import { capstan, giveWay, write } from '../support/processes.js';
import { tempFolder, TestStation } from '../support/station.js';

giveWay();

/** For a station that covers everywhere: the event code and the decision of each alert in the file. */
const EXPECTED = {
  'amber-fictional': 'CAE new',
  'ipaws-adr': 'ADR policy',
  'ipaws-cancel': '- nothing-to-cancel',
  'ipaws-ean': 'EAN blocked',
  'ipaws-evi': 'EVI new',
  'ipaws-feed-atom': '',
  'ipaws-feed-empty': '',
  'ipaws-feed-public': 'LAE blocked',
  'ipaws-lae': 'LAE blocked',
  'ipaws-lew': 'LEW blocked',
  'ipaws-npt': 'NPT new',
  'ipaws-nws-ffw': 'FFW new',
  'ipaws-rwt': 'RWT policy',
  'ipaws-spw': 'SPW blocked',
  'naad-sample': '- outside-coverage',
  'naad-thunderstorm': 'SVR bad-signature',
  'nws-atom-cap11-index-empty': '',
  'nws-atom-cap11-index-national':
    /^HWW new(, (- policy|[A-Z]{3} (new|update|policy|duplicate|superseded|nothing-to-cancel)|- (duplicate|superseded|outside-coverage))){162}$/,
  'nws-atom-cap11-index-two': '- policy, HWW new',
  'nws-cap11-blizzard': 'BZW new',
  'nws-cap11-wind': '- policy',
  'nws-cap12-severe': 'SVR new',
  'nws-cap12-small-craft': '- policy',
  'nws-json-collection-2019': 'FLA new',
  'nws-json-collection-2021': 'SVR new, TOA new, TOR new',
  'nws-json-collection-2024-heat': '- policy, - policy',
  'nws-json-collection-2024-winter': '- policy',
  'nws-json-collection-empty': '',
  'nws-json-connecticut': '- policy',
  'nws-json-error': '- unreadable',
  'nws-json-flash-flood-2026-new': 'FFW new',
  'nws-json-flash-flood-2026-update': 'FFS new',
  'nws-json-keepalive': '- not-actual',
  'nws-json-lake-effect': 'WSW new',
  'nws-json-marine': '- policy, - policy, - policy, - policy, - policy',
  'nws-json-over-31': 'SPS policy',
  'nws-json-relayed-cem': 'CEM blocked',
  'nws-json-special-marine': 'SMW new',
  'nws-json-thunderstorm': 'SVS new',
  'nws-json-tornado-2022-chain-2': 'TOR nothing-to-cancel',
  'nws-json-tornado-2022-chain': 'TOR new',
  'nws-json-tornado-watch': `TOA new, ${'TOA update, '.repeat(8)}TOA cancel`,
  'oasis-cap12-a1': '- outside-coverage',
  'oasis-cap12-a3': '- outside-coverage',
  'oasis-cap12-a4': 'CAE new',
  'oasis-cap1': 'SVR new',
  'tsunami-cancellation': '- bad-signature',
  'tsunami-warning': 'TSW outside-coverage',
  usgs: 'EQW outside-coverage',
};

const files = () => readdirSync(shared.path('cap')).filter((name) => name !== 'SOURCES.tsv');
const check = (prefixes, sameCodes) => {
  const paths = [prefixes]
    .flat()
    .map((prefix) => shared.path(`cap/${files().find((name) => name.startsWith(prefix))}`));
  const config = write(tempFolder(), 'c.json', {
    station: { callSign: 'WWNO', timeZone: 'America/New_York' },
    coverage: { sameCodes },
    policy: { noEventCode: 'air' },
  });
  return capstan(['check', ...paths, '--now', 'sent', '--json', '--config', config]).json;
};

t.test('every real file gets its decision', shared.needed, async (t) => {
  for (const name of files()) {
    const { station, clock } = new TestStation({ coverage: {} });
    const items = [...readDocument(shared.read(`cap/${name}`))].flatMap((item) =>
      item.type === 'link' ? (item.summary ?? []) : item.type === 'next-page' ? [] : item,
    );
    const decisions = items.map((item) => {
      if (item.alert) clock.set(item.alert.sentMs);
      const [{ record, bulletin }] = station.manager.receive(item, { name, signatures: 'reject-invalid' });
      for (const audience of bulletin?.audiences ?? [])
        Object.assign(audience, { started: true, reached: audience.counties });
      return `${record.event ?? '-'} ${record.decision.why}`;
    });
    const expected = Object.entries(EXPECTED).find(([prefix]) => name.startsWith(prefix))[1];
    t[typeof expected === 'string' ? 'equal' : 'match'](decisions.join(', '), expected, name);
  }
});

t.test('the phone-only EAN of 2023 does not air, and the NPT does', shared.needed, async (t) => {
  t.has(check(['ipaws-ean', 'ipaws-npt'], ['022071']), [
    { air: false, easHeader: null },
    { air: true, easHeader: 'ZCZC-PEP-NPT-000000+0030-2771820-WWNO    -' },
  ]);
});

t.test('lake-effect snow is no law-enforcement warning, and lasts until the hazard ends', shared.needed, async (t) => {
  t.match(check('nws-json-lake', ['036075'])[0], {
    event: 'WSW',
    text: /^Lake Effect Snow Warning\nFor Oswego, NY\nUntil 1:00 PM EST Tue Dec 16/,
  });
});

t.test('the tornado chain leaves only Daviess County on air after its third message', shared.needed, async (t) => {
  const chain = [1, 2, 3].map((n) => `nws-json-tornado-2022-chain-${n}`);
  t.match(check(chain, ['029025', '029061', '029063'])[2], {
    air: true,
    why: 'update',
    text: /^Tornado Warning\nFor Daviess, MO\n/,
  });
  t.same(
    check(chain, ['029061']).map(({ why }) => why),
    ['new', 'outside-coverage', 'update'],
  );
  t.same(
    check(chain, ['029025']).map(({ why }) => why),
    ['new', 'cancel', 'outside-coverage'],
  );
});

t.test('the Connecticut and marine alerts are placed in the right counties and waters', shared.needed, async (t) => {
  t.match(check('nws-json-connecticut', ['009009'])[0], {
    reason: /^covers New Haven, CT \(009009\)/,
    text: /\nFor New Haven, Fairfield/,
  });
  t.match(check('nws-cap12-small-craft', ['096146'])[0], {
    reason: 'covers Lake Erie zone LEZ146 (096146)',
    text: /\nFor .*Avon Point/,
  });
  t.same(
    [['077237'], ['048007']].map((codes) => check('nws-json-special-marine', codes)[0].air),
    [true, false],
  );
});

t.test('the Indiana test gives its originator’s own header, apart from the station ID', shared.needed, async (t) => {
  const own = /ZCZC[^<]+/.exec(shared.read('cap/ipaws-rwt-2026-indiana-statewide-eastext-easheader.xml').toString())[0];
  t.equal(check('ipaws-rwt', ['018003'])[0].easHeader, own.replace(/[^-]+-$/, 'WWNO    -'));
});
