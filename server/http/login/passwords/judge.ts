/** Judges passwords away from the thread that decides alerts. The dictionaries are in memory only while they are in use. */
import { Worker } from 'node:worker_threads';
import { lengthProblem } from './length.js';

/** Without a password, it asks for one. */
export interface Question {
  userName: string;
  password?: string;
}

interface Thread {
  worker: Worker;
  waiting: { resolve(answer: string | undefined): void; reject(error: Error): void }[];
}

const IDLE_MS = 60_000;
const BUSY_QUESTIONS = 8;

export class PasswordJudge {
  #thread: Thread | undefined;
  #idle: NodeJS.Timeout | undefined;

  /** Advice can be refused then, so that it never delays a password that is being set. */
  get isBusy(): boolean {
    return (this.#thread?.waiting.length ?? 0) >= BUSY_QUESTIONS;
  }

  /** How a password falls short of 47 CFR 11.35(d), if it does. */
  async problemOf(password: string, userName: string): Promise<string | undefined> {
    return lengthProblem(password) ?? this.#ask({ password, userName });
  }

  async suggest(userName: string): Promise<string> {
    return (await this.#ask({ userName }))!;
  }

  #ask(question: Question): Promise<string | undefined> {
    clearTimeout(this.#idle);
    const { worker, waiting } = (this.#thread ??= this.#start());
    worker.postMessage(question);
    return new Promise((resolve, reject) => waiting.push({ resolve, reject }));
  }

  #start(): Thread {
    const worker = new Worker(new URL('thread.js', import.meta.url));
    const waiting: Thread['waiting'] = [];
    const stop = () => {
      this.#thread = undefined;
      void worker.terminate();
    };
    worker.on('message', (answer: string | undefined) => {
      waiting.shift()?.resolve(answer);
      if (waiting.length === 0) this.#idle = setTimeout(stop, IDLE_MS).unref();
    });
    worker.on('error', (cause) => {
      stop();
      for (const { reject } of waiting.splice(0))
        reject(new Error(`The password could not be checked: ${cause.message}`, { cause }));
    });
    worker.unref();
    return { worker, waiting };
  }
}
