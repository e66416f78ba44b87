export type Standard = 'rbds' | 'rds';

/** "Emergency" in RBDS and "Alarm" in RDS: receivers may switch to the station and raise their volume. */
export const PTY_ALARM = 31;

/** NRSC-4-B annex F and EN 50067 annex F, by code. RBDS leaves 27 and 28 unassigned. */
export const PROGRAMME_TYPES: Record<Standard, readonly string[]> = {
  rbds: (
    'None|News|Information|Sports|Talk|Rock|Classic rock|Adult hits|Soft rock|Top 40|Country|Oldies|Soft|Nostalgia|' +
    'Jazz|Classical|Rhythm and blues|Soft rhythm and blues|Language|Religious music|Religious talk|Personality|' +
    'Public|College|Spanish talk|Spanish music|Hip hop|Unassigned|Unassigned|Weather|Emergency test|Emergency'
  ).split('|'),
  rds: (
    'None|News|Current affairs|Information|Sport|Education|Drama|Culture|Science|Varied|Pop music|Rock music|' +
    "Easy listening|Light classical|Serious classical|Other music|Weather|Finance|Children's programmes|" +
    'Social affairs|Religion|Phone-in|Travel|Leisure|Jazz music|Country music|National music|Oldies music|' +
    'Folk music|Documentary|Alarm test|Alarm'
  ).split('|'),
};

/** The code for a number or a name. */
export function programmeTypeCode(value: number | string, standard: Standard): number | undefined {
  const text = String(value).trim().toLowerCase();
  const code = /^\d+$/.test(text)
    ? Number(text)
    : PROGRAMME_TYPES[standard].findIndex((name) => name.toLowerCase() === text);
  return code >= 0 && code <= PTY_ALARM ? code : undefined;
}
