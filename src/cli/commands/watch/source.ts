/** Feeds a stream to the viewer and serves its page, for `dird watch` and `dird demo --watch`. */
import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import type { Faults } from '../../../../card-emulator/hosts/faults.js';
import type { EmulatorReader } from '../../../../card-emulator/hosts/in-process.js';
import { splitBytes } from '../../../util/bytes.js';
import type { EmulatorControls } from '../../../web/server/actions.js';
import { Activity } from '../../../web/server/activity.js';
import type { CardFault } from '../../../web/page-data.js';
import { serveConsole } from '../../../web/server/server.js';
import type { CardReader } from '../../../readers/reader.js';
import { PIECE, RealTimeThrottle, Playback } from '../../../viewer/seek/playback.js';
import type { RecordingFile } from '../../../viewer/seek/timeline.js';
import { Viewer, type ViewerOptions } from '../../../viewer/viewer.js';
import { reportFailure } from '../../run.js';
import { collectGarbageSooner } from '../../settle-v8.js';
import { say, stopSignal, warn } from '../../terminal.js';

export interface WatchedStream {
  chunks: AsyncIterable<Buffer> | Iterable<Buffer>;
  /** Whether it has to be held to the pace of its own clock. */
  isPaced: boolean;
  /** The same bytes, where they can be read from any place. */
  file?: RecordingFile;
  stop?(): void;
  /** Why it has ended too soon, if it has. */
  takeCut?(): Error | undefined;
}

const FAULTS: Record<CardFault, Faults> = {
  none: {},
  slow: { slow: 400 },
  mute: { mute: 0.3 },
  short: { short: 0.3 },
  memory: { memory: 0.3 },
};

function controlsOf(reader: CardReader | EmulatorReader): EmulatorControls | undefined {
  if (!('pull' in reader)) return undefined;
  const state: EmulatorControls['state'] = { isPulled: false, fault: 'none' };
  return {
    state,
    set({ isPulled, fault }) {
      if (isPulled !== state.isPulled) reader[isPulled ? 'pull' : 'insert']();
      if (fault !== state.fault) reader.setFaults(FAULTS[fault]);
      Object.assign(state, { isPulled, fault });
    },
  };
}

function sayEnded(): void {
  say('The stream has ended. The page stays until Ctrl-C.');
}

async function play(source: WatchedStream, viewer: Viewer, signal: AbortSignal): Promise<void> {
  const throttle = new RealTimeThrottle();
  for await (const chunk of source.chunks) {
    for (const piece of splitBytes(chunk, PIECE)) {
      if (signal.aborted) return;
      await viewer.write(piece);
      const waitMs = source.isPaced ? throttle.waitMs(viewer.seconds) : 0;
      if (waitMs > 0) await delay(waitMs);
    }
  }
  if (signal.aborted) return;
  await viewer.end();
  const cut = source.takeCut?.();
  if (cut) process.exitCode = reportFailure('dird', cut);
  sayEnded();
}

/** Plays `source` and serves the page until SIGINT, SIGTERM or SIGHUP. */
export async function watchSource(
  source: WatchedStream,
  port: number,
  options: ViewerOptions & { card: CardReader },
): Promise<void> {
  collectGarbageSooner();
  const signal = stopSignal();
  const activity = new Activity();
  const stopped = once(signal, 'abort').then(() => source.stop?.());
  let seconds = (): number => 0;
  const viewer = await Viewer.open({
    ...options,
    onMessage: warn,
    onKeyChange: (serviceId, isOdd) => activity.feedKeyChange(seconds(), serviceId, isOdd),
    onExchange(exchange) {
      options.onExchange?.(exchange);
      activity.feedExchange(seconds(), exchange);
    },
  });
  seconds = () => viewer.seconds;
  try {
    const playback = source.file && (await Playback.open(source.file, viewer));
    const page = await serveConsole(viewer, activity, port, controlsOf(options.card), playback);
    say(`Open ${page.url} in a browser. Stop with Ctrl-C.`);
    const playing = playback ? playback.run(signal, sayEnded) : play(source, viewer, signal);
    await Promise.all([playing, stopped]).finally(() => page.close());
  } finally {
    await viewer.close();
  }
}
