import { randomBytes, scryptSync } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { Accounts } from '#server/http/login/accounts.js';
import { digestOf } from '#server/http/login/typed-code.js';
import { ask, cookieOf, logIn, QUIET_STATION } from '../support/http-client.js';
import { capstan, eventually, serve, write } from '../support/processes.js';
import { tempFolder } from '../support/station.js';

const STRONG = 'k7rm-x2qp-9fhd-w4tz';
const WEAK = 'a long password';

/** An accounts file as it was before passwords were judged. */
const folder = tempFolder();
const data = join(folder, 'data');
const oldUser = (name, role, password, salt = randomBytes(16).toString('base64url')) => ({
  salt,
  hash: scryptSync(password, salt, 32).toString('base64url'),
  name,
  role,
});
mkdirSync(data);
write(data, 'accounts.json', {
  users: [oldUser('engineer', 'administrator', WEAK), oldUser('careful', 'viewer', STRONG)],
  tokens: [{ name: 'automation', role: 'viewer', hash: digestOf('capstan_old'), createdMs: 1 }],
  sessions: [{ name: 'engineer', hash: digestOf('old'), expiresMs: Date.now() + 3_600_000 }],
});
const station = await serve(t, QUIET_STATION, { folder, logIn: false });
station.cookie = 'capstan_session=old';
const check = (password) => station.api('POST /password-check', { name: 'engineer', password });

await t.test('without the rule, old logins, tokens and calls work, and only a form asks for more', async (t) => {
  const byToken = await ask(station.url, 'GET /api/status', { headers: { authorization: 'Bearer capstan_old' } });
  t.equal(byToken.status, 200);
  await station.api('PUT /users/script', { role: 'viewer', password: WEAK });
  await t.rejects(station.api('PUT /users/form', { role: 'viewer', password: WEAK, strong: true }), /400.*dictionary/);
  t.match(await station.api('GET /session/security'), { ruleOn: false, ruleNeeded: false });
});

await t.test('a password is judged by its length, its words and how soon it would be guessed', async (t) => {
  for (const [password, shortfall] of [
    ['xK9#mQ2$vL7pW4', /at least 15 characters, and has 14/],
    ['🌪️🌊🔥🚨📻📡🎙️🔔', /at least 15/],
    ['correct horse battery staple', /dictionary words/],
    ['xK9#mQhouse2$vL7p', /dictionary words/],
    ['catdogpighenfoxowl', /dictionary words/],
    ['P@ssw0rd-x7Kq9zLm2', /signs in place of letters/],
    ['x7Kq9-eNgInEeR-zLm2', /user’s name/],
    ['aaaaaaaaaaaaaaaaaa', /easy to guess/],
    ['123456789012345678', /easy to guess/],
  ])
    t.match(await check(password), { strong: false, shortfall }, password);
  const { password: suggested } = await station.api('POST /password-suggestion', {});
  for (const password of ['xK9#mQ2$vL7pW4z', STRONG, suggested]) t.same(await check(password), { strong: true });
  t.equal((await ask(station.url, 'POST /api/password-check', { body: { password: STRONG } })).status, 401);
});

await t.test('the station answers while the longest passwords are judged, and refuses a pile of them', async (t) => {
  let judged = 0;
  const body = { password: '4@1!7+$5(<3|0'.repeat(76) };
  const long = station.api('POST /password-check', body).then(() => judged++);
  const pile = Array.from({ length: 12 }, () => station.request('POST /api/password-check', { password: WEAK }));
  t.equal((await Promise.race(pile)).status, 429);
  await station.status();
  t.equal(judged, 0);
  await Promise.all([long, ...pile]);
});

await t.test('with the rule, every way of setting a weak password gets 400', async (t) => {
  await station.api('PUT /config', { ...QUIET_STATION, http: { strongPasswords: true } });
  await t.rejects(station.api('PUT /users/new', { role: 'viewer', password: WEAK }), /400.*dictionary/);
  await t.rejects(station.api('PUT /users/script', { role: 'viewer', password: '' }), /400.*15 characters/);
  await t.rejects(station.api('PUT /session/password', { current: WEAK, password: 'xK9#mQ2$vL7p' }), /400.*15 char/);
  const [printed] = capstan(['reset-password', 'script', '--data', data]).lines;
  t.same(await check(printed), { strong: true }, 'the command’s password meets it');
});

await t.test('a password from before the rule still logs in, and is then known for what it is', async (t) => {
  const logins = [await logIn(station, 'engineer', WEAK), await logIn(station, 'careful', STRONG)];
  const standing = (login) => ask(station.url, 'GET /api/session/security', { headers: cookieOf(login) });
  await eventually(async () => (await standing(logins[1])).json.strongPassword);
  t.match((await standing(logins[0])).json, { ruleOn: true, strongPassword: false });
  await station.api('PUT /session/password', { current: WEAK, password: STRONG });
  t.match(await station.api('GET /session/security'), { strongPassword: true });
});

await t.test('a head-end holds its first account to the rule', async (t) => {
  const headend = await serve(t, { http: { strongPasswords: true } }, { command: 'headend', logIn: false });
  const account = { name: 'engineer', code: await headend.code() };
  await t.rejects(headend.api('POST /first-account', { ...account, password: 'too short a' }), /400.*15 characters/);
  await t.resolves(headend.api('POST /first-account', { ...account, password: STRONG }));
});

await t.test('the front panel’s code is good for ten minutes, and a new one replaces it', async (t) => {
  const accounts = new Accounts(data);
  t.equal(accounts.recoveryCode, undefined);
  accounts.beginRecovery();
  const first = accounts.recoveryCode;
  accounts.beginRecovery();
  const second = accounts.recoveryCode;
  t.notOk(accounts.spendRecoveryCode(first));
  const startMs = performance.now();
  let laterMs = 590_000;
  performance.now = () => startMs + laterMs;
  const nearTheEnd = accounts.recoveryCode;
  laterMs = 600_001;
  const afterIt = [accounts.recoveryCode, accounts.spendRecoveryCode(second)];
  delete performance.now;
  t.same([nearTheEnd, ...afterIt], [second, undefined, false]);
});
