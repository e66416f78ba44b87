/** What every page shares: the address, who is logged in, and the station's zone. */
import type { Role } from '#http/login/accounts.js';
import type { Session } from '#http/routes/accounts.js';

export const app = $state({ path: location.pathname, session: undefined as Session | undefined, timeZone: 'UTC' });

const RANKS: Role[] = ['viewer', 'operator', 'administrator'];

export function can(role: Role): boolean {
  const own = app.session?.user?.role;
  return own !== undefined && RANKS.indexOf(own) >= RANKS.indexOf(role);
}

/** A page with unsaved work sets this, and answers whether it may be left for that address. */
export const leaving: { allowed?: (path: string) => boolean } = {};

export function go(path: string): void {
  if (leaving.allowed?.(path) === false) return;
  history.pushState(null, '', path);
  app.path = location.pathname;
  scrollTo(0, 0);
}

addEventListener('popstate', () => {
  if (leaving.allowed?.(location.pathname) === false) history.pushState(null, '', app.path);
  else app.path = location.pathname;
});
addEventListener('click', (event) => {
  const link = (event.target as Element).closest('a');
  const href = link?.getAttribute('href');
  if (!href?.startsWith('/') || href.startsWith('/api/') || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  go(href);
});
