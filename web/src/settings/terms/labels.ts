const UNITS: Record<string, string> = {
  Mhz: 'MHz',
  Hz: 'Hz',
  Db: 'dB',
  Km: 'km',
  Seconds: 'seconds',
  Minutes: 'minutes',
  Hours: 'hours',
  Percent: '%',
  Degrees: 'degrees',
  Megabytes: 'MB',
};
const CAPITALS =
  /\b(pi|ps|pty|ptyn|tp|ta|di|af|ecc|rds|eas|url|pin|same|ppm|https?|gss|cap|dac|nws|prss|udp|tcp|ipaws|uecp|ascii|wav|rtl|sdr|snmp|oled|leds?|tls|mqtt|id)\b/gi;
const NAMES: Record<string, string> = {
  rtPlus: 'RT+',
  rtPlusGroup: 'RT+ group',
  radioText: 'RadioText',
  gss: 'ALERT FM',
  http: 'Dashboard',
  ebN0Db: 'Eb/N0 (dB)',
  air: 'Repeats',
  only: 'Receive only',
};

/** A key as people would write it: `pollSeconds` is "Poll (seconds)". */
export function labelOf(key: string): string {
  const [, name = key, unit] = new RegExp(`^(.+?)(${Object.keys(UNITS).join('|')})$`).exec(key) ?? [];
  const words = name
    .replace(/([a-z\d])([A-Z])/g, '$1 $2')
    .replaceAll('-', ' ')
    .toLowerCase()
    .replace(CAPITALS, (word) => word.toUpperCase());
  return NAMES[key] ?? words[0]!.toUpperCase() + words.slice(1) + (unit ? ` (${UNITS[unit]})` : '');
}
