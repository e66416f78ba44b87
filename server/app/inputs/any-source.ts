/** Starts a source of either kind: one that brings CAP, or a certified unit, which brings headers. */
import { type Source, startSource } from '../../capmgr/sources/start-source.js';
import type { ZoneMemory } from '../../capmgr/sources/zones.js';
import type { SourceConfig } from '../../config/alerts.js';
import type { SourceContext } from '../../contracts/source.js';
import { startUnit } from '../../eas/unit/source.js';

export interface Surroundings {
  sameCodes: readonly string[];
  zones: ZoneMemory;
  /** Absent at a head-end. */
  unitSent?: (header: string) => void;
}

export function startAnySource(settings: SourceConfig, context: SourceContext, around: Surroundings): Source {
  if (settings.type !== 'eas-box') return startSource(settings, context, around.sameCodes, around.zones);
  if (around.unitSent) return { stop: startUnit(settings, context, around.unitSent) };
  context.health.fail('red', 'a head-end relays only CAP', 'Connect the certified unit to the station that it serves.');
  return { stop: () => undefined };
}
