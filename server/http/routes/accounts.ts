/** Managing users and tokens. */
import { z } from 'zod';
import { type Api, found } from '../api.js';
import { Refused } from '../login/access.js';
import { ROLES } from '../login/accounts.js';
import { fields, type Logins } from '../login/logins.js';

export type { Session } from './session.js';

const { name, password, strong } = fields;
const role = z.enum(ROLES);
const byName = z.object({ name });

export function accountRoutes(api: Api, logins: Logins): void {
  const { accounts } = logins;
  const access = 'administrator';
  api.route('GET /api/accounts', { access, summary: 'List users and API tokens' }, () => ({
    users: accounts.users.map((user) => ({ ...user, ...accounts.standingOf(user.name) })),
    tokens: accounts.tokens,
  }));

  api.route(
    'PUT /api/users/:name',
    {
      access,
      summary: 'Add or change a user',
      params: byName,
      body: z.object({ role, password: password.optional(), strong }),
    },
    async ({ params, body, audit }) => {
      // On the open bench, anyone on the machine is an administrator, which must not be a way round the code.
      if (accounts.firstCode) throw new Refused(409, 'Make the first account with the one-time code.');
      const vetted =
        body.password === undefined ? undefined : await logins.vet(body.password, params.name, body.strong);
      await accounts.saveUser({ name: params.name, role: body.role }, vetted);
      audit(`saved the user ${params.name} as ${body.role}${body.password ? ', with a new password' : ''}`);
    },
  );

  api.route('DELETE /api/users/:name', { access, summary: 'Remove a user', params: byName }, ({ params, audit }) => {
    accounts.removeUser(found(accounts.find(params.name), 'user').name);
    audit(`removed the user ${params.name}`);
  });

  api.route(
    'DELETE /api/users/:name/second-factor',
    { access, summary: 'Remove another user’s second factor', params: byName },
    ({ params, user, audit }) => {
      const other = found(accounts.find(params.name), 'user').name;
      if (other === user)
        throw new Refused(409, 'Switch your own off on your account page, which asks for your password.');
      found(accounts.secondFactorOf(other), 'second factor');
      accounts.setSecondFactor(other, undefined);
      audit(`removed the second factor of ${other}`);
    },
  );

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
