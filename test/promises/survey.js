/** What a build of Capstan offers to other programs, found by running it. Each offer is one line of text. */
import { execFile } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import mqtt from 'mqtt';
import { z } from 'zod';
import { cap } from '../support/alerts.js';
import { broker } from '../support/broker.js';
import { commandLine, eventually, freePort, serve } from '../support/processes.js';
import { WWNO } from '../support/station.js';

const run = promisify(execFile);
const TOKEN = 'a token of sixteen or more';
/** What these routes answer is the machine's, the user's own document, or surveyed in another way. */
const NOT_READ = /^\/api\/(openapi\.json|config|config\/schema|backup|support-bundle|metrics)$/;
const BOUNDS = ['minimum', 'maximum', 'minLength', 'maxLength', 'minItems', 'maxItems'];

async function commands(main, words = []) {
  const { stdout } = await run(...commandLine([...words, '--help'], { main }));
  const section = (title) => stdout.split(`\n${title}:\n`)[1]?.split('\n\n')[0] ?? '';
  const name = ['capstan', ...words].join(' ');
  const lines = [`command ${name}`];
  for (const [, flags] of section('Options').matchAll(/^ {2}(-\S+(?: --\S+)?)/gm))
    lines.push(...flags.split(', ').map((flag) => `command ${name} ${flag}`));
  for (const [, word] of section('Commands').matchAll(/^ {2}(?!help )(\S+)/gm))
    lines.push(...(await commands(main, [...words, word])));
  return lines;
}

/** Each key of a JSON schema, with the values that it takes, its bounds and its default. */
function* accepted(schema, path) {
  for (const choice of schema.oneOf ?? schema.anyOf ?? []) {
    const kind = choice.properties?.type?.const;
    yield* accepted(choice, kind ? `${path}(${kind})` : path);
  }
  const values = schema.enum ?? ('const' in schema ? [schema.const] : undefined);
  if (values) yield* values.map((value) => `${path} takes ${JSON.stringify(value)}`);
  else if (schema.type) yield `${path} takes ${schema.type}`;
  for (const bound of BOUNDS)
    if (Math.abs(schema[bound]) < Number.MAX_SAFE_INTEGER) yield `${path} has ${bound} ${schema[bound]}`;
  const usual = schema.default ?? schema.fallback;
  if (usual !== undefined && typeof usual !== 'object') yield `${path} defaults to ${JSON.stringify(usual)}`;
  if (schema.properties) yield `${path} needs ${schema.required?.join(', ') ?? 'nothing'}`;
  for (const [key, inner] of Object.entries(schema.properties ?? {})) yield* accepted(inner, `${path}.${key}`);
  if (schema.items) yield* accepted(schema.items, `${path}[]`);
  if (schema.additionalProperties?.type) yield* accepted(schema.additionalProperties, `${path}.*`);
}

/** Each field of a value, with its type. */
function* fields(value, path) {
  if (Array.isArray(value)) for (const item of value) yield* fields(item, `${path}[]`);
  else if (typeof value !== 'object') yield `${path} is a ${typeof value}`;
  else for (const [key, inner] of Object.entries(value ?? {})) yield* fields(inner, `${path}.${key}`);
}

/** `ids` gives a real record for each route that names one. */
async function routes(product, server, ids) {
  const lines = [];
  for (const [path, methods] of Object.entries((await server.api('GET /openapi.json')).paths))
    for (const [method, { parameters = [], requestBody, ...route }] of Object.entries(methods)) {
      const name = `${product} ${method.toUpperCase()} ${path}`;
      const needed = parameters.filter(({ required }) => required).map(({ name }) => name);
      lines.push(`${name} is for ${route['x-access']}, and needs ${needed.join(', ') || 'no parameter'}`);
      for (const parameter of parameters) lines.push(...accepted(parameter.schema, `${name} ?${parameter.name}`));
      lines.push(...accepted(requestBody?.content['application/json']?.schema ?? {}, `${name} body`));
      if (method !== 'get' || NOT_READ.test(path)) continue;
      const id = ids[path.replace(/\/\{id\}.*/, '')];
      const response = await server.request(`GET ${path.replace('{id}', id)}`);
      if (!response.ok) continue;
      const type = response.headers.get('content-type').split(';')[0];
      lines.push(`${name} answers in ${type}`);
      if (type === 'application/json') lines.push(...fields(await response.json(), `${name} answer`));
      if (type === 'text/csv') {
        const columns = (await response.text()).split(/\r?\n/)[0].split(',');
        lines.push(...columns.map((column, i) => `${name} column ${i + 1} is ${column}`));
      }
    }
  return lines;
}

async function metrics(station) {
  const text = await (await station.request('GET /api/metrics')).text();
  return [
    ...Array.from(text.matchAll(/^# TYPE (capstan\S+) (\S+)/gm), ([, name, type]) => `metric ${name} is a ${type}`),
    ...Array.from(
      text.matchAll(/^(capstan\w+)\{(.*)\}/gm),
      ([, name, labels]) => `metric ${name} has labels ${labels.replace(/="[^"]*"/g, '')}`,
    ),
  ];
}

async function snmpObjects(port) {
  const { stdout } = await run('snmpwalk', ['-v2c', '-c', 'listen', '-On', '-m', '', `127.0.0.1:${port}`, '1.3.6.1.4']);
  return Array.from(stdout.matchAll(/^(\S+) = (\w+):/gm), ([, oid, type]) => `snmp ${oid} is a ${type}`);
}

async function headendKeys(main) {
  const file = ['../config/headend.js', '../core/config/headend.js']
    .map((path) => new URL(path, pathToFileURL(main)))
    .find(existsSync);
  const schema = z.toJSONSchema((await import(file)).headendSchema, { io: 'input', unrepresentable: 'any' });
  return [...accepted(schema, 'head-end setting ')];
}

/** Listens to the broker, and gives a function that lists the topics heard so far and their fields. */
async function overhear(t, { url, user, password, authority }) {
  const client = await mqtt.connectAsync(url, { username: user, password, ca: readFileSync(authority) });
  t.teardown(() => client.endAsync(true));
  const latest = new Map();
  client.on('message', (topic, bytes) => latest.set(topic.replace(/(alerts\/\d\d)\/.*/, '$1/ID'), String(bytes)));
  await client.subscribeAsync('capstan/#');
  return () =>
    [...latest].flatMap(([topic, text]) =>
      text.startsWith('<') ? `mqtt ${topic} holds XML` : [...fields(JSON.parse(text), `mqtt ${topic} `)],
    );
}

/** A head-end and a station on one broker, once a warning has gone from the first to the second and been verified. */
export async function network(t, { headendMain, stationMain }) {
  const [hub, snmpPort] = [await broker(t, ['headend-a', 'headend-b', 'WWNO']), await freePort()];
  const topics = await overhear(t, hub.login('headend-b'));
  const headend = await serve(
    t,
    {
      states: 'LA',
      sources: [{ type: 'http', token: TOKEN }],
      relay: { heartbeatSeconds: 2 },
      broker: hub.login('headend-a'),
    },
    { command: 'headend', main: headendMain },
  );
  const station = await serve(
    t,
    {
      ...WWNO,
      sources: [{ type: 'mqtt', ...hub.login('WWNO') }],
      monitor: { snmp: { port: snmpPort, community: 'listen' } },
    },
    { main: stationMain },
  );
  const issue = (facts) =>
    headend.request('POST /api/inbox', cap({ sent: Date.now(), description: 'Now.', instruction: '', ...facts }), {
      authorization: `Bearer ${TOKEN}`,
    });
  await issue({ id: 'tornado' });
  const fleet = await eventually(() => headend.api('GET /fleet').then((view) => view.alerts[0]?.heard && view), 180);
  return { headend, station, fleet, issue, snmpPort, topics };
}

/** Gives a function that lists the offers. Some fields, such as those of the alert on air, are there only at times. */
export async function survey(t, main) {
  const { headend, station, fleet, snmpPort, topics } = await network(t, { headendMain: main, stationMain: main });
  const [alert] = await station.api('GET /alerts');
  const lines = new Set();
  const note = (found) => found.forEach((line) => lines.add(line.replace(/ [ .]/, ' ')));
  const look = async () => {
    note(await routes('station', station, { '/api/alerts': alert.id, '/api/bulletins': alert.bulletinId }));
    note(await routes('head-end', headend, { '/api/fleet/alerts': fleet.alerts[0].id }));
    note([...(await metrics(station)), ...(await snmpObjects(snmpPort)), ...topics()]);
    return [...lines].sort();
  };
  await look();
  note([...accepted(await station.api('GET /config/schema'), 'station setting ')]);
  note([...(await headendKeys(main)), ...(await commands(main))]);
  return look;
}
