import type { RefObject } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';

interface FullScreen {
  frame: RefObject<HTMLElement | null>;
  isFullScreen: boolean;
  /** Nothing has been touched for a while, so the controls may hide. */
  isIdle: boolean;
  toggleFullScreen: () => void;
}

const IDLE_MS = 3000;

export function useFullScreen(): FullScreen {
  const frame = useRef<HTMLElement>(null);
  const [isFullScreen, setFullScreen] = useState(false);
  const [isIdle, setIdle] = useState(false);
  useEffect(() => {
    const events = ['fullscreenchange', 'pointermove', 'pointerdown', 'keydown'];
    let timer: number | undefined;
    const wake = (): void => {
      const isOn = document.fullscreenElement === frame.current;
      setFullScreen(isOn);
      setIdle(false);
      clearTimeout(timer);
      if (isOn) timer = setTimeout(() => setIdle(true), IDLE_MS);
    };
    events.forEach((event) => document.addEventListener(event, wake));
    return () => {
      clearTimeout(timer);
      events.forEach((event) => document.removeEventListener(event, wake));
    };
  }, []);
  const toggleFullScreen = (): void => {
    if (!document.fullscreenEnabled) return;
    frame.current?.focus({ preventScroll: true });
    // A browser may refuse, and then nothing changes.
    (document.fullscreenElement ? document.exitFullscreen() : frame.current?.requestFullscreen())?.catch(
      () => undefined,
    );
  };
  return { frame, isFullScreen, isIdle, toggleFullScreen };
}
