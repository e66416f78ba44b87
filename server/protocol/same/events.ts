/** EAS event codes (47 CFR 11.31(e)), with the kind of each. */

export type EventKind = 'national' | 'warning' | 'emergency' | 'watch' | 'statement' | 'test';

const EVENTS_BY_KIND: Record<EventKind, Record<string, [english: string, spanish: string]>> = {
  national: { EAN: ['National Emergency Message', 'Mensaje de Emergencia Nacional'] },
  warning: {
    AVW: ['Avalanche Warning', 'Aviso de Avalancha'],
    BZW: ['Blizzard Warning', 'Aviso de Ventisca'],
    CDW: ['Civil Danger Warning', 'Aviso de Peligro Civil'],
    CFW: ['Coastal Flood Warning', 'Aviso de Inundación Costera'],
    DSW: ['Dust Storm Warning', 'Aviso de Tormenta de Polvo'],
    EQW: ['Earthquake Warning', 'Aviso de Terremoto'],
    EVI: ['Evacuation Immediate', 'Evacuación Inmediata'],
    EWW: ['Extreme Wind Warning', 'Aviso de Vientos Extremos'],
    FFW: ['Flash Flood Warning', 'Aviso de Inundación Repentina'],
    FLW: ['Flood Warning', 'Aviso de Inundación'],
    FRW: ['Fire Warning', 'Aviso de Incendio'],
    HMW: ['Hazardous Materials Warning', 'Aviso de Materiales Peligrosos'],
    HUW: ['Hurricane Warning', 'Aviso de Huracán'],
    HWW: ['High Wind Warning', 'Aviso de Vientos Fuertes'],
    LEW: ['Law Enforcement Warning', 'Aviso de la Policía'],
    NUW: ['Nuclear Power Plant Warning', 'Aviso de Planta Nuclear'],
    RHW: ['Radiological Hazard Warning', 'Aviso de Peligro Radiológico'],
    SMW: ['Special Marine Warning', 'Aviso Marítimo Especial'],
    SPW: ['Shelter in Place Warning', 'Aviso de Refugio en el Lugar'],
    SQW: ['Snow Squall Warning', 'Aviso de Ráfaga de Nieve'],
    SSW: ['Storm Surge Warning', 'Aviso de Marejada Ciclónica'],
    SVR: ['Severe Thunderstorm Warning', 'Aviso de Tormenta Severa'],
    TOR: ['Tornado Warning', 'Aviso de Tornado'],
    TRW: ['Tropical Storm Warning', 'Aviso de Tormenta Tropical'],
    TSW: ['Tsunami Warning', 'Aviso de Tsunami'],
    VOW: ['Volcano Warning', 'Aviso de Volcán'],
    WSW: ['Winter Storm Warning', 'Aviso de Tormenta Invernal'],
  },
  emergency: {
    BLU: ['Blue Alert', 'Alerta Azul'],
    CAE: ['Child Abduction Emergency', 'Emergencia de Secuestro de Menores'],
    CEM: ['Civil Emergency Message', 'Mensaje de Emergencia Civil'],
    LAE: ['Local Area Emergency', 'Emergencia Local'],
    MEP: ['Missing and Endangered Persons', 'Personas Desaparecidas y en Peligro'],
    TOE: ['911 Telephone Outage Emergency', 'Interrupción del Servicio 911'],
  },
  watch: {
    AVA: ['Avalanche Watch', 'Vigilancia de Avalancha'],
    CFA: ['Coastal Flood Watch', 'Vigilancia de Inundación Costera'],
    FFA: ['Flash Flood Watch', 'Vigilancia de Inundación Repentina'],
    FLA: ['Flood Watch', 'Vigilancia de Inundación'],
    HUA: ['Hurricane Watch', 'Vigilancia de Huracán'],
    HWA: ['High Wind Watch', 'Vigilancia de Vientos Fuertes'],
    SSA: ['Storm Surge Watch', 'Vigilancia de Marejada Ciclónica'],
    SVA: ['Severe Thunderstorm Watch', 'Vigilancia de Tormenta Severa'],
    TOA: ['Tornado Watch', 'Vigilancia de Tornado'],
    TRA: ['Tropical Storm Watch', 'Vigilancia de Tormenta Tropical'],
    TSA: ['Tsunami Watch', 'Vigilancia de Tsunami'],
    WSA: ['Winter Storm Watch', 'Vigilancia de Tormenta Invernal'],
  },
  statement: {
    ADR: ['Administrative Message', 'Mensaje Administrativo'],
    FFS: ['Flash Flood Statement', 'Comunicado de Inundación Repentina'],
    FLS: ['Flood Statement', 'Comunicado de Inundación'],
    HLS: ['Hurricane Statement', 'Comunicado de Huracán'],
    NMN: ['Network Message Notification', 'Notificación de Mensaje de la Red'],
    SPS: ['Special Weather Statement', 'Comunicado Especial del Tiempo'],
    SVS: ['Severe Weather Statement', 'Comunicado de Tiempo Severo'],
  },
  test: {
    DMO: ['Practice/Demo Warning', 'Práctica o Demostración'],
    NPT: ['Nationwide Test of the Emergency Alert System', 'Prueba Nacional del Sistema de Alerta de Emergencia'],
    RMT: ['Required Monthly Test', 'Prueba Mensual Requerida'],
    RWT: ['Required Weekly Test', 'Prueba Semanal Requerida'],
  },
};

export interface EventDefinition {
  code: string;
  kind: EventKind;
  name: string;
  spanishName: string;
}

export const EVENTS: ReadonlyMap<string, EventDefinition> = new Map(
  Object.entries(EVENTS_BY_KIND).flatMap(([kind, events]) =>
    Object.entries(events).map(([code, [name, spanishName]]) => [
      code,
      { code, kind: kind as EventKind, name, spanishName },
    ]),
  ),
);

const CODES_BY_NAME = new Map([
  ...Array.from(EVENTS.values(), ({ code, name }) => [name.toLowerCase(), code] as const),
  // The names that Part 11 gave these two until 2022.
  ['emergency action notification', 'EAN'],
  ['national periodic test', 'NPT'],
]);

/** Only an exact standard name counts: a guess from free text once aired a shelter order as a thunderstorm. */
export function eventCodeForName(name: string): string | undefined {
  return CODES_BY_NAME.get(name.trim().replace(/\s+/g, ' ').toLowerCase());
}

/** A code that Part 11 does not list is classed by its last letter, the convention by which new codes are made. */
export function eventKind(code: string): EventKind {
  const byLastLetter: Record<string, EventKind> = { W: 'warning', E: 'emergency', A: 'watch', T: 'test' };
  return EVENTS.get(code)?.kind ?? byLastLetter[code.slice(-1)] ?? 'statement';
}

/** The national message and the nationwide test, which every station must carry. */
export function isNational(code: string | undefined): boolean {
  return code === 'EAN' || code === 'NPT';
}

export function eventName(code: string): string {
  return EVENTS.get(code)?.name ?? `Unrecognized ${eventKind(code)} (${code})`;
}

export const ORIGINATORS = ['EAS', 'CIV', 'WXR', 'PEP'] as const;
export type Originator = (typeof ORIGINATORS)[number];
