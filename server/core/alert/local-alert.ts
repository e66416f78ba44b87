import { randomBytes } from 'node:crypto';
import type { Alert, Info } from '../../protocol/cap/alert.js';
import { writeCap } from '../../protocol/cap/compose.js';
import { eventKind, eventName } from '../../protocol/same/events.js';

/** A parameter that keeps an alert of the station's own off EAS audio. It can only take away, so it needs no trust. */
export const TEXT_ONLY = 'CAPSTAN-TEXT-ONLY';
export const LOCAL_SENDER = 'capstan';

export interface LocalAlert {
  event: string;
  sameCodes: string[];
  description: string;
  instruction?: string;
  response?: Info['response'];
  durationMinutes: number;
  senderName: string;
  /** Whether it goes out as EAS audio too. */
  eas?: boolean;
  /** The identifier of the alert that this cancels. */
  cancels?: string;
}

export const TEST_MESSAGE = {
  event: 'DMO',
  description: 'TEST of text alerts. No action is needed.',
  durationMinutes: 15,
};

/** An alert that starts at the station, as CAP, so that it takes the same way as every other and leaves the same record. */
export function composeLocalAlert(local: LocalAlert, nowMs: number): { identifier: string; bytes: Buffer } {
  const sentMs = Math.floor(nowMs / 1000) * 1000;
  const pressing =
    eventKind(local.event) === 'warning' || local.response === 'Shelter' || local.response === 'Evacuate';
  const info: Info = {
    language: 'en-US',
    event: eventName(local.event),
    eventCode: local.event,
    category: 'Safety',
    response: local.response,
    urgency: pressing ? 'Immediate' : 'Expected',
    severity: pressing ? 'Severe' : 'Minor',
    certainty: 'Observed',
    expiresMs: sentMs + local.durationMinutes * 60_000,
    senderName: local.senderName,
    headline: '',
    description: local.description,
    instruction: local.instruction ?? '',
    parameters: [['EAS-ORG', 'EAS'], ...(local.eas ? [] : [[TEXT_ONLY, 'yes'] as [string, string]])],
    resources: [],
    areas: [
      { description: 'The station’s listening area', sameCodes: local.sameCodes, zones: [], polygons: [], circles: [] },
    ],
  };
  const alert: Alert = {
    format: 'cap1.2',
    identifier: `${local.event}-${sentMs / 1000}-${randomBytes(4).toString('hex')}`,
    sender: LOCAL_SENDER,
    sentMs,
    status: 'Actual',
    msgType: local.cancels ? 'Cancel' : 'Alert',
    scope: 'Public',
    references: local.cancels ? [{ sender: LOCAL_SENDER, identifier: local.cancels }] : [],
    infos: [info],
    doubts: [],
  };
  return { identifier: alert.identifier, bytes: Buffer.from(writeCap(alert)) };
}
