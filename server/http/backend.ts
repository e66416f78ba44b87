/** What the web server needs from the station. `app/` hands one in, and the dashboard takes its types from here. */
import type { Problem } from '../config/consistency.js';
import type { SettingSchema } from '../config/json-schema.js';
import type { Config } from '../config/schema.js';
import type { Decoded } from '../contracts/heard.js';
import type { SourceState } from '../contracts/source.js';
import type { Check, ReceiverBoard, Status, SystemHealth } from '../contracts/status.js';
import type { MapData, MapShape } from '../contracts/views/maps.js';
import type {
  AuditEntry,
  ConfigVersion,
  MessageDetails,
  MessageQuery,
  MessageRow,
} from '../contracts/views/records.js';
import type { ChangePreview, Choices } from '../contracts/views/settings.js';
import type { SignalPoint, SignalRange } from '../contracts/views/signal-history.js';
import type { MessageRecord } from '../core/alert/decision.js';
import type { LocalAlert } from '../core/alert/local-alert.js';
import type { LogEntry } from '../core/report.js';
import type { Cancel } from '../core/time/clock.js';
import type { Circle } from '../protocol/geometry.js';

export type { Activation, CompliancePeriod } from '../core/alert/activation.js';
export type { AirAlarm, AirAlarmState } from '../contracts/air-alarms.js';
export type { Light } from '../contracts/air.js';
export type { Problem } from '../config/consistency.js';
export type { SettingSchema } from '../config/json-schema.js';
export type { Decoded, Measurement } from '../contracts/heard.js';
export type * from '../contracts/views/maps.js';
export type * from '../contracts/views/records.js';
export type { Fault, LogEntry } from '../core/report.js';
export type * from '../contracts/views/settings.js';
export type * from '../contracts/views/signal-history.js';
export type { SourceState } from '../contracts/source.js';
export type * from '../contracts/status.js';

/** Without `sameCodes`, it is for the station's whole coverage. */
export type Draft = Omit<LocalAlert, 'sameCodes' | 'senderName' | 'cancels'> & { sameCodes?: string[] };

export interface Preview {
  text: string;
  headline: string;
  alarm: boolean;
  airSeconds: number;
  easHeader?: string;
}

export interface UploadOptions {
  input?: 'wav' | 's16' | 'cu8' | 'cs16' | 'cf32' | 'hex';
  rateHz?: number;
  offsetHz?: number;
  fileName?: string;
}

export interface Backup {
  capstanBackup: 1;
  document: unknown;
  contour?: string;
}

export interface SpeechTrial {
  text: string;
  language: string;
  /** In place of the saved ones. */
  pronunciations?: Record<string, string>;
}

/** What the settings pages need, from a station or from a head-end. */
export interface SettingsBackend {
  schema: SettingSchema;
  /** With its secrets hidden. */
  document(): unknown;
  choices(): Choices;
  check(document: unknown): Promise<{ problems: Problem[]; doubts: Problem[] }>;
  save(document: unknown, by: string): Promise<void>;
  versions(): ConfigVersion[];
  previewVersion(id: number): Promise<ChangePreview | undefined>;
  rollBack(id: number, by: string): Promise<boolean>;
  backUp(): Backup;
  previewBackup(backup: Backup): Promise<ChangePreview>;
  restore(backup: Backup, by: string): Promise<void>;
  trySource(source: unknown, signal: AbortSignal): Promise<SourceState>;
  map(sameCodes: string[]): MapData;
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
  };
  signal: {
    history(range: SignalRange, sinceMs?: number): SignalPoint[];
    board(): ReceiverBoard;
    startTrim(): void;
    /** Undefined scans for the beacon. */
    tune(frequencyMhz: number | undefined, by: string): void;
    decode(bytes: Uint8Array, options: UploadOptions): Promise<Decoded>;
  };
  settings: SettingsBackend & {
    /** An uploaded contour is kept beside the configuration, and `file` names it. */
    suggestCounties(contour: Uint8Array | Circle): { sameCodes: string[]; contour: MapShape; file?: string };
  };
  system: {
    diagnostics(): Check[];
    health(): SystemHealth;
    supportBundle(): object;
  };
}
