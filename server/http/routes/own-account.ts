/** A user's own password and second factor. */
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { InputError } from '../../protocol/input-error.js';
import type { Api } from '../api.js';
import { type AccessOptions, Refused } from '../login/access.js';
import { hasRole, type Standing } from '../login/accounts.js';
import { fields, type Logins } from '../login/logins.js';
import { clockAdvice, type Enrollment } from '../login/second-factor.js';

export type { Enrollment };

export interface Security extends Standing {
  /** `http.strongPasswords`. */
  ruleOn: boolean;
  /** For an administrator: EAS is on, so 47 CFR 11.35(d) applies, but the rule is off. */
  ruleNeeded: boolean;
}

const { typedName, password, code, strong, clockMs } = fields;
const access = 'viewer';

export function ownAccountRoutes(api: Api, logins: Logins, { accounts, settings, sendsEas }: AccessOptions): void {
  const { judge, secondFactors } = logins;

  api.route(
    'GET /api/session/security',
    { access, summary: 'How well one’s own login is guarded' },
    ({ user, request }): Security => {
      const ruleOn = settings().strongPasswords;
      const ruleNeeded = !ruleOn && Boolean(sendsEas?.()) && hasRole(request.identity!, 'administrator');
      return { ...accounts.standingOf(user), ruleOn, ruleNeeded };
    },
  );

  api.route(
    'PUT /api/session/password',
    { access, summary: 'Change one’s own password', body: z.object({ current: password, password, strong }) },
    async (call) => {
      const { body } = call;
      const { name } = await logins.confirmUser(call, body.current);
      await accounts.changePassword(name, await logins.vet(body.password, name, body.strong));
      logins.open(call, name);
      call.audit('changed their password');
    },
  );

  /** Advice costs processor time, so a visitor gets it only while a code would let them set a password. */
  function admit({ identity }: FastifyRequest): void {
    if (!identity && !accounts.firstCode && !accounts.recoveryCode) throw new Refused(401, 'Log in first.');
  }
  function advisor() {
    if (judge.isBusy) throw new Refused(429, 'Too many passwords are being checked. Try again in a moment.');
    return judge;
  }
  const name = typedName.default('');
  api.route(
    'POST /api/password-check',
    {
      access: 'public',
      admit,
      summary: 'How a password falls short of 47 CFR 11.35(d). It needs a login unless the front panel shows a code',
      body: z.object({ name, password }),
    },
    async ({ body }) => {
      const shortfall = await advisor().problemOf(body.password, body.name);
      return { strong: !shortfall, shortfall };
    },
  );
  api.route(
    'POST /api/password-suggestion',
    {
      access: 'public',
      admit,
      summary: 'A random password that meets the rule. It needs a login unless the front panel shows a code',
      body: z.object({ name }),
    },
    async ({ body }) => ({ password: await advisor().suggest(body.name) }),
  );

  const withPassword = z.object({ current: password });
  api.route(
    'POST /api/session/second-factor',
    { access, summary: 'Get a secret for an authenticator app', body: withPassword },
    async (call): Promise<Enrollment> =>
      secondFactors.offer((await logins.confirmUser(call, call.body.current)).name, call.request.hostname),
  );
  api.route(
    'PUT /api/session/second-factor',
    {
      access,
      summary: 'Switch the second factor on with the app’s first code. The recovery codes are shown this once',
      body: z.object({ code, clockMs }),
    },
    async (call) => {
      const { user, body } = call;
      const recoveryCodes = await logins.guess(call, user, () => secondFactors.confirm(user, body.code));
      if (!recoveryCodes) throw new InputError(`The code is wrong. ${clockAdvice(Date.now(), body.clockMs)}`.trim());
      logins.open(call, user);
      call.audit('set up a second factor');
      return { recoveryCodes };
    },
  );
  api.route(
    'POST /api/session/second-factor/off',
    { access, summary: 'Switch one’s own second factor off', body: withPassword },
    async (call) => {
      const { name } = await logins.confirmUser(call, call.body.current);
      accounts.setSecondFactor(name, undefined);
      logins.open(call, name);
      call.audit('removed their second factor');
    },
  );
  api.route(
    'POST /api/session/recovery-codes',
    { access, summary: 'Replace one’s recovery codes. They are shown this once', body: withPassword },
    async (call) => {
      const recoveryCodes = secondFactors.renewRecoveryCodes((await logins.confirmUser(call, call.body.current)).name);
      call.audit('made new recovery codes');
      return { recoveryCodes };
    },
  );
}
