/** Answers `PasswordJudge`, in the order of its questions. */
import { parentPort } from 'node:worker_threads';
import type { Question } from './judge.js';
import { problemOf, suggestPassword } from './rule.js';

parentPort!.on('message', ({ password, userName }: Question) =>
  parentPort!.postMessage(password === undefined ? suggestPassword(userName) : problemOf(password, userName)),
);
