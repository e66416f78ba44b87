/** `http.allow`: the networks that may reach the dashboard. */
import { AsyncLocalStorage } from 'node:async_hooks';
import type { FastifyRequest } from 'fastify';
import { senderFilter } from '../../links/link.js';

/** Always let in, so that an SSH tunnel can put a wrong list right. */
const OWN_ADDRESSES = ['127.0.0.1', '::1'];
/** These manage nothing, and a slip in the list must not lose an alert, blind a watchdog or blank the website. */
const OPEN_TO_EVERY_NETWORK = /^\/api\/(health|inbox|feed)\b/;

/** The address of the request that is being served, for the check that a new list does not shut it out. */
export const caller = new AsyncLocalStorage<string>();

const plain = (address: string) => address.trim().replace(/^::ffff:(?=\d+\.)|%.*$/gi, '');

/** Only a reverse proxy on this machine is believed about whom it speaks for, which can only narrow what it may do. */
export function addressOf({ ip, headers }: FastifyRequest): string {
  // A socket that has closed has no address.
  const peer = plain(ip ?? '');
  const forwarded = headers['x-forwarded-for']?.toString().split(',').at(-1);
  return forwarded && OWN_ADDRESSES.includes(peer) ? plain(forwarded) : peer;
}

export function admits(allow: readonly string[], address: string): boolean {
  return allow.length === 0 || senderFilter([...OWN_ADDRESSES, ...allow])(address);
}

export function mayReach(allow: readonly string[], request: FastifyRequest): boolean {
  return OPEN_TO_EVERY_NETWORK.test(request.routeOptions.url ?? '') || admits(allow, addressOf(request));
}
