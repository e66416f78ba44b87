/** A station's settings. Its contour is a file beside them, which a backup carries along. */
import { createHash } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { effectsOf, endingsOf } from '../../capmgr/effects.js';
import { suggestCounties } from '../../capmgr/screening/maps.js';
import { findDoubts } from '../../config/consistency.js';
import type { Backend, Backup } from '../../http/backend.js';
import { writeAtomically } from '../../links/atomic-file.js';
import { decodeText } from '../../protocol/text-encoding.js';
import type { Appliance } from '../appliance.js';
import { settingsBackend } from './backend.js';

export function stationSettings(appliance: Appliance): Backend['settings'] {
  const { station, file } = appliance;
  const inForce = () => station.real.open.filter(({ state }) => state === 'active').map(({ name }) => name);
  const plain = settingsBackend(appliance, {
    doubts: findDoubts,
    effects: (next) => [...endingsOf(next, station.real.open), ...effectsOf(station.config, next, inForce())],
  });
  /** Named for its content, so that an upload never replaces the contour that an earlier configuration names. */
  const keep = (content: string | Uint8Array) => {
    const name = `contour-${createHash('sha256').update(content).digest('hex').slice(0, 8)}`;
    writeAtomically(join(dirname(file.path), name), Buffer.from(content));
    return name;
  };

  return {
    ...plain,
    backUp() {
      const path = station.config.coverage.contour?.file;
      return { ...plain.backUp(), contour: path && decodeText(readFileSync(path)) };
    },
    async previewBackup(backup) {
      // A preview leaves nothing behind.
      let folder: string | undefined;
      const lend = (contour: string) => {
        folder = mkdtempSync(join(tmpdir(), 'capstan-'));
        writeFileSync(join(folder, 'contour'), contour);
        return join(folder, 'contour');
      };
      try {
        return { ...(await plain.previewBackup(withContourAt(backup, lend))), document: file.mask(backup.document) };
      } finally {
        if (folder) rmSync(folder, { recursive: true });
      }
    },
    async restore(backup, by) {
      // What may not be restored is refused before its contour is kept.
      file.unmask(backup.document);
      await plain.restore(withContourAt(backup, keep), by);
    },
    suggestCounties: (contour) => ({
      ...suggestCounties(contour),
      file: contour instanceof Uint8Array ? keep(contour) : undefined,
    }),
  };
}

/** `write` puts the backup's contour in a file, and gives the name by which the configuration is to know it. */
function withContourAt(backup: Backup, write: (contour: string) => string): Backup {
  const document = structuredClone(backup.document) as { coverage?: { contour?: { file?: string } } };
  if (backup.contour && document.coverage?.contour?.file) document.coverage.contour.file = write(backup.contour);
  return { ...backup, document };
}
