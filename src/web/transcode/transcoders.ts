/** /video/ID: a service as a browser can play it, with one ffmpeg for each response. */
import type { ServerResponse } from 'node:http';
import { message } from '../../messages/message.js';
import { detailOf } from '../../util/errors.js';
import { FixedPid } from '../../remux/tidy/fixed-pmt.js';
import type { ServiceStatus } from '../../viewer/status.js';
import type { Viewer } from '../../viewer/viewer.js';
import type { PlaybackControls } from '../server/actions.js';
import { WATCH_MS, admit, availabilityOf } from '../server/admission.js';
import type { PageData } from '../page-data.js';
import { BACKLOG_LIMIT, HttpError, fail, startStream, writeOrCutOff } from '../server/reply.js';
import { TranscoderInput } from './transcoder-input.js';
import {
  DEFAULT_QUALITY,
  QUALITY_NAMES,
  choiceSchema,
  ffmpegArguments,
  type Choice,
} from './ffmpeg-arguments.js';
import { Ffmpeg } from './ffmpeg.js';
import { TextMixer } from './text-mixer.js';

const TRANSCODER_LIMIT = 4;
/** ffmpeg is given up after so long without output. This counts in the stream's time, which rests during a pause. */
const LONGEST_SILENCE_SECONDS = 20;

const needsPan = (service: ServiceStatus | undefined, { audio, dual }: Choice): boolean =>
  dual !== 'both' &&
  (service?.audios.some((track) => track.index === Number(audio) && track.isDualMono) ?? false);

export class Transcoders {
  private readonly ffmpeg = new Ffmpeg();
  private count = 0;

  constructor(
    private readonly viewer: Viewer,
    private readonly playback: PlaybackControls | undefined,
  ) {}

  async state(): Promise<NonNullable<PageData['video']>> {
    const hasFfmpeg = (await this.ffmpeg.problem()) === undefined;
    return { hasFfmpeg, qualities: QUALITY_NAMES, defaultQuality: DEFAULT_QUALITY };
  }

  async serve(serviceId: number, query: URLSearchParams, response: ServerResponse): Promise<void> {
    const choice = choiceSchema.safeParse(Object.fromEntries(query)).data;
    if (!choice) throw new HttpError(400, message('videoQueryInvalid', { qualities: QUALITY_NAMES }));
    const problem = await this.ffmpeg.problem();
    const service = await admit(this.viewer, serviceId);
    if (problem !== undefined) throw new HttpError(501, problem);
    if (this.count >= TRANSCODER_LIMIT)
      throw new HttpError(503, message('tooManyTranscoders', { limit: TRANSCODER_LIMIT }));
    if (response.req.method === 'HEAD') startStream(response).end();
    else if (!response.closed) this.transcode(service, choice, response);
  }

  private transcode(service: ServiceStatus, choice: Choice, response: ServerResponse): void {
    const { viewer, playback } = this;
    const { serviceId } = service;
    const seeks = playback?.state.seeks;
    const isPanned = needsPan(service, choice);
    const input = new TranscoderInput(
      serviceId,
      choice.audio === '0' ? FixedPid.mainAudio : FixedPid.secondAudio,
    );
    const mixer = new TextMixer(() => input.streams);
    const child = this.ffmpeg.start(ffmpegArguments(choice, isPanned));
    const changed = new HttpError(503, message('streamChangedBeforeVideo'));
    let lastOutput = viewer.seconds;
    let stderr = '';
    let isOver = false;

    const release = (): void => {
      if (isOver) return;
      isOver = true;
      this.count--;
      clearInterval(watch);
      closeService();
      child.stdin.destroy();
      // ffmpeg ignores gentler signals while it waits for input.
      child.kill('SIGKILL');
    };
    /** Once the video has begun, the response just ends. */
    const stop = (why: HttpError): void => {
      if (!isOver) fail(response, why);
      release();
    };
    const closeService = viewer.openService(serviceId, (bytes) => {
      if (playback?.state.seeks !== seeks) return stop(changed);
      if (child.stdin.writableEnded) return;
      if (child.stdin.writableLength > BACKLOG_LIMIT)
        return stop(new HttpError(503, message('ffmpegTooSlow')));
      const { media, text } = input.feed(bytes);
      mixer.addText(text);
      if (media.length > 0) child.stdin.write(media);
      if (input.isBroken) child.stdin.end();
    });
    const watch = setInterval(() => {
      const { service: now, hasEnded, obstacle } = availabilityOf(viewer, serviceId);
      if (obstacle) stop(obstacle);
      else if (playback?.state.seeks !== seeks || needsPan(now, choice) !== isPanned) stop(changed);
      else if (hasEnded) child.stdin.end();
      else if (viewer.seconds - lastOutput > LONGEST_SILENCE_SECONDS)
        stop(new HttpError(504, message('nothingToTranscode')));
    }, WATCH_MS);
    this.count++;
    response.on('close', release);

    child.on('error', (error) =>
      stop(new HttpError(500, message('ffmpegNotStarted', { cause: detailOf(error) }))),
    );
    // If ffmpeg stops reading, its 'close' event reports why.
    child.stdin.on('error', () => undefined);
    child.stderr.on('data', (text: Buffer) => (stderr = (stderr + text.toString()).slice(-1000)));
    child.stdout.on('data', (chunk: Buffer) => {
      if (isOver) return;
      lastOutput = viewer.seconds;
      if (!response.headersSent) startStream(response);
      writeOrCutOff(response, mixer.mix(chunk));
    });
    child.on('close', () => {
      const said = stderr.trim().split('\n').at(-1) ?? '';
      const failure = new HttpError(502, message('ffmpegStopped', { said }));
      stop(child.stdin.writableEnded ? changed : failure);
    });
  }
}
