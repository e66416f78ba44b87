/** What the receiver heard, in the order and the pieces in which a listener needs it. */
import type { ReceiverBoard, ShownAlert } from '#http/backend.js';

export interface Message extends Pick<ShownAlert, 'event' | 'kind' | 'danger' | 'complete' | 'fraction' | 'heardMs'> {
  /** An update keeps it, and must not wake its reader a second time. A rise in the danger has a new one. */
  key: string;
  title: string;
  /** Where, until when and what to do. */
  summary: string[];
  rest: string[];
  /** All of the summary has arrived. */
  ready: boolean;
  cancelled: boolean;
  /** It is for the listener's county, or may be. */
  here: boolean;
  flash: boolean;
  siren: number;
  callsUntilMs: number;
  /** When there is no more need to remember that it was seen. */
  forgetMs: number;
}

const ALARM_SIREN = 1;
const HOUR_MS = 3_600_000;
const SUMMARY_LINE =
  /^(For|From|Until|Ending|Cancelled for|Still in force|Para|Desde|Hasta|Cancelado para|Sigue vigente) /;
const LONGEST = { title: 90, action: 60 };
/** An ALERT FM page has no event, so it ranks with the warnings or with the statements. */
const PAGE_DANGER = { high: 60, normal: 20, test: 10 };

/** Those for `county` first, and then the most dangerous and the newest. With no county, all are for here. */
export function messagesOf({ alerts, pages }: ReceiverBoard, county: string): Message[] {
  return [...alerts.map((alert) => fromAlert(alert, county)), ...pages.map(fromPage)].sort(
    (a, b) => Number(b.here) - Number(a.here) || b.danger - a.danger || b.heardMs - a.heardMs,
  );
}

export function spokenOf({ title, summary, rest }: Message): string {
  const lines = [title, ...(summary.length > 0 ? summary : rest.slice(0, 2))];
  return lines.map((line) => line.replace(/[.\s]*$/, '.')).join(' ');
}

function fromAlert(alert: ShownAlert, county: string): Message {
  const { messageId, event, type, name, text, places, complete, alarm, expiresMs } = alert;
  const [title = '', ...lines] = text.split('\n');
  // The summary's lines are short and come first. A station may also send no summary at all.
  const summarized = lines.length > 0 && title.length <= LONGEST.title;
  const end = summarized ? lines.findIndex((line) => !SUMMARY_LINE.test(line)) : 0;
  const length = end < 0 ? lines.length : end + Number(summarized && lines[end]!.length <= LONGEST.action);
  return {
    ...alert,
    key: `alert ${messageId} ${event}`,
    title: summarized ? title : name,
    summary: lines.slice(0, length),
    rest: summarized ? lines.slice(length) : [title, ...lines].filter(Boolean),
    ready: complete || (summarized && end >= 0 && lines.length > end + 1),
    cancelled: type === 'cancel',
    here: !county || places.length === 0 || places.some(({ code }) => covers(code, county)),
    flash: alarm,
    siren: alarm ? ALARM_SIREN : 0,
    callsUntilMs: Infinity,
    forgetMs: expiresMs + HOUR_MS,
  };
}

function fromPage({ id, priority, text, flash, siren, heardMs, timeoutSeconds }: ReceiverBoard['pages'][0]): Message {
  return {
    key: `page ${id}`,
    event: '',
    kind: priority === 'high' ? 'warning' : 'statement',
    danger: PAGE_DANGER[priority],
    title: priority === 'test' ? 'ALERT FM test' : 'ALERT FM',
    summary: [text],
    rest: [],
    ready: true,
    complete: true,
    fraction: 1,
    heardMs,
    cancelled: false,
    here: true,
    flash,
    siren,
    callsUntilMs: timeoutSeconds ? heardMs + timeoutSeconds * 1000 : Infinity,
    forgetMs: Infinity,
  };
}

/** A SAME code is PSSCCC: any part of the county counts, and so does its whole state, or the nation. */
function covers(code: string, county: string): boolean {
  return ['00000', `${county.slice(1, 3)}000`, county.slice(1)].includes(code.slice(1));
}
