/** EAS audio: the activation on air, recordings, speech and monitors. */
import { createReadStream, statSync } from 'node:fs';
import { PassThrough } from 'node:stream';
import { z } from 'zod';
import { bytesOf } from '../../dsp/pcm.js';
import { wavHeader } from '../../dsp/wav.js';
import { AUDIO_RATE_HZ } from '../../protocol/same/burst.js';
import { type Api, download, found, idParam } from '../api.js';
import type { Backend } from '../backend.js';
import { Refused } from '../login/access.js';

/** A listener who is this far behind has gone. */
const MAX_BACKLOG_BYTES = 1e6;

export function easRoutes(api: Api, { eas }: Backend): void {
  api.route(
    'POST /api/eas/abort',
    { access: 'operator', summary: 'Stop the activation on air, and send the end markers' },
    ({ user, audit }) => {
      if (!eas.abort(user)) throw new Refused(409, 'No activation is on air.');
      audit('aborted the EAS activation');
    },
  );

  const access = 'viewer';
  api.route(
    'GET /api/activations/:id/audio',
    { access, summary: 'An activation as it aired. It holds real EAS tones.', params: idParam },
    ({ params, reply }) => {
      const path = found(eas.audioPath(params.id), 'recording');
      return download(
        reply.header('content-length', statSync(path).size),
        `activation-${params.id}.wav`,
        'audio/wav',
        createReadStream(path),
      );
    },
  );

  api.route(
    'GET /api/alerts/:id/speech',
    { access, summary: 'What the voice would say of a message, as a WAV file with no tones', params: idParam },
    async ({ params, reply }) =>
      reply.type('audio/wav').send(Buffer.from(found(await eas.speechOf(params.id), 'text'))),
  );
  const trial = z.object({
    text: z
      .string()
      .max(500)
      .regex(/[\p{L}\d]/u, { error: 'must have some words to say' }),
    language: z
      .string()
      .regex(/^[a-z]{2,3}(-\w+)?$/)
      .default('en'),
    pronunciations: z.record(z.string().min(1).max(200), z.string().max(200)).optional(),
  });
  api.route(
    'POST /api/speech',
    { access: 'operator', summary: 'Say some words, to try a pronunciation. Nothing goes on air.', body: trial },
    async ({ body, reply }) => reply.type('audio/wav').send(Buffer.from(await eas.trySpeech(body))),
  );

  api.route(
    'GET /api/monitors/:name/audio',
    { access, summary: 'A monitored source, live, as an endless WAV file', params: z.object({ name: z.string() }) },
    ({ params, request, reply }) => {
      const stream = new PassThrough();
      const stop = eas.listen(params.name, (samples) => {
        if (stream.writableLength > MAX_BACKLOG_BYTES || api.gate.refusalOf(request)) stream.destroy();
        else stream.write(bytesOf(samples));
      });
      stream.on('close', found(stop, 'monitor')).write(wavHeader(AUDIO_RATE_HZ));
      return reply.type('audio/wav').send(stream);
    },
  );
}
