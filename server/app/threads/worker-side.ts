import { parentPort } from 'node:worker_threads';

/** The worker's end of a `SupervisedWorker`. */
export function serveParent<Incoming>(onMessage: (message: Incoming) => void, close: () => Promise<void> | void): void {
  parentPort!.postMessage('alive');
  setInterval(() => parentPort!.postMessage('alive'), 2000);
  parentPort!.on('message', (message: Incoming | 'close') => {
    if (message === 'close') void Promise.resolve(close()).finally(() => process.exit());
    else onMessage(message);
  });
}

export function tellParent<Outgoing>(message: Outgoing): void {
  parentPort!.postMessage(message);
}
