/** The words that Capstan itself puts into an alert's summary. */
import { spanishPlace } from '../../core/places.js';

export interface Phrases {
  where: string;
  partsOf: string;
  and: string;
  more(count: number): string;
  /** A place's name, which comes in English, for the seven-bit text. */
  place(name: string): string;
  from: string;
  until: string;
  furtherNotice: string;
  cancelled: string;
  cancelledFor: string;
  stillInForceFor: string;
  ending: string;
  /** Before the time at which something is ending. */
  at: string;
  /** Stands for marine zones whose names do not fit. */
  onTheWater: string;
  /** By event code: what a catastrophic damage threat makes of it. */
  emergencies: Record<string, string>;
  particularlyDangerous(name: string): string;
  destructive(name: string): string;
  considerable(name: string): string;
  observed(name: string): string;
  hail(inches: number): string;
  wind(mph: number): string;
  cut: string;
  days: string[];
  months: string[];
  date(month: string, day: number): string;
}

const ENGLISH: Phrases = {
  where: 'For',
  partsOf: 'parts of',
  and: 'and',
  more: (count) => `${count} more ${count === 1 ? 'area' : 'areas'}`,
  // English readers know Doña Ana County as Dona Ana.
  place: (name) => name.replace(/ñ/g, 'n'),
  from: 'From',
  until: 'Until',
  furtherNotice: 'further notice',
  cancelled: 'Cancelled',
  cancelledFor: 'Cancelled for',
  stillInForceFor: 'Still in force for',
  ending: 'Ending',
  at: 'At',
  onTheWater: 'on the water',
  emergencies: { TOR: 'Tornado Emergency', FFW: 'Flash Flood Emergency' },
  particularlyDangerous: (name) => `Particularly Dangerous ${name}`,
  destructive: (name) => `Destructive ${name}`,
  considerable: (name) => `${name}, Considerable Threat`,
  observed: (name) => `${name}, Tornado Observed`,
  hail: (inches) => `Hail ${inches} in`,
  wind: (mph) => `Wind ${mph} mph`,
  cut: '[... text cut]',
  days: 'Sun Mon Tue Wed Thu Fri Sat'.split(' '),
  months: 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' '),
  date: (month, day) => `${month} ${day}`,
};

const SPANISH: Phrases = {
  where: 'Para',
  partsOf: 'partes de',
  and: 'y',
  more: (count) => (count === 1 ? 'otra zona' : `otras ${count} zonas`),
  place: spanishPlace,
  from: 'Desde',
  until: 'Hasta',
  furtherNotice: 'nuevo aviso',
  cancelled: 'Cancelado',
  cancelledFor: 'Cancelado para',
  stillInForceFor: 'Sigue vigente para',
  ending: 'Termina',
  at: 'A',
  onTheWater: 'en el agua',
  emergencies: { TOR: 'Emergencia de Tornado', FFW: 'Emergencia de Inundación Repentina' },
  particularlyDangerous: (name) => `${name} Particularmente Peligroso`,
  destructive: (name) => `${name} Destructiva`,
  considerable: (name) => `${name}, Gran Riesgo`,
  observed: (name) => `${name}, Tornado Observado`,
  hail: (inches) => `Granizo de ${inches} pulg`,
  wind: (mph) => `Viento de ${mph} mph`,
  cut: '[... texto cortado]',
  days: 'dom lun mar mié jue vie sáb'.split(' '),
  months: 'ene feb mar abr may jun jul ago sep oct nov dic'.split(' '),
  date: (month, day) => `${day} ${month}`,
};

export function isSpanish(language: string): boolean {
  return language.startsWith('es');
}

export function phrasesFor(language: string): Phrases {
  return isSpanish(language) ? SPANISH : ENGLISH;
}
