/** The HTTP server: access, errors, the OpenAPI document and the dashboard's files. The routes are handed in. */
import { fileURLToPath } from 'node:url';
import staticFiles from '@fastify/static';
import swagger from '@fastify/swagger';
import websocket from '@fastify/websocket';
import Fastify, { type FastifyError, type FastifyInstance } from 'fastify';
import { hasZodFastifySchemaValidationErrors, jsonSchemaTransform, validatorCompiler } from 'fastify-type-provider-zod';
import { ConfigError } from '../config/load.js';
import type { Secrets } from '../config/secrets.js';
import type { AuditEntry } from '../contracts/views/records.js';
import { explainSystemError } from '../core/system-error.js';
import { VERSION } from '../core/version.js';
import { InputError } from '../protocol/input-error.js';
import { Api } from './api.js';
import { type AccessOptions, Gate, Refused, SESSION_COOKIE } from './login/access.js';
import { Logins } from './login/logins.js';
import { accountRoutes } from './routes/accounts.js';
import { ownAccountRoutes } from './routes/own-account.js';
import { sessionRoutes } from './routes/session.js';

const WEB_FOLDER = fileURLToPath(new URL('../../web', import.meta.url));
/** These answer with documents that are sent back or followed to the letter. The settings hide their own secrets. */
const DOCUMENTS = /^GET \/api\/(config|openapi)/;
const SECURITY_HEADERS = {
  'content-security-policy':
    "default-src 'self'; img-src 'self' data:; media-src 'self' blob:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'; base-uri 'none'; form-action 'self'",
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'same-origin',
};

export interface WebOptions extends AccessOptions {
  /** Which dashboard the pages are: a station's or a head-end's. */
  product: 'station' | 'headend';
  tls?: { cert: string | Buffer; key: string | Buffer };
  secrets: Pick<Secrets, 'clearMessages'>;
  audit(entry: Omit<AuditEntry, 'atMs'>): void;
  onError(error: Error): void;
  routes(api: Api): void;
}

export async function createWebServer(options: WebOptions): Promise<FastifyInstance> {
  // The type of an HTTPS server differs from the plain one's in nothing that is used here.
  const server = Fastify({
    https: options.tls ?? null,
    forceCloseConnections: true,
    requestTimeout: 120_000,
  }) as unknown as FastifyInstance;
  server.setValidatorCompiler(validatorCompiler);
  await server.register(websocket, { options: { maxPayload: 1024 } });
  const gate = new Gate(options);
  gate.guard(server);
  server.addHook('onSend', (request, reply, _payload, done) => {
    reply.headers(SECURITY_HEADERS);
    if (request.routeOptions.config.access && !reply.hasHeader('cache-control'))
      reply.header('cache-control', 'no-store');
    done();
  });
  server.addHook('preSerialization', (request, reply, payload, done) => {
    const isDocument = reply.statusCode === 200 && DOCUMENTS.test(`${request.method} ${request.url}`);
    done(null, isDocument ? payload : options.secrets.clearMessages(payload));
  });
  server.setErrorHandler((error: FastifyError, request, reply) => {
    const { statusCode, ...body } = describe(error, request.routeOptions.bodyLimit);
    if (statusCode >= 500) options.onError(error);
    // Closing on a sender that is still sending would give it a broken pipe in place of the reason. The rest is discarded.
    return reply.removeHeader('connection').code(statusCode).send(body);
  });

  const securitySchemes = {
    token: { type: 'http', scheme: 'bearer' },
    session: { type: 'apiKey', in: 'cookie', name: SESSION_COOKIE },
  } as const;
  await server.register(swagger, {
    openapi: { info: { title: 'Capstan', version: VERSION }, components: { securitySchemes } },
    transform: jsonSchemaTransform,
  });
  const api = new Api(server, gate, (entry) => options.audit(entry));
  api.route('GET /api/openapi.json', { access: 'public', summary: 'This document' }, () => server.swagger());
  const logins = new Logins(options);
  sessionRoutes(api, logins, options);
  ownAccountRoutes(api, logins, options);
  accountRoutes(api, logins);
  options.routes(api);

  await server.register(staticFiles, {
    root: WEB_FOLDER,
    preCompressed: true,
    wildcard: false,
    globIgnore: ['**/*.gz'],
  });
  // The dashboard has one page, which shows what its address names.
  server.setNotFoundHandler((request, reply) => {
    if (request.method !== 'GET' || /^\/(api|assets)\//.test(request.url))
      throw new Refused(404, 'There is no such route.');
    return reply.sendFile('index.html');
  });
  await server.ready();
  return server;
}

function describe(
  error: FastifyError,
  bodyLimit: number | undefined,
): { statusCode: number; error: string; problems?: unknown } {
  if (error instanceof ConfigError) return { statusCode: 400, error: error.message, problems: error.problems };
  if (error instanceof InputError) return { statusCode: 400, error: error.message };
  if (hasZodFastifySchemaValidationErrors(error)) {
    return {
      statusCode: 400,
      error: error.validation
        .map(({ instancePath, message }) => [instancePath.slice(1), message].filter(Boolean).join(': '))
        .join('. '),
    };
  }
  const { statusCode = 500 } = error;
  return {
    statusCode,
    error:
      statusCode === 413
        ? `It is too large: over ${Math.floor((bodyLimit ?? 2 ** 20) / 1e6)} MB.`
        : explainSystemError(error),
  };
}
