/** Shorter forms of an event's name, for RadioText that would otherwise lose a county, the action or the end. */

type Cut = readonly [pattern: RegExp, replacement: string];

/** Each is applied to what the one before left. */
const KEEPING_THREAT: Cut[] = [
  [/^(.+), Considerable Threat$/, 'Dangerous $1'],
  [/, Tornado Observado$/, ', Observado'],
  [/Severe (?=Thunderstorm)/, ''],
  [/Particularmente /, ''],
  [/Severa (?=Destructiva)/, ''],
  [/^Aviso de (?=(Inundación|Tormenta).*(Gran Riesgo|Destructiva)$)/, ''],
  [/^(Emergencia de Inundación) Repentina/, '$1'],
  [/Hazardous Materials/, 'Hazmat'],
];
/** An emergency and a destructive storm keep their threat whatever else goes. */
const LESSER_THREAT = /^(Particularly )?Dangerous |, (Tornado Observed|Observado|Gran Riesgo)$| Peligroso$/;

/** `names` starts with the name itself. `barest` is the shortest of them, less a lesser threat. */
export function shortNamesOf(name: string): { names: string[]; barest: string } {
  const names = [name];
  for (const [pattern, replacement] of KEEPING_THREAT) names.push(names.at(-1)!.replace(pattern, replacement));
  return { names: [...new Set(names)], barest: names.at(-1)!.replace(LESSER_THREAT, '') };
}
