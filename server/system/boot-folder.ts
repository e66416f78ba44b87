/** The two files of a Pi's boot partition that Capstan sets up. */
import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../protocol/input-error.js';
import type { BootFiles } from './boot-settings.js';

export const BOOT_FOLDER = '/boot/firmware';
export const BOOT_FILE_NAMES = { config: 'config.txt', cmdline: 'cmdline.txt' } as const;

/** As Latin-1, so that every byte goes back as it came. */
export function readBootFiles(folder: string): BootFiles {
  const read = (name: string) =>
    existsSync(join(folder, name)) ? readFileSync(join(folder, name), 'latin1') : undefined;
  const config = read(BOOT_FILE_NAMES.config);
  if (config === undefined)
    throw new InputError(`${folder} has no config.txt, so it is not a Raspberry Pi's boot partition`);
  if (/has moved to \/boot\/firmware/.test(config))
    throw new InputError(`${folder}/config.txt is only a note. The real one is in ${BOOT_FOLDER}`);
  if (config.includes('\0'))
    throw new InputError(`${folder}/config.txt was saved as UTF-16, which a Pi cannot read. Save it as plain text`);
  return { config, cmdline: read(BOOT_FILE_NAMES.cmdline) };
}

/** The file as it first was is kept beside it, for a card that no longer boots. */
export function writeBootFile(folder: string, name: string, text: string): void {
  const path = join(folder, name);
  if (!existsSync(`${path}.before-capstan`))
    writeFileSync(`${path}.before-capstan`, readFileSync(path), { flush: true });
  writeFileSync(`${path}.new`, text, { encoding: 'latin1', flush: true });
  renameSync(`${path}.new`, path);
}

export function hasKernel8(folder: string): boolean {
  return existsSync(join(folder, 'kernel8.img')) || !existsSync(join(folder, 'kernel_2712.img'));
}
