/** The bar under the video, and its keys. */
import type { JSX } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import type { Page } from '../page.js';
import type { Choices } from './choices.js';
import { Icon, type IconName } from './icon.js';
import type { Menu } from './menus.js';
import { SeekBar } from './seek-bar.js';
import { wordsOf, type PlayerWord } from './words.js';

interface Props {
  page: Page;
  choices: Choices;
  choose: (change: Partial<Choices>) => void;
  menus: Menu[];
  isFullScreen: boolean;
  toggleFullScreen: () => void;
}

const VOLUME_STEP = 10;
const SEEK_SECONDS = 10;

/** Whether the key is the page's, and not a field's, a dialog's, a focused control's or the browser's. */
function isShortcut(event: KeyboardEvent): boolean {
  const { key, target } = event;
  if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing || event.defaultPrevented)
    return false;
  if (!(target instanceof Element) || document.querySelector('dialog[open]')) return false;
  if (target.closest('input, textarea, select, [contenteditable]') && !target.closest('.tv-controls'))
    return false;
  // Elsewhere these scroll the page and work its controls.
  if (key === ' ') return target.matches('.tv');
  if (key.startsWith('Arrow')) return target.matches('.tv, .tv button');
  return true;
}

function useKeys(actions: Record<string, (() => void) | undefined>): void {
  useLayoutEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      // A browser that fills in a form sends events with no key.
      const action = event.key ? actions[event.key.toUpperCase()] : undefined;
      if (!action || !isShortcut(event)) return;
      event.preventDefault();
      if (!event.repeat || /^(Arrow(Up|Down)|[-+=])$/.test(event.key)) action();
    };
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  });
}

export function Controls({
  page,
  choices,
  choose,
  menus,
  isFullScreen,
  toggleFullScreen,
}: Props): JSX.Element {
  const say = wordsOf(page);
  const { playback } = page.data;
  const { volume, hasCaptions } = choices;
  const isSilent = choices.isMuted || volume === 0;
  const setVolume = (level: number): void =>
    choose({ volume: Math.min(100, Math.max(0, level)), isMuted: false });
  const louder = (): void => setVolume(volume + VOLUME_STEP);
  const softer = (): void => choose({ volume: Math.max(0, volume - VOLUME_STEP) });
  const toggleMute = (): void => choose({ isMuted: !isSilent, volume: volume || 50 });
  const toggleCaptions = (): void => choose({ hasCaptions: !hasCaptions });
  const togglePause = (): void => void page.act('pause', { isPaused: !playback?.isPaused });
  const pick = ({ name, options }: Menu, index: number): void =>
    choose({ [name]: options[index % options.length]?.value });
  const pickNext = (menu: Menu): void =>
    pick(menu, menu.options.findIndex(({ value }) => value === menu.value) + 1);
  const seekTo = (seconds: number): void =>
    void page.act('seek', { seconds: Math.min(playback?.length ?? 0, Math.max(0, seconds)) });
  useKeys({
    M: toggleMute,
    C: toggleCaptions,
    F: toggleFullScreen,
    '+': louder,
    '=': louder,
    ARROWUP: louder,
    '-': softer,
    ARROWDOWN: softer,
    ...Object.fromEntries(menus.map((menu) => [menu.key, () => pickNext(menu)])),
    ...(playback && {
      K: togglePause,
      ' ': togglePause,
      ARROWLEFT: () => seekTo(playback.seconds - SEEK_SECONDS),
      ARROWRIGHT: () => seekTo(playback.seconds + SEEK_SECONDS),
    }),
  });

  const button = (
    word: PlayerWord,
    icon: IconName,
    key: string,
    run: () => void,
    isOn?: boolean,
  ): JSX.Element => (
    <button
      class="tv-button"
      aria-label={say(word)}
      aria-keyshortcuts={key}
      aria-pressed={isOn}
      title={`${say(word)} (${key})`}
      onClick={run}
    >
      <Icon name={icon} />
    </button>
  );
  const pauseWord = playback?.isPaused ? 'play' : 'pause';
  return (
    <div class="tv-controls">
      {playback && <SeekBar page={page} playback={playback} />}
      {playback && button(pauseWord, pauseWord, 'K', togglePause)}
      {button(isSilent ? 'unmute' : 'mute', isSilent ? 'muted' : 'sound', 'M', toggleMute)}
      <input
        class="tv-volume"
        type="range"
        aria-label={say('volume')}
        title={`${say('volume')} (+ −)`}
        step={5}
        value={isSilent ? 0 : volume}
        onInput={(event) => setVolume(event.currentTarget.valueAsNumber)}
      />
      <span class="tv-space">
        {!page.data.isRecording && !page.data.hasEnded && <span class="tv-live">{page.t('live')}</span>}
      </span>
      <div class="tv-menus">
        {menus.map((menu) => (
          <select
            key={menu.name}
            aria-label={say(menu.name)}
            aria-keyshortcuts={menu.key}
            title={`${say(menu.name)} (${menu.key})`}
            value={menu.value}
            onChange={(event) => pick(menu, event.currentTarget.selectedIndex)}
          >
            {menu.options.map(({ value, label }) => (
              <option key={value} value={value}>
                {label}
              </option>
            ))}
          </select>
        ))}
      </div>
      {button('captions', 'captions', 'C', toggleCaptions, hasCaptions)}
      {document.fullscreenEnabled &&
        button(
          isFullScreen ? 'leaveFullScreen' : 'fullScreen',
          isFullScreen ? 'shrink' : 'enlarge',
          'F',
          toggleFullScreen,
        )}
    </div>
  );
}
