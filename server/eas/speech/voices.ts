/** The programs that turn words into sound. */
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import anyAscii from 'any-ascii';
import type { EasConfig } from '../../config/eas.js';
import { runProgram } from '../../links/program.js';

/** Gives a WAV file. */
export type Voice = (words: string, timeoutMs: number) => Promise<Buffer>;

const ESPEAK = ['espeak-ng', '--stdout', '--stdin', '-b', '1', '-s', '160', '-v'];
const ESPEAK_VOICES: Record<string, string> = { en: 'en-us', es: 'es-419' };

/** The best first. The next is tried if one is missing or fails. */
export function voicesFor(language: string, { command }: EasConfig['speech']): Voice[] {
  // The tag comes from the alert, and only its letters may reach a command line.
  const base = /^[a-z]{2,3}/.exec(language)?.[0] ?? 'en';
  if (command) return [piped(command.map((argument) => argument.replaceAll('{language}', base)))];
  return [...(base === 'en' ? [flite] : []), piped([...ESPEAK, ESPEAK_VOICES[base] ?? base])];
}

function piped(command: string[]): Voice {
  return (words, timeoutMs) => runProgram(command, { input: Buffer.from(words), timeoutMs });
}

/** The clearest English voice that Debian has. It takes only ASCII, and hangs if it is made to write to a pipe. */
const flite: Voice = async (words, timeoutMs) => {
  const folder = await mkdtemp(join(tmpdir(), 'capstan-speech-'));
  const [text, sound] = [join(folder, 'words.txt'), join(folder, 'speech.wav')];
  try {
    await writeFile(text, anyAscii(words));
    await runProgram(['flite', '-voice', 'rms', '-f', text, '-o', sound], { timeoutMs });
    return await readFile(sound);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
};
