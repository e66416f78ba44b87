import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { parseConfig } from '#server/config/load.js';
import { Accounts } from '#server/http/login/accounts.js';
import { stepOf } from '#server/http/login/second-factor.js';
import { createWebServer } from '#server/http/web-server.js';
import { appCode } from '../support/authenticator.js';
import { ask, cookieOf } from '../support/http-client.js';
import { capstan } from '../support/processes.js';
import { tempFolder } from '../support/station.js';

const PASSWORD = 'k7rm-x2qp-9fhd-w4tz';
const data = tempFolder();
const audit = [];
let accounts, url;

/** The real web server in this process, where the test can stand at the front panel. Calling it again is a restart. */
async function start() {
  accounts = new Accounts(data);
  const { http } = parseConfig({ http: { strongPasswords: true } });
  const server = await createWebServer({
    product: 'station',
    accounts,
    settings: () => http,
    needsNoLogin: () => false,
    secrets: { clearMessages: (value) => value },
    audit: ({ user, action }) => audit.push(`${user} ${action}`),
    onError: (error) => t.error(error),
    routes() {},
  });
  t.teardown(() => server.close());
  url = await server.listen({ host: '127.0.0.1', port: 0 });
}
await start();

/** Each from a new address, so that only the test of guessing meets an address's throttle. */
let host = 1;
const logIn = (name, more, localAddress = `127.0.1.${host++}`) =>
  ask(url, 'POST /api/session', { body: { name, password: PASSWORD, ...more }, localAddress });
const nextCode = (secret) => appCode(secret, Date.now() + 30_000);
const isIn = async (headers) => (await ask(url, 'GET /api/session/security', { headers })).status === 200;

async function enroll(name, role = 'operator') {
  await accounts.saveUser({ name, role }, { text: PASSWORD, strong: true });
  const before = cookieOf(await logIn(name));
  const line = '/api/session/second-factor';
  const { secret, uri } = (await ask(url, `POST ${line}`, { headers: before, body: { current: PASSWORD } })).json;
  const firstCode = appCode(secret);
  const confirmed = await ask(url, `PUT ${line}`, { headers: before, body: { code: firstCode } });
  return { secret, uri, firstCode, before, headers: cookieOf(confirmed), ...confirmed.json };
}
const chief = await enroll('chief', 'administrator');

await t.test('codes are those of RFC 6238, appendix B, and are taken one step either way', async (t) => {
  const secret = 'GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ';
  for (const [seconds, eightDigits] of [
    [59, '94287082'],
    [1111111109, '07081804'],
    [1111111111, '14050471'],
    [1234567890, '89005924'],
    [2000000000, '69279037'],
    [20000000000, '65353130'],
  ]) {
    const [code, step] = [eightDigits.slice(2), Math.floor(seconds / 30)];
    const found = [-30, 0, 30, 60].map((offset) => stepOf(secret, code, (seconds + offset) * 1000));
    t.strictSame(found, [step, step, step, undefined], `at ${seconds}`);
  }
});

await t.test('once enrolled, a password alone is not enough, and no code works twice', async (t) => {
  const { secret, uri, firstCode, before, headers } = await enroll('dana');
  t.equal(new URL(uri).searchParams.get('secret'), secret);
  t.same([await isIn(before), await isIn(headers)], [false, true], 'older logins end');
  const half = await logIn('dana');
  t.match(half, { status: 401, json: { codeNeeded: true } });
  t.notOk(half.headers['set-cookie']);
  t.match(await logIn('dana', { code: firstCode }), { status: 401, text: 'has been used' });
  const code = nextCode(secret);
  t.match(await logIn('dana', { code, password: 'wrong' }), { status: 401, text: 'name or the password' });
  const both = await Promise.all([logIn('dana', { code }), logIn('dana', { code })]);
  t.same(both.map(({ status }) => status).sort(), [200, 401]);
  await start();
  t.match(await logIn('dana', { code }), { status: 401, text: 'has been used' }, 'nor after a restart');
});

await t.test('when the clock is wrong, the refusal says so, and a recovery code works once', async (t) => {
  const { secret, recoveryCodes, headers } = await enroll('lee');
  const clockMs = Date.now() + 3 * 3_600_000;
  t.match((await logIn('lee', { code: appCode(secret, clockMs), clockMs })).text, /3 hours behind.*recovery code/);
  t.notMatch((await logIn('lee', { code: appCode(secret, clockMs), clockMs: Date.now() })).text, /clock/);
  t.equal((await logIn('lee', { code: recoveryCodes[0].toLowerCase() })).status, 200);
  t.equal((await logIn('lee', { code: recoveryCodes[0] })).status, 401);
  t.ok(audit.includes('lee logged in with a recovery code'));
  t.notMatch(readFileSync(join(data, 'accounts.json'), 'utf8'), recoveryCodes[1]);
  const renewed = await ask(url, 'POST /api/session/recovery-codes', { headers, body: { current: PASSWORD } });
  t.equal((await logIn('lee', { code: recoveryCodes[1] })).status, 401);
  t.equal((await logIn('lee', { code: renewed.json.recoveryCodes[0] })).status, 200);
});

await t.test('guessing codes is slowed from any address, but a recovery code still works', async (t) => {
  const { secret, recoveryCodes } = await enroll('target');
  const statuses = [];
  for (let tries = 0; tries < 6; tries++) {
    await logIn('target');
    statuses.push((await logIn('target', { code: appCode(secret, tries * 30_000) })).status);
  }
  t.same(statuses, [401, 401, 401, 401, 401, 429]);
  t.equal((await logIn('target', { code: recoveryCodes[0] })).status, 200);
});

await t.test('it outlasts a new role or password, and goes by its user, an administrator or the command', async (t) => {
  await enroll('pat');
  await ask(url, 'PUT /api/users/pat', { headers: chief.headers, body: { role: 'viewer', password: PASSWORD } });
  t.equal((await logIn('pat')).status, 401);
  t.equal((await ask(url, 'DELETE /api/users/pat/second-factor', { headers: chief.headers })).status, 200);
  t.equal((await logIn('pat')).status, 200);
  t.equal((await ask(url, 'DELETE /api/users/Chief/second-factor', { headers: chief.headers })).status, 409);

  const { headers } = await enroll('pat');
  const off = (current) => ask(url, 'POST /api/session/second-factor/off', { headers, body: { current } });
  t.same([(await off('wrong')).status, (await off(PASSWORD)).status, (await logIn('pat')).status], [403, 200, 200]);

  const [password] = capstan(['reset-password', 'dana', '--data', data]).lines;
  t.equal((await logIn('dana', { password })).status, 200);
});

await t.test('the front panel’s code resets one password and its second factor', async (t) => {
  const password = 'w4tz-9fhd-x2qp-k7rm';
  const reset = (more, localAddress = '127.0.0.9') =>
    ask(url, 'POST /api/password-reset', { body: { name: 'chief', password, ...more }, localAddress });
  t.equal((await reset({ code: '' })).status, 403, 'not before the panel has been asked');
  accounts.beginRecovery();
  const code = accounts.recoveryCode;
  const guesses = await Promise.all(Array.from({ length: 7 }, () => reset({ code: '0000-0000' }, '127.0.0.8')));
  t.same(guesses.map(({ status }) => status).sort(), [403, 403, 403, 403, 403, 429, 429]);
  await Promise.all(Array.from({ length: 6 }, () => logIn('chief', { password: 'forgotten' }, '127.0.0.9')));
  t.match(await reset({ code, name: 'boss' }), { status: 404, text: 'chief, dana' });
  t.equal((await reset({ code, password: 'a long password' })).status, 400);
  const done = await reset({ code });
  t.same([await isIn(cookieOf(done)), await isIn(chief.headers)], [true, false]);
  t.equal((await logIn('chief', { password }, '127.0.0.9')).status, 200);
  t.equal((await reset({ code })).status, 403);
  t.ok(audit.includes('chief reset their password with the code from the front panel'));
  t.ok(audit.includes('unknown failed to reset a password: the code was wrong'));
});
