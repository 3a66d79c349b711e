/** Captions and superimposed text (STD-B24), drawn by aribb24.js. */
import { CanvasMainThreadRenderer, Controller, MPEGTSFeeder } from 'aribb24.js';

/** As mpegts.js gives it, in milliseconds. Superimposed text has no time stamp of its own. */
export interface PrivateData {
  data: Uint8Array;
  pts?: number;
  nearest_pts?: number;
}

export interface TextLayer {
  feed(packet: PrivateData): void;
  close(): void;
}

/** The only seeks are skips ahead within one response, and the caption on screen is to outlast them. */
class Feeder extends MPEGTSFeeder {
  override onSeeking(): void {}
}

export function drawText(
  type: 'Caption' | 'Superimpose',
  video: HTMLVideoElement,
  container: HTMLElement,
): TextLayer {
  const controller = new Controller();
  const feeder = new Feeder({ recieve: { type }, tokenizer: {}, offset: {} });
  const renderer = new CanvasMainThreadRenderer();
  controller.attachFeeder(feeder);
  controller.attachRenderer(renderer);
  controller.attachMedia(video, container);
  let lastTime = 0;
  return {
    feed({ data, pts, nearest_pts }) {
      // The feeder passes over what is late, and keeps one packet for each time.
      lastTime = Math.max((pts ?? nearest_pts ?? 0) / 1000, video.currentTime, lastTime + 0.001);
      try {
        feeder.feedB24(data, lastTime);
      } catch {
        // A damaged caption must not stop the video.
      }
    },
    close() {
      controller.hide();
      controller.detachMedia();
      feeder.destroy();
      renderer.destroy();
    },
  };
}
