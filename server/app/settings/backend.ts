/** The settings pages' way into a configuration file. A station and a head-end differ only in what they hand in. */
import { dirname } from 'node:path';
import { mapAround } from '../../capmgr/screening/maps.js';
import { defaultAction } from '../../capmgr/screening/policy.js';
import type { Problem } from '../../config/consistency.js';
import { ENCODER_PORTS } from '../../config/derived.js';
import { ConfigError, parseConfig } from '../../config/load.js';
import type { Config } from '../../config/schema.js';
import type { ChangePreview, Choices, Effect } from '../../contracts/views/settings.js';
import type { SettingsBackend } from '../../http/backend.js';
import { findLockouts } from '../../http/login/lockout.js';
import { PROGRAMME_TYPES } from '../../protocol/rds/programme-type.js';
import { EVENTS, isNational } from '../../protocol/same/events.js';
import { REGIONS } from '../../protocol/same/location.js';
import type { Records } from '../../store/records.js';
import { takeInventory } from '../../system/inventory.js';
import type { Feeds } from '../inputs/feeds.js';
import type { Station } from '../station.js';
import type { ConfigFileOf } from './config-file.js';

const VERSIONS_KEPT = 100;

export interface Configurable<Parsed> {
  file: ConfigFileOf<Parsed>;
  station: Station;
  records: Records;
  feeds: Feeds;
  configure(document: unknown, by: string): void;
}

export interface Judgment<Parsed> {
  doubts(config: Parsed): Problem[];
  effects(next: Parsed): Effect[];
}

export function settingsBackend<Parsed extends Pick<Config, 'http'>>(
  owner: Configurable<Parsed>,
  judge: Judgment<Parsed>,
): SettingsBackend {
  const { file, station, records, feeds } = owner;
  const parse = async (document: unknown) => {
    const config = file.parse(file.unmask(document));
    const lockouts = await findLockouts(config.http, file.config.http);
    if (lockouts.length > 0) throw new ConfigError(lockouts);
    return config;
  };
  const examine = async (document: unknown): Promise<{ config?: Parsed; problems: Problem[] }> => {
    try {
      return { config: await parse(document), problems: [] };
    } catch (error) {
      if (error instanceof ConfigError) return { problems: error.problems };
      throw error;
    }
  };
  const save = async (document: unknown, by: string) => {
    await parse(document);
    owner.configure(file.unmask(document), by);
  };
  const preview = async (document: unknown): Promise<ChangePreview> => {
    const { config, problems } = await examine(document);
    return { document: file.mask(document), effects: config ? judge.effects(config) : [], problems };
  };
  const versionOf = (id: number) => records.configurations(VERSIONS_KEPT).find((version) => version.id === id);

  return {
    schema: file.kind.schema,
    document: () => file.masked,
    choices,
    async check(document) {
      const { config, problems } = await examine(document);
      return { problems, doubts: config ? judge.doubts(config) : [] };
    },
    save,
    versions: () =>
      records.configurations(VERSIONS_KEPT).map((version) => ({ ...version, document: file.mask(version.document) })),
    async previewVersion(id) {
      const version = versionOf(id);
      return version && preview(version.document);
    },
    async rollBack(id, by) {
      const version = versionOf(id);
      if (version) await save(version.document, by);
      return version !== undefined;
    },
    backUp: () => ({ capstanBackup: 1, document: file.document }),
    previewBackup: ({ document }) => preview(document),
    restore: ({ document }, by) => save(document, by),
    async trySource(source, signal) {
      const [settings] = parseConfig(file.unmask({ sources: [source] }), dirname(file.path)).sources;
      station.secrets.learn({ sources: [settings] });
      return feeds.trial(settings!, signal);
    },
    map: mapAround,
  };
}

function choices(): Choices {
  return {
    ...takeInventory(),
    timeZones: Intl.supportedValuesOf('timeZone'),
    systemZone: Intl.DateTimeFormat().resolvedOptions().timeZone,
    programTypes: PROGRAMME_TYPES,
    events: Array.from(EVENTS.values(), ({ code, name, kind }) => ({
      code,
      name,
      kind,
      usual: defaultAction(code),
      locked: isNational(code),
    })),
    states: Array.from(REGIONS, ([code, { abbreviation, name }]) => ({ code, value: abbreviation, label: name })),
    encoderPorts: ENCODER_PORTS,
  };
}
