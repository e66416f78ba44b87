/**
 * How long a connection may take to open, sized for a satellite link. Node keeps its default for each thread, so this
 * sets it on import, and every link and the web client import it. Libraries, such as the mailer, then follow it too.
 */
import { setDefaultAutoSelectFamilyAttemptTimeout } from 'node:net';

/** For each of a name's addresses but the last. Node's own 250 ms is less than one trip by satellite. */
const ADDRESS_TIMEOUT_MS = 5000;
/** For the whole: the name's lookup, an address or two that are dead, TLS and a login. */
export const CONNECT_TIMEOUT_MS = 30_000;

setDefaultAutoSelectFamilyAttemptTimeout(ADDRESS_TIMEOUT_MS);
