import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { addUser, ask, cookieOf, logIn, QUIET_STATION } from '../support/http-client.js';
import { capstan, PASSWORD, serve } from '../support/processes.js';

await t.test('the first account needs the one-time code, and closes the bench', async (t) => {
  const bench = await serve(t);
  const first = (code, password = PASSWORD) =>
    ask(bench.url, 'POST /api/first-account', { body: { code, name: 'engineer', password } });
  const code = await bench.code();
  await t.rejects(bench.api('PUT /users/other', { role: 'administrator', password: PASSWORD }), /409/);
  await t.rejects(bench.api('POST /tokens', { name: 'other', role: 'administrator' }), /409/);
  t.equal((await first('')).status, 403);
  t.equal((await first('0000-0000')).status, 403);
  t.match(await first(code, 'short'), { status: 400, text: 'at least 10' });
  const made = await first(code.toLowerCase());
  t.match(made.headers['set-cookie'][0], /HttpOnly; SameSite=Strict/);
  t.equal((await first(code)).status, 403, 'the code works once');
  t.equal((await ask(bench.url, 'GET /api/status')).status, 401);
  t.equal((await ask(bench.url, 'GET /api/status', { headers: cookieOf(made) })).status, 200);
});

await t.test('a configured station with no account yet lets nobody in', async (t) => {
  const { url } = await serve(t, QUIET_STATION, { logIn: false });
  t.equal((await ask(url, 'GET /api/status')).status, 401);
  t.notOk((await ask(url, 'GET /api/session')).json.user);
});

const station = await serve(t, QUIET_STATION);
const data = join(station.folder, 'data');
const statusFor = async (headers) => (await ask(station.url, 'GET /api/status', { headers })).status;

await t.test('a token works until it is revoked, and no secret is stored as it is', async (t) => {
  const { token } = await station.api('POST /tokens', { name: 'automation', role: 'operator' });
  const headers = { authorization: `Bearer ${token}` };
  t.equal((await ask(station.url, 'POST /api/acknowledge', { headers })).status, 200);
  const kept = readFileSync(join(data, 'accounts.json'), 'utf8') + JSON.stringify(await station.api('GET /accounts'));
  for (const secret of [token, PASSWORD, station.cookie.split('=')[1]]) t.notOk(kept.includes(secret));
  t.equal(statSync(join(data, 'accounts.json')).mode & 0o077, 0, 'only its owner can read the file');
  await station.api('DELETE /tokens/automation');
  t.equal(await statusFor(headers), 401);
});

await t.test('logging out ends one session, and a new password ends the others', async (t) => {
  const desk = await addUser(station, 'dana', 'viewer');
  const [phone, tablet] = [cookieOf(await logIn(station, 'Dana')), cookieOf(await logIn(station, 'dana'))];
  await ask(station.url, 'DELETE /api/session', { headers: tablet });
  t.same([await statusFor(tablet), await statusFor(phone)], [401, 200]);
  const change = (current) =>
    ask(station.url, 'PUT /api/session/password', { headers: desk, body: { current, password: 'another password' } });
  t.equal((await change('not the password')).status, 403);
  const changed = await change(PASSWORD);
  t.same([await statusFor(cookieOf(changed)), await statusFor(phone)], [200, 401]);
});

await t.test('the last administrator can be neither removed nor demoted', async (t) => {
  await t.rejects(station.api('DELETE /users/engineer'), /no administrator/);
  await t.rejects(station.api('PUT /users/engineer', { role: 'viewer' }), /no administrator/);
});

await t.test('reset-password works while the station runs', async (t) => {
  const before = await addUser(station, 'forgetful', 'operator');
  const [password] = capstan(['reset-password', 'forgetful', '--data', data]).lines;
  t.equal(await statusFor(before), 401);
  t.equal((await logIn(station, 'forgetful')).status, 401);
  t.equal(await statusFor(cookieOf(await logIn(station, 'forgetful', password))), 200);
  t.match(capstan(['reset-password', 'nobody', '--data', data]), { status: 2, stderr: /There are: engineer/ });
});

await t.test('the audit log says who did what and from where, and holds no password', async (t) => {
  await logIn(station, 'a password typed as the name');
  const audit = await station.api('GET /audit');
  const lines = audit.map(({ user, address, action }) => `${user}, ${address}: ${action}`);
  for (const line of [
    'engineer, 127.0.0.1: made the first account',
    'engineer, 127.0.0.1: made the operator token automation',
    'token automation, 127.0.0.1: acknowledged the faults',
    'dana, 127.0.0.1: changed their password',
    'forgetful, 127.0.0.1: failed to log in',
    'unknown, 127.0.0.1: failed to log in',
  ])
    t.ok(lines.includes(line), line);
  t.notMatch(lines.join(), /typed as the name|long password|another password/);
});

await t.test('guessing is slowed, even when the guesses come all at once', async (t) => {
  const from = { localAddress: '127.0.0.2' };
  const answers = await Promise.all(Array.from({ length: 12 }, (_, i) => logIn(station, 'engineer', `no ${i}`, from)));
  const slowed = answers.filter(({ status }) => status === 429);
  t.equal(answers.filter(({ status }) => status === 401).length, 5);
  t.equal(slowed.length, 7);
  t.ok(Number(slowed[0].headers['retry-after']) > 0);
  t.equal(await statusFor({ cookie: station.cookie }), 200, 'whoever is logged in stays so');
});

await t.test('logging in to one’s own account buys no more guesses at others', async (t) => {
  await addUser(station, 'insider', 'viewer');
  const from = { localAddress: '127.0.0.3' };
  for (const name of ['a', 'b', 'c', 'd']) await logIn(station, name, 'a guess', from);
  t.equal((await logIn(station, 'insider', PASSWORD, from)).status, 200);
  const more = await Promise.all(['e', 'f', 'g'].map((name) => logIn(station, name, 'a guess', from)));
  t.same(more.map(({ status }) => status).sort(), [401, 429, 429]);
});
