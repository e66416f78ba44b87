/** Logging in, and managing users and tokens. */
import { z } from 'zod';
import { type AccessOptions, Refused, sessionCookieOf, sessionSecretOf } from '../access.js';
import { type Identity, ROLES, SESSION_DAYS } from '../accounts.js';
import { type Api, type Call, found } from '../api.js';
import { Throttle } from '../throttle.js';

export interface Session {
  product: 'station' | 'headend';
  user?: Identity;
  /** There is no account yet. */
  firstAccount: boolean;
  publicReceiver: boolean;
}

const name = z
  .string()
  .trim()
  .regex(/^[\p{L}\d][\p{L}\d .@_-]{0,39}$/u, { error: 'use up to 40 letters, digits, spaces and . @ _ -' });
const password = z.string().max(1000);
const role = z.enum(ROLES);
const byName = z.object({ name });

export function accountRoutes(
  api: Api,
  { accounts, product, settings }: AccessOptions & Pick<Session, 'product'>,
): void {
  // The wait for a name is short, so that someone else's guessing cannot lock its owner out for long.
  const throttles = { address: new Throttle(900), name: new Throttle(30) };

  async function guess<Result>(
    { request, reply }: Call<unknown, unknown, unknown>,
    who: string,
    check: () => Promise<Result | undefined> | Result | undefined,
  ): Promise<Result | undefined> {
    const keys = [
      [throttles.address, request.ip],
      [throttles.name, who.toLowerCase()],
    ] as const;
    const waitSeconds = Math.max(...keys.map(([throttle, key]) => throttle.waitSeconds(key)));
    if (waitSeconds > 0) {
      reply.header('retry-after', waitSeconds);
      throw new Refused(429, `Too many wrong tries. Wait ${waitSeconds} s.`);
    }
    const [takeBack] = keys.map(([throttle, key]) => throttle.count(key));
    const result = await check();
    if (!result) return undefined;
    // The address keeps its failures, or logging in to one's own account would buy more guesses at another.
    takeBack!();
    throttles.name.forgive(who.toLowerCase());
    return result;
  }

  function setCookie({ request, reply }: Call<unknown, unknown, unknown>, secret: string): void {
    const attributes = `Path=/; HttpOnly; SameSite=Strict; Max-Age=${secret ? SESSION_DAYS * 86_400 : 0}`;
    reply.header(
      'set-cookie',
      `${sessionCookieOf(request)}=${secret}; ${attributes}${request.protocol === 'https' ? '; Secure' : ''}`,
    );
  }

  api.route('GET /api/session', { access: 'public', summary: 'Who is logged in' }, ({ request }): Session => ({
    product,
    user: request.identity,
    firstAccount: accounts.firstCode !== undefined,
    publicReceiver: settings().publicReceiver,
  }));

  api.route(
    'POST /api/session',
    { access: 'public', summary: 'Log in', body: z.object({ name: z.string().trim().max(100), password }) },
    async (call) => {
      const user = await guess(call, call.body.name, () => accounts.checkPassword(call.body.name, call.body.password));
      // What was typed as a name may have been a password, so only a real name is logged.
      call.audit(user ? 'logged in' : 'failed to log in', accounts.find(call.body.name)?.name ?? 'unknown');
      if (!user) throw new Refused(401, 'The name or the password is wrong.');
      setCookie(call, accounts.openSession(user.name));
    },
  );

  api.route(
    'POST /api/first-account',
    {
      access: 'public',
      summary: 'Make the first administrator, with the one-time code',
      body: z.object({ code: z.string().max(100), name, password }),
    },
    async (call) => {
      const { body } = call;
      if (!(await guess(call, '', () => accounts.isFirstCode(body.code))))
        throw new Refused(403, 'The code is wrong. It is on the console and the front panel.');
      await accounts.saveUser({ name: body.name, role: 'administrator' }, body.password, true);
      call.audit('made the first account', body.name);
      setCookie(call, accounts.openSession(body.name));
    },
  );

  api.route('DELETE /api/session', { access: 'viewer', summary: 'Log out' }, (call) => {
    accounts.closeSession(sessionSecretOf(call.request) ?? '');
    setCookie(call, '');
    call.audit('logged out');
  });

  api.route(
    'PUT /api/session/password',
    { access: 'viewer', summary: 'Change one’s own password', body: z.object({ current: password, password }) },
    async (call) => {
      const user = await guess(call, call.user, () => accounts.checkPassword(call.user, call.body.current));
      if (!user) throw new Refused(403, 'The present password is wrong.');
      await accounts.saveUser(user, call.body.password);
      setCookie(call, accounts.openSession(user.name));
      call.audit('changed their password');
    },
  );

  const access = 'administrator';
  api.route('GET /api/accounts', { access, summary: 'List users and API tokens' }, () => ({
    users: accounts.users,
    tokens: accounts.tokens,
  }));

  api.route(
    'PUT /api/users/:name',
    {
      access,
      summary: 'Add or change a user',
      params: byName,
      body: z.object({ role, password: password.optional() }),
    },
    async ({ params, body, audit }) => {
      // On the open bench, anyone on the machine is an administrator, which must not be a way round the code.
      if (accounts.firstCode) throw new Refused(409, 'Make the first account with the one-time code.');
      await accounts.saveUser({ name: params.name, role: body.role }, body.password);
      audit(`saved the user ${params.name} as ${body.role}${body.password ? ', with a new password' : ''}`);
    },
  );

  api.route('DELETE /api/users/:name', { access, summary: 'Remove a user', params: byName }, ({ params, audit }) => {
    accounts.removeUser(found(accounts.find(params.name), 'user').name);
    audit(`removed the user ${params.name}`);
  });

  api.route(
    'POST /api/tokens',
    { access, summary: 'Make an API token, which is shown this once', body: z.object({ name, role }) },
    ({ body, audit }) => {
      if (accounts.firstCode) throw new Refused(409, 'Make the first account with the one-time code.');
      const token = accounts.addToken(body);
      audit(`made the ${body.role} token ${body.name}`);
      return { token };
    },
  );

  api.route(
    'DELETE /api/tokens/:name',
    { access, summary: 'Revoke an API token', params: byName },
    ({ params, audit }) => {
      accounts.removeToken(
        found(
          accounts.tokens.find((token) => token.name === params.name),
          'token',
        ).name,
      );
      audit(`revoked the token ${params.name}`);
    },
  );
}
