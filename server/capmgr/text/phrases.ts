/** The words that Capstan itself puts into an alert's summary. */
import type { Response } from '../../protocol/cap/alert.js';

export interface Phrases {
  where: string;
  partsOf: string;
  and: string;
  more(count: number): string;
  from: string;
  until: string;
  cancelled: string;
  cancelledFor: string;
  test: string;
  cut: string;
  days: string[];
  months: string[];
  actions: Partial<Record<Response, string>>;
}

const ENGLISH: Phrases = {
  where: 'For',
  partsOf: 'parts of',
  and: 'and',
  more: (count) => `${count} more areas`,
  from: 'From',
  until: 'Until',
  cancelled: 'Cancelled',
  cancelledFor: 'Cancelled for',
  test: 'This is only a test.',
  cut: '[... text cut]',
  days: 'Sun Mon Tue Wed Thu Fri Sat'.split(' '),
  months: 'Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec'.split(' '),
  actions: {
    Evacuate: 'Evacuate.',
    Shelter: 'Take shelter.',
    Avoid: 'Avoid the hazard.',
    Execute: 'Follow the instructions.',
    Prepare: 'Get prepared.',
    Monitor: 'Watch for updates.',
    AllClear: 'All clear.',
  },
};

const SPANISH: Phrases = {
  where: 'Para',
  partsOf: 'partes de',
  and: 'y',
  more: (count) => `otras ${count} zonas`,
  from: 'Desde',
  until: 'Hasta',
  cancelled: 'Cancelado',
  cancelledFor: 'Cancelado para',
  test: 'Esto es solo una prueba.',
  cut: '[... texto cortado]',
  days: 'dom lun mar mié jue vie sáb'.split(' '),
  months: 'ene feb mar abr may jun jul ago sep oct nov dic'.split(' '),
  actions: {
    Evacuate: 'Evacúe.',
    Shelter: 'Busque refugio.',
    Avoid: 'Evite el peligro.',
    Execute: 'Siga las instrucciones.',
    Prepare: 'Prepárese.',
    Monitor: 'Manténgase informado.',
    AllClear: 'Ya pasó el peligro.',
  },
};

export function isSpanish(language: string): boolean {
  return language.startsWith('es');
}

export function phrasesFor(language: string): Phrases {
  return isSpanish(language) ? SPANISH : ENGLISH;
}
