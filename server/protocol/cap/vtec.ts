/** NWS's Valid Time Event Code, such as /O.NEW.KCLE.SV.W.0063.260414T0016Z-260414T0115Z/. */
import { type Info, parameterValues } from './alert.js';

export interface Vtec {
  /** O is operational, T a test, E and X experimental. */
  productClass: string;
  action: string;
  /** Office, phenomenon, significance and number: the same in every message about one event. */
  event: string;
  /** Phenomenon and significance, such as TO.W. */
  hazard: string;
  endMs?: number;
}

const VTEC =
  /\/([OTEX])\.([A-Z]{3})\.([A-Z]{4}\.([A-Z]{2}\.[A-Z])\.\d{4})\.\d{6}T\d{4}Z-(\d\d)(\d\d)(\d\d)T(\d\d)(\d\d)Z\//g;

/** The hazards whose follow-ups come as statements (SVS, FFS, FLS), with the code of the warning that they follow. */
export const WARNING_CODES: Readonly<Record<string, string>> = {
  'TO.W': 'TOR',
  'SV.W': 'SVR',
  'EW.W': 'EWW',
  'FF.W': 'FFW',
  'FA.W': 'FLW',
  'FL.W': 'FLW',
  'MA.W': 'SMW',
};

export function readVtecs(info: Info): Vtec[] {
  const codes = parameterValues(info, 'VTEC');
  if (codes.length === 0) return [];
  return [...codes.join(' ').toUpperCase().matchAll(VTEC)].map((match) => {
    const [year, month, day, hour, minute] = match.slice(5).map(Number) as [number, number, number, number, number];
    return {
      productClass: match[1]!,
      action: match[2]!,
      event: match[3]!,
      hazard: match[4]!,
      endMs: month === 0 ? undefined : Date.UTC(2000 + year, month - 1, day, hour, minute),
    };
  });
}
