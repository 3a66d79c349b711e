/** What the user has chosen, kept in the browser. */
import { useState } from 'preact/hooks';

export const DUAL_MODES = ['main', 'sub', 'both'] as const;

export interface Choices {
  /** Not kept: a browser starts only a muted video by itself. */
  isMuted: boolean;
  /** 0 to 100. */
  volume: number;
  hasCaptions: boolean;
  audio: number;
  dual: (typeof DUAL_MODES)[number];
  /** Empty for the server's default. */
  quality: string;
}

const KEY = 'television';

function stored(): Choices {
  let kept: Partial<Record<keyof Choices, unknown>> = {};
  try {
    kept = { ...(JSON.parse(localStorage.getItem(KEY) ?? '{}') as object) };
  } catch {
    // Storage is barred or damaged, and the defaults serve.
  }
  const { volume, hasCaptions, audio, dual, quality } = kept;
  return {
    isMuted: true,
    volume: typeof volume === 'number' && volume >= 0 && volume <= 100 ? volume : 100,
    hasCaptions: hasCaptions !== false,
    audio: audio === 1 ? 1 : 0,
    dual: DUAL_MODES.find((mode) => mode === dual) ?? 'main',
    quality: typeof quality === 'string' ? quality : '',
  };
}

export function useChoices(): [Choices, (change: Partial<Choices>) => void] {
  const [choices, setChoices] = useState(stored);
  const choose = (change: Partial<Choices>): void =>
    setChoices((last) => {
      const next = { ...last, ...change };
      try {
        localStorage.setItem(KEY, JSON.stringify(next));
      } catch {
        // The choice then holds until the page is closed.
      }
      return next;
    });
  return [choices, choose];
}
