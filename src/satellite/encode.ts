import { z } from 'zod';
import { convertFile } from '../io/conversion.js';
import type { ConversionOptions, Job } from '../io/job.js';
import { message } from '../messages/message.js';
import { DirdError, UsageError, detailOf } from '../util/errors.js';
import { Input } from '../io/input.js';
import type { WriteQueue } from '../io/write-queue.js';
import { isSameFile } from '../io/paths.js';
import { NotAStreamError } from '../io/not-a-stream.js';
import { FRAME_SYMBOLS, SLOTS } from './frame.js';
import { SLOT_HEADER_SIZE, slotsOf } from './modes.js';
import { checkOptions } from './options.js';
import { streamsIn, type SatelliteEncodeReport } from './report.js';
import { NO_POINTER, buildTmcc, type Tmcc } from './tmcc.js';
import { allocate } from './transmit/allocation.js';
import { impairer, type Impairments } from './transmit/impairments.js';
import { Modulator } from './transmit/modulator.js';
import { SlotFiller } from './transmit/slot-filler.js';
import { onAbort } from '../util/abort.js';

/** How to make a satellite signal. */
export interface SatelliteEncodeOptions extends ConversionOptions, Impairments {
  /** Such as `16apsk-7/9`, or with the slots of each mode, `16apsk-7/9:100,qpsk-1/2:20`. */
  mode: string;
  /** Further streams. The default mode is the first stream's first. Those without a count of slots share the rest. */
  add?: readonly {
    /** A file, a URL, or `-` for standard input. */
    path: string;
    /** Written as the first stream's `mode`. */
    mode?: string;
  }[];
  /** Each stream's ID in the TMCC. The default is 1, 2, 3 and so on. */
  ids?: readonly number[];
  /** Sets the TMCC's flag for an emergency warning. */
  emergency?: boolean;
  /** @internal Gets the counts once the output is finished, also where the job then rejects for a cut. */
  onFinished?: (report: SatelliteEncodeReport) => void;
}

const OPTIONS = z.object({
  mode: z.string(),
  add: z.array(z.object({ path: z.string(), mode: z.string().optional() })).optional(),
  ids: z.array(z.int().min(0).max(0xffff)).optional(),
  noise: z.number().min(-100).optional(),
  phase: z.number().optional(),
  offset: z.number().optional(),
  seed: z.int().optional(),
});

class Transmitter implements Job<SatelliteEncodeReport> {
  private fillers: SlotFiller[] = [];
  private frames = 0;

  constructor(
    private readonly tmcc: Tmcc,
    private readonly others: readonly Input[],
    private readonly queue: WriteQueue,
    private readonly options: SatelliteEncodeOptions,
  ) {}

  bytesRead(): number {
    return this.fillers.at(0)?.bytesRead ?? 0;
  }

  async readAll(first: Input): Promise<void> {
    const { tmcc, queue, options } = this;
    const inputs = [first, ...this.others];
    const fillers = (this.fillers = inputs.map((input) => new SlotFiller(input)));
    const slots = slotsOf(tmcc.shares).map((slot) => ({
      ...slot,
      bytes: Buffer.alloc(SLOT_HEADER_SIZE + slot.mode.dataSize),
    }));
    const sizes = inputs.map(() => 0);
    for (const { index, mode } of slots) sizes[tmcc.slotStreams[index]] += mode.dataSize;
    const modulator = new Modulator();
    const impair = impairer(options);
    const pointers = new Uint16Array(2 * SLOTS).fill(NO_POINTER);
    const prepare = (filler: SlotFiller, number: number): Promise<boolean> =>
      filler.prepare(sizes[number]).catch((error: unknown) => {
        const isWhich = error instanceof NotAStreamError && inputs.length > 1;
        throw isWhich
          ? new DirdError(message('labelled', { label: inputs[number].name, text: detailOf(error) }))
          : error;
      });
    while (!queue.hasFailed && (await Promise.all(fillers.map(prepare))).includes(true)) {
      tmcc.streams = fillers.map(({ type }, number) => ({ type, id: options.ids?.at(number) ?? number + 1 }));
      for (const { index, bytes } of slots)
        pointers.set(fillers[tmcc.slotStreams[index]].fill(bytes), 2 * index);
      for (const symbols of modulator.frame(slots, buildTmcc(tmcc, pointers))) {
        impair(symbols);
        queue.add(Buffer.from(symbols.buffer, symbols.byteOffset, symbols.byteLength));
        await queue.room();
      }
      this.frames++;
    }
  }

  end(): SatelliteEncodeReport {
    const { frames, tmcc } = this;
    return {
      frames,
      symbols: frames * FRAME_SYMBOLS,
      modes: tmcc.shares.map(({ mode, slots }) => ({ mode: mode.name, slots })),
      streams: streamsIn(tmcc).map((stream) => ({ ...stream, packets: this.fillers[stream.number].packets })),
    };
  }
}

/**
 * Turns a TS or a TLV stream into the symbols of ISDB-S3: little-endian float32 I and Q, at a mean power of 1. Null
 * packets fill the last frame. Paths are as for `remuxFile`. Rejects with a DirdError.
 */
export async function encodeSatellite(
  inputPath: string,
  outputPath: string,
  options: SatelliteEncodeOptions,
): Promise<SatelliteEncodeReport> {
  checkOptions(OPTIONS, options);
  const { mode, add = [], ids = [], emergency = false, signal } = options;
  const allocation = allocate([mode, ...add.map((stream) => stream.mode ?? mode.split(/[:,]/)[0])]);
  if (ids.length > 1 + add.length) throw new UsageError(message('moreIdsThanStreams'));
  if (add.some(({ path }) => isSameFile([path, 0], [outputPath, 1])))
    throw new UsageError(message('outputIsInput'));
  if ([inputPath, ...add.map(({ path }) => path)].filter((path) => path === '-').length > 1)
    throw new UsageError(message('standardInputTwice'));
  const others: Input[] = [];
  let stopListening: (() => void) | undefined;
  try {
    for (const { path } of add) others.push(await Input.open(path, signal));
    stopListening = onAbort(signal, () => others.forEach((input) => input.stop()));
    const tmcc = { ...allocation, change: 0, streams: [], emergency };
    return await convertFile(
      inputPath,
      outputPath,
      (queue) => new Transmitter(tmcc, others, queue, options),
      options,
    );
  } finally {
    stopListening?.();
    await Promise.all(others.map((input) => input.close()));
  }
}
