/** Parts of the servers that a station talks to. Like real ones, they outlive a station that is killed in mid-message. */
import { once } from 'node:events';
import { SMTPServer } from 'smtp-server';

/** A stream's text. If its sender breaks off, this never settles, so that half a message is not taken for one. */
export const textOf = (stream) =>
  new Promise((resolve) =>
    stream.toArray().then(
      (chunks) => resolve(Buffer.concat(chunks).toString()),
      () => undefined,
    ),
  );

/** Gives each mail's text and its session to `onMail`. The other options are smtp-server's. */
export async function mailServer(t, port, onMail, options = { authOptional: true }) {
  const mail = new SMTPServer({
    disableReverseLookup: true,
    logger: false,
    onData: (stream, session, done) => textOf(stream).then((text) => (onMail(text, session), done())),
    ...options,
  }).on('error', () => undefined);
  await once(mail.listen(port, '127.0.0.1'), 'listening');
  t.teardown(() => void mail.server.close());
}
