/** How a route is declared: who may use it, what it takes, and what the audit log says of it. */
import type {} from '@fastify/swagger';
import type {} from '@fastify/websocket';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { WebSocket } from 'ws';
import { z } from 'zod';
import type { AuditEntry } from '../contracts/views/records.js';
import { type Access, type Gate, Refused } from './login/access.js';
import { addressOf, caller } from './login/networks.js';

export interface RouteSpec<Params, Query, Body> {
  access: Access;
  summary: string;
  params?: z.ZodType<Params>;
  query?: z.ZodType<Query>;
  body?: z.ZodType<Body>;
  /** The body is a file of up to this many bytes, whatever its content type. */
  upload?: number;
  /** For a JSON body that may be over the usual megabyte. */
  maxBytes?: number;
  /** Runs with the access check, before the body is read. */
  admit?(request: FastifyRequest): void;
}

export interface Call<Params, Query, Body> {
  params: Params;
  query: Query;
  body: Body;
  file: Buffer;
  user: string;
  /** Writes what the user did to the audit log. */
  audit(action: string, user?: string): void;
  request: FastifyRequest;
  reply: FastifyReply;
}

export const idParam = z.object({ id: z.coerce.number().int().nonnegative() });

const LIVE_EVERY_MS = 1000;
const MAX_LIVE_CLIENTS = 100;
const MAX_LIVE_BACKLOG_BYTES = 1e6;

export function found<Value>(value: Value | undefined | false, what: string): Value {
  if (value === undefined || value === false) throw new Refused(404, `There is no such ${what}.`);
  return value;
}

/** Sent as a download, so that a browser never shows an outside document as a page of this site. */
export function download(reply: FastifyReply, name: string, type: string, content: unknown): FastifyReply {
  return reply
    .header('content-disposition', `attachment; filename="${name.replace(/[^\w.-]/g, '_')}"`)
    .type(type)
    .send(content);
}

export class Api {
  constructor(
    private readonly server: FastifyInstance,
    readonly gate: Gate,
    private readonly record: (entry: Omit<AuditEntry, 'atMs'>) => void,
  ) {}

  route<Params = unknown, Query = unknown, Body = unknown>(
    line: `${'GET' | 'POST' | 'PUT' | 'DELETE'} /${string}`,
    spec: RouteSpec<Params, Query, Body>,
    handle: (call: Call<Params, Query, Body>) => unknown,
  ): void {
    const [method, url] = line.split(' ') as ['GET', string];
    const { access, summary, params, query, body, upload, maxBytes, admit } = spec;
    const schema = Object.fromEntries(Object.entries({ params, querystring: query, body }).filter(([, part]) => part));
    void this.server.register((scope, _options, done) => {
      if (upload) {
        scope.removeAllContentTypeParsers();
        scope.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, bytes, parsed) => parsed(null, bytes));
      }
      scope.route({
        method,
        url,
        bodyLimit: upload ?? maxBytes,
        config: { access },
        schema: { ...schema, ...documentation(summary, access) },
        onRequest: admit && ((request) => Promise.resolve().then(() => admit(request))),
        handler: async (request, reply) => {
          const user = request.identity?.name ?? 'visitor';
          const audit = (action: string, by = user) => this.record({ user: by, address: request.ip, action });
          const file = Buffer.isBuffer(request.body) ? request.body : Buffer.alloc(0);
          const call = {
            params: request.params as Params,
            query: request.query as Query,
            body: request.body as Body,
            file,
            user,
            audit,
            request,
            reply,
          };
          return (await caller.run(addressOf(request), handle, call)) ?? { ok: true };
        },
      });
      done();
    });
  }

  /** A WebSocket that sends a value as JSON every second. It is written once for all of its clients. */
  live(url: string, access: Access, summary: string, value: () => unknown): void {
    const clients = new Map<WebSocket, FastifyRequest>();
    const timer = setInterval(() => {
      const text = clients.size > 0 ? JSON.stringify(value()) : '';
      for (const [socket, request] of clients) {
        if (this.gate.refusalOf(request) || socket.bufferedAmount > MAX_LIVE_BACKLOG_BYTES) socket.terminate();
        else socket.send(text);
      }
    }, LIVE_EVERY_MS);
    this.server.addHook('onClose', () => clearInterval(timer));
    this.server.route({
      method: 'GET',
      url,
      config: { access },
      schema: documentation(`${summary}. As a WebSocket, once a second.`, access),
      handler: value,
      wsHandler(socket, request) {
        if (clients.size >= MAX_LIVE_CLIENTS) clients.keys().next().value?.terminate();
        clients.set(
          socket.on('close', () => clients.delete(socket)),
          request,
        );
        socket.send(JSON.stringify(value()));
      },
    });
  }
}

function documentation(summary: string, access: Access) {
  return {
    summary,
    'x-access': access,
    security: access === 'public' ? [] : ([{ token: [] }, { session: [] }] as Record<string, string[]>[]),
  };
}
