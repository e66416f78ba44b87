/** What the web server needs from the station. `app/` hands one in, and the dashboard takes its types from here. */
import type { CompliancePeriod } from '../core/activation.js';
import type { Cancel } from '../core/clock.js';
import type { Problem } from '../core/config/consistency.js';
import type { Config } from '../core/config/schema.js';
import type { MessageRecord } from '../core/decision.js';
import type { Decoded } from '../core/heard.js';
import type { LocalAlert } from '../core/local-alert.js';
import type { AuditEntry, ConfigVersion, MessageDetails, MessageQuery, MessageRow } from '../core/records.js';
import type { LogEntry } from '../core/report.js';
import type { SourceState } from '../core/source.js';
import type { Check, ReceiverBoard, SignalPoint, Status } from '../core/status.js';
import type { Circle } from '../protocol/geometry.js';

export type { Activation, CompliancePeriod } from '../core/activation.js';
export type { Light } from '../core/air.js';
export type { Problem } from '../core/config/consistency.js';
export type { SettingSchema } from '../core/config/json-schema.js';
export type { Decoded, Measurement } from '../core/heard.js';
export type * from '../core/records.js';
export type { Fault, LogEntry } from '../core/report.js';
export type { SourceState } from '../core/source.js';
export type * from '../core/status.js';

/** Without `sameCodes`, it is for the station's whole coverage. */
export type Draft = Omit<LocalAlert, 'sameCodes' | 'senderName' | 'cancels'> & { sameCodes?: string[] };

export interface Preview {
  text: string;
  headline: string;
  alarm: boolean;
  airSeconds: number;
  easHeader?: string;
}

/** Rings of longitude and latitude. */
export type MapShape = [number, number][][];

export interface MapData {
  counties: { code: string; name: string; shape: MapShape }[];
  covered: string[];
  alerted: string[];
  contour: MapShape;
  area: MapShape;
}

export interface UploadOptions {
  input?: 'wav' | 's16' | 'cu8' | 'hex';
  rateHz?: number;
  fileName?: string;
}

export interface Backup {
  capstanBackup: 1;
  document: unknown;
  contour?: string;
}

export interface SystemHealth {
  hostname: string;
  node: string;
  uptimeSeconds: number;
  runningSeconds: number;
  load: number;
  memory: { usedByCapstan: number; free: number; total: number };
  diskFreeBytes?: number;
  temperatureC?: number;
}

export interface SpeechTrial {
  text: string;
  language: string;
  /** In place of the saved ones. */
  pronunciations?: Record<string, string>;
}

export interface Backend {
  config(): Config;
  status(): Status;
  inbox(token: string): ((bytes: Buffer) => Promise<MessageRecord[]>) | undefined;
  records: {
    messages(query: MessageQuery): MessageRow[];
    details(id: number): MessageDetails | undefined;
    latestOf(bulletinId: number): MessageRow | undefined;
    bytes(id: number): Buffer | undefined;
    log(limit: number, problemsOnly?: boolean): LogEntry[];
    addAudit(entry: AuditEntry): void;
    audit(limit: number): AuditEntry[];
  };
  alerts: {
    act(id: number, action: 'approve' | 'drop' | 'cancel', by: string): boolean;
    acknowledge(): void;
    map(id: number): MapData;
    preview(draft: Draft): Preview;
    originate(draft: Draft, by: string): Promise<MessageRecord[]>;
    /** Undefined once anything can reach a transmitter. */
    bench():
      | {
          sendSample(): Promise<MessageRecord[]>;
          sendFile(bytes: Uint8Array, replay: boolean): Promise<MessageRecord[]>;
        }
      | undefined;
    ownCodes(): string[];
  };
  eas: {
    /** WAV files of speech alone. The first is undefined for a record with no text. */
    speechOf(messageId: number): Promise<Uint8Array | undefined>;
    trySpeech(trial: SpeechTrial): Promise<Uint8Array>;
    weeklyTestHeader(): string;
    sendWeeklyTest(): void;
    abort(by: string): boolean;
    audioPath(id: number): string | undefined;
    listen(monitor: string, onAudio: (samples: Int16Array) => void): Cancel | undefined;
    compliance(kind: 'week' | 'month', count: number): CompliancePeriod[];
    saveNote(kind: 'week' | 'month', start: string, note: string): void;
  };
  signal: {
    history(): SignalPoint[];
    board(): ReceiverBoard;
    startTrim(): void;
    /** Undefined scans for the beacon. */
    tune(frequencyMhz: number | undefined, by: string): void;
    decode(bytes: Uint8Array, options: UploadOptions): Promise<Decoded>;
  };
  settings: {
    /** With its secrets hidden. */
    document(): unknown;
    check(document: unknown): Promise<{ problems: Problem[]; doubts: Problem[] }>;
    save(document: unknown, by: string): Promise<void>;
    versions(): ConfigVersion[];
    rollBack(id: number, by: string): Promise<boolean>;
    backUp(): Backup;
    restore(backup: Backup, by: string): Promise<void>;
    trySource(source: unknown, signal: AbortSignal): Promise<SourceState>;
    map(sameCodes: string[]): MapData;
    /** An uploaded contour is kept beside the configuration, and `file` names it. */
    suggestCounties(contour: Uint8Array | Circle): { sameCodes: string[]; contour: MapShape; file?: string };
  };
  system: {
    diagnostics(): Check[];
    health(): SystemHealth;
    supportBundle(): object;
  };
}
