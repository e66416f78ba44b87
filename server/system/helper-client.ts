/** The station's end of the helper's socket. */
import { existsSync } from 'node:fs';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { HELPER_SOCKET, type HelperAnswer, type HelperRequest, type MachineReport } from '../contracts/maintenance.js';
import { explainSystemError } from '../core/system-error.js';
import { InputError } from '../protocol/input-error.js';

const TIMEOUT_MS = 110_000;

const socketPath = () => process.env.CAPSTAN_HELPER_SOCKET ?? HELPER_SOCKET;

/** Only the Debian package has one. */
export function hasHelper(): boolean {
  return existsSync(socketPath());
}

/** Gives the machine's state after the request, or throws an `InputError` that says why it was not done. */
export async function askHelper(request: HelperRequest): Promise<MachineReport> {
  if (!hasHelper())
    throw new InputError('This needs Capstan’s Debian package or Pi image, which has the helper that does it.');
  const socket = connect({ path: socketPath(), timeout: TIMEOUT_MS });
  socket.on('timeout', () => socket.destroy(new Error('no answer in time'))).write(`${JSON.stringify(request)}\n`);
  const answer = await text(socket)
    .then((line) => (line ? (JSON.parse(line) as HelperAnswer) : { error: 'The helper ended with no answer.' }))
    .catch((error) => ({ error: `The helper cannot be reached: ${explainSystemError(error)}.` }));
  if ('error' in answer) throw new InputError(answer.error);
  return answer.report;
}
