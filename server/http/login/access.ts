/** Who may make a request. It is settled first, before the body is read or anything else about the route is checked. */
import { isIP } from 'node:net';
import { hostname } from 'node:os';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { Config } from '../../config/schema.js';
import { type Accounts, hasRole, type Identity, type Role } from './accounts.js';
import { addressOf, mayReach } from './networks.js';

/** `receiver` is a viewer, or anyone where the station allows that. */
export type Access = Role | 'public' | 'receiver';

declare module 'fastify' {
  interface FastifyContextConfig {
    access?: Access;
  }
  interface FastifyRequest {
    identity: Identity | undefined;
  }
}

export class Refused extends Error {
  constructor(
    readonly statusCode: number,
    message: string,
  ) {
    super(message);
  }
}

export const SESSION_COOKIE = 'capstan_session';
const BENCH_USER: Identity = { name: 'bench', role: 'administrator' };

export interface AccessOptions {
  accounts: Accounts;
  settings(): Config['http'];
  /** True only for the unconfigured bench, which listens on 127.0.0.1. */
  needsNoLogin(): boolean;
  /** 47 CFR 11.35(d) applies where this is true. */
  sendsEas?: () => boolean;
}

/** Named apart for HTTPS: a browser never lets a plain page replace a Secure cookie, so going back would bar the login. */
export function sessionCookieOf(request: FastifyRequest): string {
  return request.protocol === 'https' ? `__Host-${SESSION_COOKIE}` : SESSION_COOKIE;
}

export function sessionSecretOf(request: FastifyRequest): string | undefined {
  return new RegExp(`(?:^|; *)${sessionCookieOf(request)}=([\\w-]+)`).exec(request.headers.cookie ?? '')?.[1];
}

export function bearerOf(request: FastifyRequest): string | undefined {
  return /^Bearer +(.+)$/i.exec(request.headers.authorization ?? '')?.[1];
}

export class Gate {
  constructor(private readonly options: AccessOptions) {}

  guard(server: FastifyInstance): void {
    server.decorateRequest('identity', undefined);
    server.addHook('onRoute', ({ url, config }) => {
      if (url.startsWith('/api/') && !config?.access) throw new Error(`${url} does not say who may use it`);
    });
    server.addHook('onRequest', (request, _reply, done) => done(this.refusalOf(request)));
  }

  /** An open WebSocket or stream asks again as it goes, so that it ends once its login or its network is shut out. */
  refusalOf(request: FastifyRequest): Refused | undefined {
    if (!mayReach(this.options.settings().allow, request))
      return new Refused(
        403,
        `Your address, ${addressOf(request)}, is not among the networks that may reach this dashboard. An administrator can add it in Settings (http.allow).`,
      );
    const { access = 'public' } = request.routeOptions.config;
    const identity = (request.identity = this.#identify(request));
    const isPublic = access === 'public' || (access === 'receiver' && this.options.settings().publicReceiver);
    if (!isPublic && !identity) return new Refused(401, 'Log in first.');
    if (!this.#knowsHost(request.hostname))
      return new Refused(
        403,
        `This station is not known as ${request.hostname}. Use its IP address, or add the name to http.hostNames.`,
      );
    if (isCrossSite(request)) return new Refused(403, 'A request from another site is not allowed.');
    const needed = access === 'public' || access === 'receiver' ? 'viewer' : access;
    return isPublic || hasRole(identity!, needed) ? undefined : new Refused(403, `This needs the ${needed} role.`);
  }

  #identify(request: FastifyRequest): Identity | undefined {
    const { accounts } = this.options;
    const [token, session] = [bearerOf(request), sessionSecretOf(request)];
    const known = token ? accounts.byToken(token) : session ? accounts.bySession(session) : undefined;
    return known ?? (this.options.needsNoLogin() ? BENCH_USER : undefined);
  }

  /** A page on another site can point its own name at this address (DNS rebinding), but it cannot use one of ours. */
  #knowsHost(host: string): boolean {
    const name = host.toLowerCase().replace(/^\[|\]$|\.$/g, '');
    const own = hostname().toLowerCase();
    return (
      isIP(name) > 0 ||
      ['localhost', 'capstan.local', own, `${own}.local`, ...this.options.settings().hostNames].includes(name)
    );
  }
}

/** Browsers name the page that a request comes from. Programs name none, and bring no cookie of anyone else's. */
function isCrossSite({ method, headers, host }: FastifyRequest): boolean {
  if (['GET', 'HEAD'].includes(method) && !headers.upgrade) return false;
  if (headers.origin) return URL.parse(headers.origin)?.host !== host.toLowerCase();
  return ['cross-site', 'same-site'].includes(String(headers['sec-fetch-site']));
}
