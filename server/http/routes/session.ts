/** Logging in and out, and the two ways in that take a code from the front panel. */
import { z } from 'zod';
import type { Api } from '../api.js';
import { type AccessOptions, Refused, sessionSecretOf } from '../login/access.js';
import type { Identity } from '../login/accounts.js';
import { fields, type Logins, setCookie } from '../login/logins.js';
import { isAppCode } from '../login/second-factor.js';
import { isCode } from '../login/typed-code.js';

export interface Session {
  product: 'station' | 'headend';
  user?: Identity;
  /** There is no account yet. */
  firstAccount: boolean;
  publicReceiver: boolean;
}

const { name, typedName, password, code, strong, clockMs } = fields;

export function sessionRoutes(
  api: Api,
  logins: Logins,
  { accounts, product, settings }: AccessOptions & Pick<Session, 'product'>,
): void {
  api.route('GET /api/session', { access: 'public', summary: 'Who is logged in' }, ({ request }): Session => ({
    product,
    user: request.identity,
    firstAccount: accounts.firstCode !== undefined,
    publicReceiver: settings().publicReceiver,
  }));

  api.route(
    'POST /api/session',
    {
      access: 'public',
      summary: 'Log in. A user with a second factor also gives a code from the app, or a recovery code',
      body: z.object({ name: typedName, password, code: code.optional(), clockMs }),
    },
    async (call) => {
      const { body } = call;
      const user = await logins.guess(call, body.name, async () => {
        const user = await accounts.checkPassword(body.name, body.password);
        if (!user) return undefined;
        const factor = accounts.secondFactorOf(user.name);
        if (factor && body.code) logins.spendCode(call, user.name, body.code, body.clockMs);
        return { name: user.name, hasFactor: factor !== undefined };
      });
      if (!user) {
        // What was typed as a name may have been a password, so only a real name is logged.
        call.audit('failed to log in', accounts.find(body.name)?.name ?? 'unknown');
        throw new Refused(401, 'The name or the password is wrong.');
      }
      if (user.hasFactor && !body.code)
        return call.reply.code(401).send({ error: 'Give the code from your authenticator app.', codeNeeded: true });
      const byRecoveryCode = user.hasFactor && !isAppCode(body.code!);
      call.audit(byRecoveryCode ? 'logged in with a recovery code' : 'logged in', user.name);
      logins.open(call, user.name);
      await logins.review(user.name, body.password);
    },
  );

  api.route('DELETE /api/session', { access: 'viewer', summary: 'Log out' }, (call) => {
    accounts.closeSession(sessionSecretOf(call.request) ?? '');
    setCookie(call, '');
    call.audit('logged out');
  });

  api.route(
    'POST /api/first-account',
    {
      access: 'public',
      summary: 'Make the first administrator, with the one-time code',
      body: z.object({ code, name, password, strong }),
    },
    async (call) => {
      const { body } = call;
      if (!(await logins.guess(call, '', () => accounts.isFirstCode(body.code))))
        throw new Refused(403, 'The code is wrong. It is on the console and the front panel.');
      const vetted = await logins.vet(body.password, body.name, body.strong);
      await accounts.saveUser({ name: body.name, role: 'administrator' }, vetted, true);
      call.audit('made the first account', body.name);
      logins.open(call, body.name);
    },
  );

  api.route(
    'POST /api/password-reset',
    {
      access: 'public',
      summary: 'Replace a forgotten password and remove its second factor, with the code from the front panel',
      body: z.object({ code, name: typedName, password, strong }),
    },
    async (call) => {
      const { body } = call;
      // A slip in the name or the password does not cost the code.
      logins.checkPanelCode(call, () => isCode(body.code, accounts.recoveryCode));
      const user = accounts.find(body.name);
      if (!user) {
        const known = accounts.users.map((other) => other.name).join(', ');
        throw new Refused(404, `There is no user of that name. The users are: ${known}.`);
      }
      const vetted = await logins.vet(body.password, user.name, body.strong);
      logins.checkPanelCode(call, () => accounts.spendRecoveryCode(body.code));
      await accounts.resetPassword(user.name, vetted);
      call.audit('reset their password with the code from the front panel', user.name);
      logins.forgive(call, user.name);
      logins.open(call, user.name);
    },
  );
}
