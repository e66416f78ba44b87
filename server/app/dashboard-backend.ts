/** What the web server may ask of the appliance. */
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { writeAtomically } from '../core/atomic-file.js';
import { findDoubts } from '../core/config/consistency.js';
import { isBench } from '../core/config/derived.js';
import { mapSettings } from '../core/config/json-schema.js';
import { ConfigError, parseConfig } from '../core/config/load.js';
import { complianceReport, noteKey } from '../eas/compliance.js';
import type { Backend, Backup, UploadOptions } from '../http/backend.js';
import { findLockouts } from '../http/lockout.js';
import { InputError } from '../protocol/input-error.js';
import { decodeText } from '../protocol/text-encoding.js';
import type { Appliance } from './appliance.js';
import { diagnose, systemHealth } from './diagnostics.js';
import { alertMap, mapAround, suggestCounties } from './maps.js';
import { Originator } from './originator.js';
import { SpeechPreview } from './speech-preview.js';
import type { StatusReport } from './status-report.js';

export function createBackend(appliance: Appliance, report: StatusReport): Backend {
  const { station, records, file, feeds, eas, listening } = appliance;
  const { clock, store, manager } = station;
  const originator = new Originator(station);
  const speech = new SpeechPreview(station, records);
  const diagnostics = () => diagnose(report.current, station.config, manager.coverage.sameCodes);
  const keepFile = (name: string, bytes: Uint8Array) => {
    writeAtomically(join(dirname(file.path), name), bytes);
    return name;
  };
  const parse = async (document: unknown) => {
    const config = file.parse(document);
    const lockouts = await findLockouts(config.http, station.config.http);
    if (lockouts.length > 0) throw new ConfigError(lockouts);
    return config;
  };
  const configure = async (document: unknown, by: string) => {
    await parse(document);
    appliance.configure(document, by);
  };

  return {
    config: () => station.config,
    status: () => report.current,
    records,
    inbox: (token) => feeds.inbox(token),

    alerts: {
      act: (id, action, by) => station.act(id, action, by),
      acknowledge: () => station.acknowledge(),
      map: (id) => alertMap(records.details(id)?.sameCodes ?? [], records.bytes(id), manager.coverage),
      preview: (draft) => originator.preview(draft),
      originate: (draft, by) => originator.send(draft, by),
      bench: () => (isBench(station.config) ? originator : undefined),
      ownCodes: () => manager.coverage.sameCodes,
    },

    eas: {
      speechOf: (id) => speech.ofAlert(id),
      trySpeech: (trial) => speech.ofTrial(trial),
      weeklyTestHeader: () => eas.encoder.weeklyTestRequest().header,
      sendWeeklyTest: () => void eas.encoder.activate(eas.encoder.weeklyTestRequest()),
      abort: (by) => eas.encoder.playout.abort(`aborted by ${by}`),
      audioPath: (id) => {
        const name = records.activation(id)?.file;
        return name && existsSync(join(appliance.audioFolder, name)) ? join(appliance.audioFolder, name) : undefined;
      },
      listen(name, onAudio) {
        const { offAir } = eas;
        const listener = (monitor: string, samples: Int16Array) => monitor === name && onAudio(samples);
        return offAir?.states.some((state) => state.name === name)
          ? (offAir.on('audio', listener), () => void offAir.off('audio', listener))
          : undefined;
      },
      compliance: (kind, count) =>
        complianceReport(kind, count, clock.zone, clock.now(), {
          receivedBetween: (fromMs, toMs) => records.receivedBetween(fromMs, toMs),
          activationsBetween: (fromMs, toMs) => records.activationsBetween(fromMs, toMs),
          recall: (key) => store.recall(key),
        }),
      saveNote: (kind, start, note) => store.remember(noteKey(kind, start), note),
    },

    signal: {
      history: () => listening.history,
      board: () => listening.receiverBoard,
      startTrim: () => listening.startTrim(),
      tune: (frequencyMhz, by) => appliance.amend('station', { frequencyMhz }, by),
      decode: decodeInWorker,
    },

    settings: {
      document: () => file.masked,
      async check(document) {
        try {
          return { problems: [], doubts: findDoubts(await parse(file.unmask(document))) };
        } catch (error) {
          if (error instanceof ConfigError) return { problems: error.problems, doubts: [] };
          throw error;
        }
      },
      save: (document, by) => configure(file.unmask(document), by),
      versions: () =>
        records.configurations(100).map((version) => ({ ...version, document: file.mask(version.document) })),
      async rollBack(id, by) {
        const version = records.configurations(100).find((candidate) => candidate.id === id);
        if (version) await configure(file.unmask(version.document), by);
        return version !== undefined;
      },
      backUp: (): Backup => ({
        capstanBackup: 1,
        document: file.document,
        contour: contourOf(station.config.coverage.contour?.file),
      }),
      async restore({ document, contour }, by) {
        const restored = structuredClone(file.unmask(document)) as { coverage?: { contour?: { file?: string } } };
        if (contour && restored.coverage?.contour?.file)
          restored.coverage.contour.file = keepFile(contourName(contour), Buffer.from(contour));
        await configure(restored, by);
      },
      async trySource(source, signal) {
        const [settings] = parseConfig(file.unmask({ sources: [source] }), dirname(file.path)).sources;
        station.secrets.learn({ sources: [settings] });
        return feeds.trial(settings!, signal);
      },
      map: mapAround,
      suggestCounties: (contour) => ({
        ...suggestCounties(contour),
        file: contour instanceof Uint8Array ? keepFile(contourName(contour), contour) : undefined,
      }),
    },

    system: {
      diagnostics,
      health: () => systemHealth(appliance.dataFolder),
      supportBundle: () =>
        station.secrets.clearMessages({
          status: report.current,
          diagnostics: diagnostics(),
          system: systemHealth(appliance.dataFolder),
          configuration: withoutSecrets(file.document),
          log: records.log(2000),
          messages: records.messages({ filter: 'ours', limit: 200 }),
        }),
    },
  };
}

function contourOf(path: string | undefined): string | undefined {
  return path && decodeText(readFileSync(path));
}

/** Named for its content, so that an upload never replaces the contour that an earlier configuration names. */
function contourName(content: string | Uint8Array): string {
  return `contour-${createHash('sha256').update(content).digest('hex').slice(0, 8)}`;
}

/** Addresses can hold passwords and keys too. */
function withoutSecrets(document: unknown): unknown {
  const marked = JSON.stringify(
    mapSettings(
      document,
      (schema) => schema.secret,
      () => '(removed)',
    ),
  );
  return JSON.parse(marked.replace(/(\w+:\/\/)(?:[^"/@]*@)?([^"?]*)(\?[^"]*)?"/g, '$1$2"'));
}

let decoding: Promise<unknown> = Promise.resolve();

/** One at a time, each in a thread of its own. */
function decodeInWorker(bytes: Uint8Array, options: UploadOptions): ReturnType<Backend['signal']['decode']> {
  const result = decoding.then(async () => {
    const worker = new Worker(new URL('threads/decode-thread.js', import.meta.url), { workerData: { bytes, options } });
    const [{ decoded, problem }] = (await once(worker, 'message')) as [{ decoded: never; problem?: string }];
    if (problem) throw new InputError(problem);
    return decoded;
  });
  decoding = result.catch(() => undefined);
  return result;
}
