// The worker: all reading happens here, so that the page never waits.

import { MfsError } from '../../base/errors.js';
import type { Reply, Request } from '../protocol.js';
import { Reader } from './reader.js';

function reply(message: Reply): void {
  postMessage(message);
}

const reader = new Reader((progress) => reply({ progress }));

addEventListener('message', async ({ data: { id, method, args } }: MessageEvent<Request>) => {
  try {
    reply({ id, result: await Reflect.apply(reader[method], reader, args) });
  } catch (error) {
    reply({ id, error: error instanceof MfsError ? error.message : `internal error: ${error}` });
  }
});
