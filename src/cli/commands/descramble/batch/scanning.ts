/** Looks at a file without the card. */
import { message } from '../../../../messages/message.js';
import { DirdError } from '../../../../util/errors.js';
import { Input } from '../../../../io/input.js';
import { readerJob, runOnInput } from '../../../../io/job.js';
import { RunReader, type RunHandler } from '../../../../io/run-reader.js';
import { TLV_FORMAT, TlvPacket, tlvSize } from '../../../../mmt/packet.js';
import { NULL_PID, SCRAMBLED, TRANSPORT_ERROR } from '../../../../mpegts/constants.js';
import { pidOf } from '../../../../mpegts/packet.js';
import type { Work } from './work.js';

export const stoppedAt = (path: string): DirdError => new DirdError(message('stoppedInFile', { path }));

function scan(input: Input, reader: RunReader, { options, progress }: Work): Promise<void> {
  const job = {
    ...readerJob(reader, () => reader.end()),
    stopMessage: message('stoppedInFile', { path: input.path }),
  };
  return runOnInput(input, job, { signal: options.signal, progress }).finally(() => input.close());
}

/** Reads up to the first packet that a card might open. The card may have been out for any part of a recording. */
export async function hasScrambledPacket(path: string, work: Work): Promise<boolean> {
  const input = await Input.open(path);
  const tlv = new TlvPacket();
  let isFound = false;
  const look: RunHandler = (bytes, start, end, format) => {
    if (format === TLV_FORMAT)
      for (let at = start; at < end && !isFound; at += tlvSize(bytes, at))
        isFound = tlv.read(bytes, at) && tlv.isScrambled;
    else
      for (let at = start + format.prefix; at < end && !isFound; at += format.size)
        isFound =
          (bytes[at + 3] & SCRAMBLED) !== 0 &&
          (bytes[at + 1] & TRANSPORT_ERROR) === 0 &&
          pidOf(bytes, at) !== NULL_PID;
    if (isFound) input.stop();
  };
  await scan(input, new RunReader(look), work);
  return isFound;
}

/** Bytes of a file, from `start` up to but not including `end`. */
export interface ByteRange {
  start: number;
  end: number;
}

/** Where the packets lie. What is between them is junk. */
export async function packetRangesOf(path: string, work: Work): Promise<ByteRange[]> {
  const ranges: ByteRange[] = [];
  const reader: RunReader = new RunReader((_, from, to) => {
    const start = reader.positionOf(from);
    const end = reader.positionOf(to);
    const last = ranges.at(-1);
    if (last?.end === start) last.end = end;
    else ranges.push({ start, end });
  });
  await scan(await Input.open(path), reader, work);
  return ranges;
}
