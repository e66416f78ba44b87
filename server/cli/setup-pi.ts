import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { loadConfig, parseConfig } from '../config/load.js';
import { BOOT_FILE_NAMES, BOOT_FOLDER, hasKernel8, readBootFiles, writeBootFile } from '../system/boot-folder.js';
import { clashingPins, dacOf, withCapstan, withoutCapstan } from '../system/boot-settings.js';
import { DAC_BOARDS, type DacBoard, type DacName } from '../system/dac-boards.js';
import { note, printable } from './failure.js';

interface Options {
  boot?: string;
  dac?: DacName;
  config?: string;
  data: string;
  yes?: boolean;
  undo?: boolean;
}

/** The knob's pins get their pull-ups too, so that adding one later needs no reboot. */
const USUAL_PANEL = { panel: { gpio: { knob: { a: 13, b: 16 } } } };

export function run(options: Options): void {
  const folder = options.boot ?? BOOT_FOLDER;
  const before = readBootFiles(folder);
  const saved = join(options.data, 'capstan.json');
  // Another card's boot partition has nothing to do with this machine's station.
  const configFile = options.config ?? (!options.boot && !options.undo && existsSync(saved) ? saved : undefined);
  const gpio = loadConfig(configFile).panel.gpio ?? parseConfig(USUAL_PANEL).panel.gpio!;
  const dac = options.dac ?? dacOf(before) ?? 'pcm5102a';
  const choices = { dac, gpio, hasKernel8: hasKernel8(folder) };
  const after = options.undo ? withoutCapstan(before) : withCapstan(before, choices);

  const changed = (['config', 'cmdline'] as const).filter((file) => after[file] !== before[file]);
  for (const file of changed)
    console.log(printable(preview(join(folder, BOOT_FILE_NAMES[file]), before[file]!, after[file]!)));
  const clashes = options.undo ? [] : clashingPins(dac, gpio);
  if (!options.undo) {
    const { description, card }: DacBoard = DAC_BOARDS[dac];
    note(`this is for ${description}${card ? `, whose device is hw:CARD=${card}` : ''}`);
    for (const pin of clashes)
      note(`the board takes GPIO${pin}. Move that pin in the panel's settings, and run this again`);
    if (!choices.hasKernel8) note('kernel8.img is missing. Install linux-image-rpi-v8, and run this again');
  }
  if (changed.length === 0) return note('there is nothing to change');
  if (!options.yes) return note('nothing was changed. Add --yes to make these changes');
  // The note of what was taken out of cmdline.txt is in config.txt, so it is written first and removed last.
  for (const file of options.undo ? changed.reverse() : changed)
    writeBootFile(folder, BOOT_FILE_NAMES[file], after[file]!);
  if (clashes.length > 0) return note('the files are changed, but the pins named above must still be moved');
  note('done. Reboot, and then run "sudo -u capstan capstan doctor"');
}

function preview(path: string, before: string, after: string): string {
  const [was, is] = [before, after].map((text) => text.split(/\r?\n/).filter(Boolean)) as [string[], string[]];
  const added = is.filter((line) => {
    const at = was.indexOf(line);
    if (at >= 0) was.splice(at, 1);
    return at < 0;
  });
  return [path, ...was.map((line) => `- ${line}`), ...added.map((line) => `+ ${line}`)].join('\n');
}
