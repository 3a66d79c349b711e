/** Keeps a service playing: opens it, and opens it again when its response ends or fails. */
import type { RefObject } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { connect } from './connection.js';

interface VideoSource {
  /** Null while nothing may be shown. */
  url: string | null;
  seeks: number;
  isLive: boolean;
  isPaused: boolean;
  hasEnded: boolean;
}

export interface VideoPlayer {
  video: RefObject<HTMLVideoElement | null>;
  captions: RefObject<HTMLDivElement | null>;
  superimposed: RefObject<HTMLDivElement | null>;
  hasFrame: boolean;
  /** The browser will not play before a click. */
  isBlocked: boolean;
  /** Why it keeps failing, which may be empty. Null while all is well. */
  failure: string | null;
  play: () => void;
  reopen: () => void;
}

const FIRST_WAIT_MS = 250;
const LONGEST_WAIT_MS = 10_000;
/** A response that has lasted this long starts the back-off afresh. */
const STEADY_MS = 10_000;
/** The status lags the stream, so the first failure is often a refusal that is about to be shown. */
const QUIET_FAILURES = 2;

export function useVideo({ url, seeks, isLive, isPaused, hasEnded }: VideoSource): VideoPlayer {
  const video = useRef<HTMLVideoElement>(null);
  const captions = useRef<HTMLDivElement>(null);
  const superimposed = useRef<HTMLDivElement>(null);
  const failures = useRef(0);
  const [attempt, setAttempt] = useState(0);
  const [hasFrame, setHasFrame] = useState(false);
  const [isBlocked, setBlocked] = useState(false);
  const [failure, setFailure] = useState<string | null>(null);
  const wanted = hasEnded && !hasFrame ? null : url;
  const reopen = (): void => setAttempt((count) => count + 1);
  const play = (): void => {
    setBlocked(false);
    video.current
      ?.play()
      .catch((error: unknown) =>
        setBlocked(error instanceof DOMException && error.name === 'NotAllowedError'),
      );
  };

  // Layout effects, so that no frame is painted once the status forbids it.
  useLayoutEffect(() => {
    failures.current = 0;
    setFailure(null);
  }, [wanted, seeks]);

  useLayoutEffect(() => {
    if (wanted === null || !video.current || !captions.current || !superimposed.current) return;
    const surfaces = { video: video.current, captions: captions.current, superimposed: superimposed.current };
    let firstFrameAt = Infinity;
    let timer: number | undefined;
    const retry = (detail: string): void => {
      if (timer !== undefined) return;
      failures.current = performance.now() - firstFrameAt > STEADY_MS ? 0 : failures.current + 1;
      setHasFrame(false);
      if (failures.current > QUIET_FAILURES) setFailure(detail);
      timer = setTimeout(reopen, Math.min(FIRST_WAIT_MS * 2 ** failures.current, LONGEST_WAIT_MS));
    };
    const close = connect(wanted, isLive, surfaces, {
      onFirstFrame() {
        firstFrameAt = performance.now();
        setHasFrame(true);
        setFailure(null);
      },
      onEnd: () => retry(''),
      onFailure: retry,
    });
    return () => {
      clearTimeout(timer);
      close();
      setHasFrame(false);
    };
  }, [wanted, seeks, isLive, attempt]);

  useLayoutEffect(() => {
    if (isPaused) video.current?.pause();
    else if (wanted !== null) play();
  }, [wanted, seeks, isLive, attempt, isPaused]);

  return { video, captions, superimposed, hasFrame, isBlocked, failure, play, reopen };
}
