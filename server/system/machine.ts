/** How the helper reaches the machine. A test gives it a folder for its root, and stand-ins on PATH. */
import { chmodSync, existsSync, mkdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { writeAtomically } from '../links/atomic-file.js';
import { runProgram } from '../links/program.js';

const PROGRAM_TIMEOUT_MS = 60_000;

export class Machine {
  constructor(private readonly root = '/') {}

  path(absolute: string): string {
    return join(this.root, absolute);
  }

  read(absolute: string): string | undefined {
    return existsSync(this.path(absolute)) ? readFileSync(this.path(absolute), 'utf8') : undefined;
  }

  write(absolute: string, content: string | Uint8Array, mode = 0o600): void {
    mkdirSync(dirname(this.path(absolute)), { recursive: true, mode: 0o755 });
    writeAtomically(this.path(absolute), content);
    chmodSync(this.path(absolute), mode);
  }

  async run(...command: string[]): Promise<string> {
    return String(await runProgram(command, { timeoutMs: PROGRAM_TIMEOUT_MS })).trim();
  }
}
