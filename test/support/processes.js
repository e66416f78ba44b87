/** The real `capstan` command, as a child process. */
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { getPriority, setPriority } from 'node:os';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { parseSpyLog } from '#server/protocol/rds/spy.js';
import { tempFolder } from './station.js';

export { sleep };
export const MAIN = fileURLToPath(new URL('../../dist/server/cli/main.js', import.meta.url));
/**
 * Node as a user has it: without the loaders that tap gives every child, and without this machine's extra authorities,
 * which loopback does not need and which take longer to read than Node takes to start.
 */
export const NODE = ['env', '-u', 'NODE_OPTIONS', '-u', 'NODE_EXTRA_CA_CERTS', process.execPath];
export const PASSWORD = 'k7rm-x2qp-9fhd-w4tz';

/** The program and the arguments that run `capstan ARGS`. A `prefix` is a command that runs it, such as `unshare`. */
export function commandLine(args, { prefix = [], nodeFlags = [], main = MAIN } = {}) {
  const [program, ...rest] = [...prefix, ...NODE, ...nodeFlags, main, ...args];
  return [program, rest];
}

export function capstan(args, options = {}) {
  const result = spawnSync(...commandLine(args, options), { encoding: 'utf8', maxBuffer: 1e9, ...options });
  const lines = result.stdout.split('\n').filter(Boolean);
  return {
    ...result,
    lines,
    get json() {
      return lines.map((line) => JSON.parse(line));
    },
  };
}

/** For a test file that only computes, so that it cannot starve those beside it that keep real time. */
export const giveWay = () => setPriority(Math.max(10, getPriority()));

export const onPath = (program) =>
  [...process.env.PATH.split(delimiter), '/usr/sbin'].map((folder) => join(folder, program)).find(existsSync);

/** A test's options, which skip it and say why if one of these programs is missing. */
export function needs(...programs) {
  const missing = programs.find((program) => !onPath(program));
  return { skip: missing !== undefined && `${missing} is not on PATH` };
}

/** The same for a whole file, whose set-up cannot do without them. */
export function requires(t, ...programs) {
  const { skip } = needs(...programs);
  if (!skip) return;
  t.plan(0, skip);
  process.exit(0);
}

export function write(folder, name, content) {
  const path = join(folder, name);
  writeFileSync(path, typeof content === 'string' || ArrayBuffer.isView(content) ? content : JSON.stringify(content));
  return path;
}

/** Polls until `probe` gives something. The limit is only there to end a test that has failed. */
export async function eventually(probe, limitSeconds = 60) {
  const endMs = Date.now() + limitSeconds * 1000;
  for (let waitMs = 10; ; await sleep(Math.min(250, (waitMs += 10)))) {
    const value = await probe();
    if (value) return value;
    if (Date.now() > endMs) throw new Error(`not within ${limitSeconds} s: ${probe}`);
  }
}

const succeeds = (server) =>
  once(server, 'listening').then(
    () => true,
    () => false,
  );

/**
 * A port that is free for TCP and UDP, and that no other test is given while this process lives: a socket in the abstract
 * namespace holds the claim. It lies below the kernel's own range, so that no outgoing connection can take it, and above
 * the ports that fetch() refuses.
 */
export async function freePort() {
  for (;;) {
    const port = 10_100 + Math.floor(Math.random() * 22_000);
    if (!(await succeeds(createServer().listen(`\0capstan-test-port-${port}`).unref()))) continue;
    const probes = [createServer().listen(port, '127.0.0.1'), createSocket('udp4').bind(port, '127.0.0.1')];
    const isFree = (await Promise.all(probes.map(succeeds))).every(Boolean);
    await Promise.all(probes.map((probe) => new Promise((resolve) => probe.close(resolve))));
    if (isFree) return port;
  }
}

export async function sendUdp(port, content, address = '127.0.0.1') {
  const socket = createSocket('udp4');
  await new Promise((resolve) => socket.send(content, port, address, resolve));
  socket.close();
}

/** A program that runs until the test ends. */
export function background(t, command, args, options) {
  const child = spawn(command, args, options);
  child.output = '';
  for (const stream of [child.stdout, child.stderr])
    stream?.on('data', (chunk) => (child.output = (child.output + chunk).slice(-200_000)));
  child.ended = once(child, 'exit');
  t.teardown(() => (child.kill('SIGKILL'), child.ended));
  return child;
}

/** Two ends of a serial cable. */
export async function pseudoTerminals(t, folder = tempFolder()) {
  const ends = [join(folder, 'ttyA'), join(folder, 'ttyB')];
  const child = background(
    t,
    'socat',
    ends.map((path) => `pty,raw,echo=0,link=${path}`),
  );
  await eventually(() => ends.every(existsSync));
  return { ends, unplug: () => (child.kill(), child.ended) };
}

export function fifo(folder, name) {
  execFileSync('mkfifo', [join(folder, name)]);
  return join(folder, name);
}

/**
 * Runs `capstan serve`. With a configuration it also logs in, making the first account if there is none.
 * Give the same `folder` again to restart a station.
 */
export async function serve(
  t,
  config,
  { folder = tempFolder(), args = [], env, command = 'serve', logIn = true, password = PASSWORD, ...options } = {},
) {
  const configArgs = config ? ['--config', write(folder, 'station.json', config)] : [];
  const argv = [command, '--data', join(folder, 'data'), '--port', '0', ...configArgs, ...args];
  const child = background(t, ...commandLine(argv, options), { env: { ...process.env, ...env } });
  const url = await eventually(() => {
    if (child.exitCode !== null) throw new Error(`capstan ended: ${child.output}`);
    return /running at (\S+)/.exec(child.output)?.[1];
  });

  const station = {
    child,
    url,
    folder,
    cookie: '',
    code: () => eventually(() => /first account is (\S+)/.exec(child.output)?.[1]),
    async request(line, body, headers = {}) {
      const [method, path] = line.split(' ');
      const isJson = body !== undefined && typeof body !== 'string' && !ArrayBuffer.isView(body);
      const type =
        body === undefined ? {} : { 'content-type': isJson ? 'application/json' : 'application/octet-stream' };
      return fetch(url + path, {
        method,
        body: isJson ? JSON.stringify(body) : body,
        headers: { cookie: station.cookie, ...type, ...headers },
      });
    },
    async api(line, body) {
      const response = await station.request(line.replace(' /', ' /api/'), body);
      if (!response.ok) throw new Error(`${line}: ${response.status} ${await response.text()}`);
      station.cookie = response.headers.get('set-cookie')?.split(';')[0] ?? station.cookie;
      return response.json();
    },
    status: () => station.api('GET /status'),
    /** Waits until `wanted` holds of the status, and gives that status. */
    when: (wanted, limitSeconds) =>
      eventually(() => station.status().then((status) => wanted(status) && status), limitSeconds).catch((error) => {
        throw new Error(`${error.message}\nwaiting for ${wanted}\n${child.output.slice(-3000)}`);
      }),
    fault: async (id, limitSeconds) =>
      (await station.when(({ faults }) => faults.some((fault) => fault.id === id), limitSeconds)).faults.find(
        (fault) => fault.id === id,
      ),
    cleared: (id, limitSeconds) => station.when(({ faults }) => !faults.some((fault) => fault.id === id), limitSeconds),
    groups: (name = 'air.spy') =>
      existsSync(join(folder, name))
        ? parseSpyLog(readFileSync(join(folder, name), 'utf8').replace(/[^\n]*$/, ''))
        : [],
    stop: (signal = 'SIGTERM') => (child.kill(signal), child.ended),
  };
  if (config && logIn) {
    const account = { name: 'engineer', password };
    if ((await station.api('GET /session')).firstAccount)
      await station.api('POST /first-account', { ...account, code: await station.code() });
    else await station.api('POST /session', account);
  }
  return station;
}
