/** Requests with full say over their headers, which `fetch` does not give for Host, Origin or Upgrade. */
import { request as plain } from 'node:http';
import { request as secure } from 'node:https';
import { text } from 'node:stream/consumers';
import { PASSWORD } from './processes.js';
import { WWNO } from './station.js';

/** With no receiver to simulate, a station costs little to run. */
export const QUIET_STATION = { ...WWNO, receiver: { tuner: { type: 'none' } } };

export const WEBSOCKET = {
  connection: 'Upgrade',
  upgrade: 'websocket',
  'sec-websocket-version': '13',
  'sec-websocket-key': Buffer.alloc(16, 7).toString('base64'),
};

/** A body that is not text goes as JSON. An accepted WebSocket gives status 101 and its `socket`. */
export function ask(base, line, { body, headers, ...options } = {}) {
  const [method, path] = line.split(' ');
  const content = body === undefined || typeof body === 'string' ? body : JSON.stringify(body);
  const about = content && { 'content-type': 'application/json', 'content-length': Buffer.byteLength(content) };
  return new Promise((resolve, reject) => {
    const send = base.startsWith('https') ? secure : plain;
    send(base, { method, path, agent: false, headers: { ...about, ...headers }, ...options })
      .on('error', reject)
      .on('upgrade', (_response, socket) => resolve({ status: 101, socket: socket.on('error', reject).resume() }))
      .on('response', (response) => {
        const { statusCode: status, headers, socket } = response;
        const certificate = socket.getPeerCertificate?.();
        const isJson = headers['content-type']?.includes('json');
        text(response).then(
          (text) => resolve({ status, headers, certificate, text, json: isJson && text && JSON.parse(text) }),
          reject,
        );
      })
      .end(content);
  });
}

export const logIn = (station, name, password = PASSWORD, options = {}) =>
  ask(station.url, 'POST /api/session', { body: { name, password }, ...options });

export const cookieOf = (response) => ({ cookie: response.headers['set-cookie'][0].split(';')[0] });

/** Makes a user, and gives the headers that they would send. */
export async function addUser(station, name, role) {
  await station.api(`PUT /users/${name}`, { role, password: PASSWORD });
  return cookieOf(await logIn(station, name));
}
