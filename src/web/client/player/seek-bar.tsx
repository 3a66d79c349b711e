import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { PageData } from '../../page-data.js';
import type { Page } from '../page.js';
import { duration, wordsOf } from './words.js';

export function SeekBar({
  page,
  playback,
}: {
  page: Page;
  playback: NonNullable<PageData['playback']>;
}): JSX.Element {
  // The thumb stays where the user has it until the recording has got there.
  const [held, setHeld] = useState<number>();
  const seconds = held ?? playback.seconds;
  const seek = async (target: number): Promise<void> => {
    await page.act('seek', { seconds: target });
    setHeld((now) => (now === target ? undefined : now));
  };
  return (
    <div class="tv-seek">
      <span>{duration(seconds)}</span>
      <input
        type="range"
        aria-label={wordsOf(page)('position')}
        aria-valuetext={`${duration(seconds)} / ${duration(playback.length)}`}
        title={`${wordsOf(page)('position')} (← →)`}
        max={Math.floor(playback.length)}
        value={Math.floor(seconds)}
        onInput={(event) => setHeld(event.currentTarget.valueAsNumber)}
        onChange={(event) => void seek(event.currentTarget.valueAsNumber)}
      />
      <span>{duration(playback.length)}</span>
    </div>
  );
}
