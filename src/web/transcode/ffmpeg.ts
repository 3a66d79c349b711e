/** The system's ffmpeg, as the PATH finds it. */
import { execFile, spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { systemErrorCode } from '../../util/errors.js';

const LOOK_AGAIN_MS = 5000;
const HOW_TO_GET =
  'Install it with "sudo apt install ffmpeg" or "brew install ffmpeg", or from https://ffmpeg.org/download.html.';

/** FFREPORT would have it write a log file. */
const options = (): { env: NodeJS.ProcessEnv; windowsHide: boolean } => ({
  env: { ...process.env, FFREPORT: undefined },
  windowsHide: true,
});

function findProblem(): Promise<string | undefined> {
  return new Promise((resolve) => {
    execFile(
      'ffmpeg',
      ['-hide_banner', '-encoders'],
      { ...options(), timeout: 15_000 },
      (error, encoders) => {
        if (systemErrorCode(error) === 'ENOENT') resolve(`The picture needs ffmpeg. ${HOW_TO_GET}`);
        else if (error) resolve(`The picture needs an ffmpeg that runs, and this one fails. ${HOW_TO_GET}`);
        else if (/ libx264 /.test(encoders)) resolve(undefined);
        else resolve(`The picture needs an ffmpeg with libx264, which this one lacks. ${HOW_TO_GET}`);
      },
    );
  });
}

export class Ffmpeg {
  private latest: Promise<string | undefined> | undefined;
  private lookAgainAt = 0;

  /** What keeps it from serving. It looks again now and then, so that installing it needs no restart. */
  problem(): Promise<string | undefined> {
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
