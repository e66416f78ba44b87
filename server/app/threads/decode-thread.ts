/** Decodes one uploaded file, away from the threads that have work to do on time. */
import { parentPort, workerData } from 'node:worker_threads';
import type { UploadOptions } from '../../http/backend.js';
import { messageOf } from '../../protocol/input-error.js';
import { decodeUpload } from '../../sdr/files/upload-decoder.js';

const { bytes, options } = workerData as { bytes: Uint8Array; options: UploadOptions };
await decodeUpload(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), options).then(
  (decoded) => parentPort!.postMessage({ decoded }),
  (error: unknown) => parentPort!.postMessage({ problem: messageOf(error) }),
);
