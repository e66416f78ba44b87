import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import SQLite from 'better-sqlite3';
import t from 'tap';
import { cap, iso, minutes, T0 } from '../support/alerts.js';
import { launch, open, shown, SIZES, violationsInBothSchemes } from '../support/browser.js';
import { freePort, requires, sendUdp, serve } from '../support/processes.js';
import { tempFolder, WWNO } from '../support/station.js';

requires(t, 'chromium');

const port = await freePort();
const config = {
  ...WWNO,
  sources: [{ type: 'prss-udp', address: '127.0.0.1', port }],
  receiver: { tuner: { type: 'none' } },
  policy: { events: { SVR: 'log' } },
  eas: { enabled: true, device: `file:'${join(tempFolder(), 'eas.raw')}',raw`, speech: { command: [] } },
};
const station = await serve(t, config, { args: ['--now', iso(T0)] });
const page = await open(await launch(t), station, '/records');
const press = (name, role = 'button') => page.getByRole(role, { name, exact: true }).click();
const row = (text) => page.getByRole('row').filter({ hasText: text }).first();

async function violationsAtBothWidths() {
  const found = [];
  for (const size of ['phone', 'desktop']) {
    await page.setViewportSize(SIZES[size]);
    found.push(...(await violationsInBothSchemes(page)));
  }
  return found;
}

await t.test('a weekly test is sent from the page, and is then no longer outstanding', async (t) => {
  await shown(page, 'No weekly test sent.');
  await press('Send a weekly test');
  await page.getByLabel('Type TEST to confirm').fill('test');
  t.same(await violationsInBothSchemes(page), []);
  await press('Put it on air');
  await row('Required Weekly Test').getByText('Sent, not verified').waitFor();
  t.equal(await page.getByText('No weekly test sent').count(), 0);
});

await t.test('a week is signed, and what comes later shows as such', async (t) => {
  await sendUdp(port, cap({ code: 'SVR' }));
  t.match(await row('Severe Thunderstorm Warning').innerText(), /Satellite receiver.*Not aired.*only logged/s);
  await page.getByLabel('New note').fill('=The tuner is out for repair.');
  await press('Add the note');
  await page.getByRole('listitem').getByText('The tuner is out').waitFor();
  await page.getByLabel('Chief operator’s name').fill('The Chief');
  await press('Sign this week');
  await shown(page, 'Signed by The Chief');
  t.match(await shown(page, 'from the account engineer'), /Dec 20, 2026, 12:3.* CST.*Chain head: \d+(-[\da-f]{8}){4}/s);
  t.equal(await page.getByText('Added after signing').count(), 0);

  await page.getByLabel('New note').fill('<b>It is back.</b>');
  await press('Add the note');
  t.match(await page.getByRole('listitem').filter({ hasText: '<b>It is back' }).innerText(), /Added after signing/);
  await sendUdp(port, cap({ code: 'NPT', event: 'National Periodic Test', expires: T0 + minutes(30) }));
  t.match(await row('From Satellite receiver').innerText(), /^(?!.*after signing)/s);
  t.match(await row('NPT').innerText(), /Added after signing/);
});

await t.test('a period is held, and the page is accessible', async (t) => {
  await page.getByText('Hold a period', { exact: true }).click();
  await page.getByLabel('Reason').fill('An inquiry');
  await press('Hold these days');
  t.match(await shown(page, 'Held:'), /Dec 20.*26, 2026/);
  await shown(page, 'Every entry matches');
  t.same(await violationsAtBothWidths(), []);
});

await t.test('one month is exported, with its notes and signatures, in station time', async (t) => {
  await press('Month', 'link');
  await shown(page, 'December 2026');
  const [download] = await Promise.all([page.waitForEvent('download'), press('Export CSV', 'link')]);
  t.equal(download.suggestedFilename(), 'records-2026-12.csv');
  const csv = readFileSync(await download.path(), 'utf8');
  for (const line of [
    /2026-12-20,12:3\d:\d\d,CST,Received,SVR,Severe Thunderstorm Warning,prss-udp,Not aired,.*only logged/,
    /,Sent,RWT,Required Weekly Test,Capstan,"Sent, not verified",ZCZC/,
    /,Note,,The week of 2026-12-20,engineer,,'=The tuner is out for repair.,\r/,
    /,<b>It is back.<\/b>,added\r/,
    /,Signed,,The week of 2026-12-20,The Chief \(engineer\),,Chain head \d+-/,
    /,Held,,2026-12-20 to 2026-12-26,engineer,,An inquiry/,
  ])
    t.match(csv, line);
  await press('Earlier');
  await shown(page, 'Before Capstan was installed');
  await page.getByLabel('Go to').fill('2026-12-02');
  await shown(page, 'December 2026');
});

await t.test('the national test has its sheet', async (t) => {
  await press('See the answers for ETRS.', 'link');
  await shown(page, 'When was it retransmitted?');
  t.match(
    await page.locator('main dl').innerText(),
    /receive the test\?\nYes\n.*first\?\nSatellite receiver\n.*CST: English/s,
  );
  t.same(await violationsAtBothWidths(), []);
});

await t.test('an alteration is named on the page', async (t) => {
  await press('Back to the week', 'link');
  await shown(page, 'Every entry matches');
  new SQLite(join(station.folder, 'data/capstan.db')).exec("UPDATE notes SET text = 'Fine' WHERE id = 1").close();
  await press('Check again');
  t.match(await shown(page, 'Note 1 of'), /The stored records were altered\. Note 1 of .* was altered/);
});

await t.test('Diagnostics names a source in plain words', async (t) => {
  await page.goto(`${station.url}/diagnostics`);
  await press('Find the problem');
  await shown(page, 'Does data arrive from Satellite receiver?');
  t.notMatch(await page.locator('main').innerText(), /prss-udp|eas\.device|aplay|Compliance/);
});

await t.test('a wrong request is refused with its cause', async (t) => {
  const sign = (day, body) => station.api(`POST /records/week/${day}/signatures`, { name: 'The Chief', ...body });
  await t.rejects(sign('2027-01-03'), /409 .*has not begun/);
  await t.rejects(sign('2026-12-20', { seen: 'something else' }), /409 .*have changed since/);
  await t.rejects(sign('2026-12-20', { name: ' ' }), /400 .*chief operator’s name/);
  await t.rejects(station.api('GET /records?day=2026-02-30'), /400 .*must be a date/);
  await t.rejects(
    station.api('POST /records/holds', { firstDay: '2026-12-02', lastDay: '2026-12-01', reason: 'x' }),
    /400 .*before the first/,
  );
  await t.rejects(station.api('DELETE /records/holds/9'), /404/);
});
