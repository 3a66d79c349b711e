import { Changes } from '../../../eew/changes.js';
import { FrameReader } from '../../../eew/frame-reader.js';
import { DirdError } from '../../../util/errors.js';
import { Input } from '../../../io/input.js';
import { printJson, printPiece, say, stopSignal } from '../../terminal.js';
import { FramePrinter, type OutputFlags } from './output.js';
import { message } from '../../../messages/message.js';

export interface AlertFlags extends OutputFlags {
  changes?: boolean;
  everyFrame?: boolean;
}

/** The largest file that is read: about five hours of frames in binary digits. Live input has no limit. */
const FILE_LIMIT = 16 << 20;
const FORMS = { packed: 'framesArePacked', byteABit: 'framesHaveByteABit' } as const;

async function* chunksWithinLimit(input: Input): AsyncGenerator<Buffer> {
  let size = 0;
  for await (const chunk of input.chunks()) {
    size += chunk.length;
    if (!input.isLive && Math.max(size, input.size ?? 0) > FILE_LIMIT)
      throw new DirdError(message('alertFileTooLarge', { name: input.name, limit: FILE_LIMIT >> 20 }));
    yield chunk;
  }
}

export async function alert(path: string, flags: AlertFlags): Promise<void> {
  const input = await Input.open(path);
  const signal = stopSignal();
  signal.addEventListener('abort', () => input.stop());
  const onlyChanges = flags.changes ?? (input.isLive && !flags.everyFrame && !flags.json);
  const changes = new Changes();
  const printer = new FramePrinter(flags);
  let total = 0;
  let bad = 0;
  const reader = new FrameReader(input.name, (frame, form) => {
    if (total++ === 0 && form !== 'text') say(message(FORMS[form]));
    if (frame.kind === 'error') bad++;
    if (!onlyChanges || changes.isNew(frame)) printer.print(frame);
  });
  try {
    for await (const chunk of chunksWithinLimit(input)) {
      reader.push(chunk);
      if (!printPiece('')) return;
    }
    // A signal may cut a frame short, which is no damage.
    if (!signal.aborted) reader.end();
    else if (total === 0 && flags.json) printJson([]);
  } finally {
    printer.end();
    await input.close();
  }
  if (bad > 0) throw new DirdError(message('alertFramesUnread', { bad, total }));
}
