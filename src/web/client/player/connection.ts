/** One response of /video, played in a video element. */
import { drawText, type PrivateData } from './captions.js';
import { mpegts } from './library.js';
import { Loader } from './loader.js';

export interface Surfaces {
  video: HTMLVideoElement;
  captions: HTMLElement;
  superimposed: HTMLElement;
}

export interface Listener {
  onFirstFrame(): void;
  onEnd(): void;
  /** `detail` may be empty. */
  onFailure(detail: string): void;
}

const STALL_SECONDS = 20;

export const canPlay = (): boolean => mpegts.isSupported();

/** Returns what closes it, which also clears the last frame. */
export function connect(url: string, isLive: boolean, surfaces: Surfaces, listener: Listener): () => void {
  const { video } = surfaces;
  const player = mpegts.createPlayer(
    { type: 'mpegts', isLive: true, url },
    {
      customLoader: Loader,
      enableStashBuffer: false,
      lazyLoad: false,
      autoCleanupSourceBuffer: true,
      autoCleanupMaxBackwardDuration: 30,
      autoCleanupMinBackwardDuration: 15,
      // A small delay is made up by playing a little faster. Only a broadcast skips a large one.
      liveSync: true,
      liveSyncMaxLatency: 2,
      liveSyncTargetLatency: 1,
      liveSyncPlaybackRate: 1.1,
      liveBufferLatencyChasing: isLive,
      liveBufferLatencyMaxLatency: 5,
      liveBufferLatencyMinRemain: 1,
    },
  );
  const closing = new AbortController();
  const on = (event: string, run: () => void): void =>
    video.addEventListener(event, run, { signal: closing.signal });
  player.attachMediaElement(video);
  const layers = [
    drawText('Caption', video, surfaces.captions),
    drawText('Superimpose', video, surfaces.superimposed),
  ];
  player.on(mpegts.Events.PES_PRIVATE_DATA_ARRIVED, (packet: PrivateData) =>
    layers.forEach((layer) => layer.feed(packet)),
  );
  player.on(mpegts.Events.ERROR, (_type: string, _detail: string, info?: { msg?: string }) =>
    listener.onFailure(info?.msg ?? ''),
  );
  player.on(mpegts.Events.LOADING_COMPLETE, () => {
    // What has come is played out first.
    if (video.buffered.length === 0) listener.onEnd();
  });
  on('loadeddata', () => listener.onFirstFrame());
  on('ended', () => listener.onEnd());
  on('error', () => listener.onFailure(video.error?.message ?? ''));

  let lastTime = 0;
  let stillSeconds = 0;
  const watchdog = setInterval(() => {
    const isStill = video.currentTime === lastTime && !video.paused && !document.hidden;
    [lastTime, stillSeconds] = [video.currentTime, isStill ? stillSeconds + 1 : 0];
    if (isStill) skipGap(video);
    if (stillSeconds === STALL_SECONDS) listener.onFailure('');
  }, 1000);
  player.load();
  return () => {
    closing.abort();
    clearInterval(watchdog);
    layers.forEach((layer) => layer.close());
    player.destroy();
  };
}

/** Lost packets leave a hole in the buffer, at which a browser would wait for ever. */
function skipGap(video: HTMLVideoElement): void {
  const { buffered, currentTime } = video;
  const starts = Array.from({ length: buffered.length }, (_, index) => buffered.start(index));
  const next = starts.find((start) => start > currentTime);
  if (next !== undefined) video.currentTime = next;
}
