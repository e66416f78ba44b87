/** What the web server may ask of the appliance. */
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { alertMap } from '../../capmgr/screening/maps.js';
import { isBench } from '../../config/derived.js';
import { mapSettings } from '../../config/json-schema.js';
import { diagnose } from '../../health/diagnostics.js';
import { systemHealth } from '../../health/vitals.js';
import type { Backend, UploadOptions } from '../../http/backend.js';
import { InputError } from '../../protocol/input-error.js';
import { freeBytes } from '../../store/retention.js';
import type { Appliance } from '../appliance.js';
import { Originator } from '../inputs/originator.js';
import { stationSettings } from '../settings/station-settings.js';
import type { StatusReport } from '../status-report.js';
import { SpeechPreview } from './speech-preview.js';

export function createBackend(appliance: Appliance, report: StatusReport): Backend {
  const { station, records, file, feeds, eas, listening } = appliance;
  const { manager } = station;
  const originator = new Originator(station);
  const speech = new SpeechPreview(station, records);
  const diagnostics = () => diagnose(report.current, station.config, manager.coverage.sameCodes);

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
      weeklyTestHeader: () => eas.encoder.weeklyTest.request().header,
      sendWeeklyTest: () => void eas.encoder.activate(eas.encoder.weeklyTest.request()),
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
    },

    signal: {
      history: (range, sinceMs) => listening.history.points(range, sinceMs),
      board: () => listening.receiverBoard,
      startTrim: () => listening.startTrim(),
      tune: (frequencyMhz, by) => appliance.amend('station', { frequencyMhz }, by),
      decode: decodeInWorker,
    },

    settings: stationSettings(appliance),

    system: {
      diagnostics,
      health: () => systemHealth(freeBytes(appliance.dataFolder)),
      supportBundle: () =>
        station.secrets.clearMessages({
          status: report.current,
          diagnostics: diagnostics(),
          system: systemHealth(freeBytes(appliance.dataFolder)),
          configuration: withoutSecrets(file.document),
          log: records.log(2000),
          messages: records.messages({ filter: 'ours', limit: 200 }),
        }),
    },
  };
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
    const worker = new Worker(new URL('../threads/decode-thread.js', import.meta.url), {
      workerData: { bytes, options },
    });
    const [{ decoded, problem }] = (await once(worker, 'message')) as [{ decoded: never; problem?: string }];
    if (problem) throw new InputError(problem);
    return decoded;
  });
  decoding = result.catch(() => undefined);
  return result;
}
