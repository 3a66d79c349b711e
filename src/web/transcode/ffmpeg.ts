/** The system's ffmpeg, as the PATH finds it. */
import { execFile, spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { message, type Message } from '../../messages/message.js';
import { systemErrorCode } from '../../util/errors.js';

const LOOK_AGAIN_MS = 5000;

/** FFREPORT is removed, since it would make ffmpeg write a log file. */
const options = (): { env: NodeJS.ProcessEnv; windowsHide: boolean } => ({
  env: { ...process.env, FFREPORT: undefined },
  windowsHide: true,
});

function findProblem(): Promise<Message | undefined> {
  const cure = message('installFfmpeg');
  return new Promise((resolve) => {
    execFile(
      'ffmpeg',
      ['-hide_banner', '-encoders'],
      { ...options(), timeout: 15_000 },
      (error, encoders) => {
        if (systemErrorCode(error) === 'ENOENT') resolve(message('ffmpegMissing', { cure }));
        else if (error) resolve(message('ffmpegFails', { cure }));
        else if (/ libx264 /.test(encoders)) resolve(undefined);
        else resolve(message('ffmpegLacksX264', { cure }));
      },
    );
  });
}

export class Ffmpeg {
  private latest: Promise<Message | undefined> | undefined;
  private lookAgainAt = 0;

  /** Why ffmpeg cannot be used, if it cannot. It looks again now and then, so that installing it needs no restart. */
  problem(): Promise<Message | undefined> {
    if (this.latest && performance.now() < this.lookAgainAt) return this.latest;
    this.lookAgainAt = Infinity;
    return (this.latest = findProblem().then((problem) => {
      if (problem !== undefined) this.lookAgainAt = performance.now() + LOOK_AGAIN_MS;
      return problem;
    }));
  }

  /** It has only these pipes, so it ends with dird however dird ends. */
  start(args: string[]): ChildProcessWithoutNullStreams {
    return spawn('ffmpeg', args, options()).on('error', () => (this.latest = undefined));
  }
}
