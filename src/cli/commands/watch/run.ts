import { Input } from '../../../io/input.js';
import { descriptorOf, statIfThere } from '../../../io/paths.js';
import { dialler } from '../../../centre/line.js';
import { openRecording } from '../../../viewer/seek/recording-file.js';
import { defaultStatePath } from '../../../viewer/store.js';
import { cardFileOf, cardOptionsFor, readerFor, type CardFlags } from '../../card-option.js';
import { refuseOverlaps } from '../../overlaps.js';
import { watchSource } from './source.js';

export interface WatchFlags extends CardFlags {
  port: number;
  line?: string;
  state?: string;
  recording?: boolean;
}

export async function watch(path: string, flags: WatchFlags): Promise<void> {
  const statePath = flags.state ?? defaultStatePath();
  refuseOverlaps({ input: path, cardFile: cardFileOf(flags) }, { state: statePath, recording: flags.record });
  const dial = flags.line === undefined ? undefined : dialler(flags.line);
  const input = await Input.open(path);
  let file: Awaited<ReturnType<typeof openRecording>> | undefined;
  try {
    const isRecording = flags.recording ?? !input.isLive;
    if (isRecording && descriptorOf([path, 0]) === undefined && statIfThere(path)?.isFile())
      file = await openRecording(path);
    const options = {
      ...(await cardOptionsFor(flags)),
      card: await readerFor(flags),
      isRecording,
      statePath,
      dial,
    };
    await watchSource(
      {
        chunks: input.chunks(),
        isPaced: isRecording || !input.isLive,
        file,
        stop: () => input.stop(),
        takeCut: () => input.takeCut(),
      },
      flags.port,
      options,
    );
  } finally {
    await file?.close();
    await input.close();
  }
}
