import { chownSync, existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { Accounts } from '../http/login/accounts.js';
import { suggestPassword } from '../http/login/passwords/rule.js';
import { note, UsageError } from './failure.js';

/** Whoever can write to the data folder owns the station already, so this asks for nothing more. */
export async function run(name: string, { data }: { data: string }): Promise<void> {
  const accounts = new Accounts(data);
  const user = accounts.find(name);
  if (!user) {
    const known = accounts.users.map((other) => other.name).join(', ');
    throw new UsageError(
      known
        ? `there is no user ${name}. There are: ${known}`
        : `${data} has no accounts${existsSync(data) ? ' that this user can read' : ''}. Name the station's folder with --data.`,
    );
  }
  const password = suggestPassword(user.name);
  const { secondFactor } = accounts.standingOf(user.name);
  await accounts.resetPassword(user.name, { text: password, strong: true });
  // Run as root, it must not leave a file that the service cannot read.
  const { uid, gid } = statSync(data);
  if (process.getuid?.() === 0) chownSync(join(data, 'accounts.json'), uid, gid);
  if (secondFactor) note(`${user.name} no longer has a second factor, and can set one up again after logging in`);
  note(`${user.name} is logged out everywhere, and now has this password:`);
  console.log(password);
}
