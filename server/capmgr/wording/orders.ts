/** What a sender's own words tell people to do, as far as that can be read without doubt. */

export interface Orders {
  leave: boolean;
  climb: boolean;
  stay: boolean;
}

const LEAVE =
  /\b(evacuate\b|evacuation (order|notice)|(mandatory|immediate) evacuation|get out\b(?! of)|get out of the (area|zone)|go now|leave (now|immediately|at once|the area|your home)|evac[uú]en?\b|orden de evacuaci|evacuaci[oó]n obligatoria|salgan? (ahora|ya|de inmediato|inmediatamente|de la zona))/i;
const CLIMB =
  /\b((move|go|get|head|climb|seek) (\w+ ){0,3}high(er)? ground|(vaya|suba|mu[eé]va|dir[ií]ja)\w* (\w+ ){0,3}(lugar|terreno)\w* (m[aá]s )?(alto|elevado))/i;
const STAY =
  /\b(shelter[ -]in[ -]place|(stay|remain) (indoors|inside|(at |in your )?home)|(qu[eé]de|permanezca)\w* (adentro|dentro|en (su )?casa)|ref[uú]giese en (el lugar|casa))/i;
/** On its own this means "stay", but it may also follow an order to leave. */
const TAKE_COVER = /\btake (shelter|cover)\b(?! at\b)/i;
const DO_NOT_GO =
  /\b((do not|don['’]t) (evacuate|go outside|leave( (the area|the building|your homes?|home)\b| ?$))|no (evac[uú]en?\b|salgan?( de (su )?casa| ?$)))/i;
/** Before an order, these deny it or make it depend on something. */
const HEDGE =
  /\b(not|no|never|cannot|if|unless|unable|may|might|could|prepared?|ready|si|nunca|prep[aá]rese)\b|n['’]t\b/i;
const WITHDRAWN = /\b(lifted|cancell?ed|rescinded|if (told|ordered|asked)|levantad[ao]|cancelad[ao]|si se lo)\b/i;

export function ordersIn(text: string): Orders {
  const clauses = text.replace(/\s+/g, ' ').split(/[.!?;:]| but | pero /);
  const says = (order: RegExp) =>
    clauses.some((clause) => {
      const at = clause.search(order);
      return at >= 0 && !HEDGE.test(clause.slice(0, at)) && !WITHDRAWN.test(clause.slice(at));
    });
  const [leave, climb] = [says(LEAVE), says(CLIMB)];
  return { leave, climb, stay: says(STAY) || says(DO_NOT_GO) || (says(TAKE_COVER) && !leave && !climb) };
}
