import type { JSX } from 'preact';

const SPEAKER = 'M3 9.5v5h4l5 4v-13l-5 4z';
const PATHS = {
  play: 'M7 4.5v15l12-7.5z',
  pause: 'M8 5v14M16 5v14',
  sound: `${SPEAKER}M15.5 9a4 4 0 0 1 0 6M18.5 6a8 8 0 0 1 0 12`,
  muted: `${SPEAKER}M16 9.5l5 5M21 9.5l-5 5`,
  captions: 'M3 5h18v14H3zM7 12h2M12 12h5M7 15.5h6M16 15.5h1',
  enlarge: 'M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5',
  shrink: 'M4 9h5V4M15 4v5h5M20 15h-5v5M9 20v-5H4',
  lock: 'M5 11h14v9H5zM8 11V8a4 4 0 0 1 8 0v3M12 15v1.5',
  card: 'M2.5 5.5h19v13h-19zM6 10h4v4H6z',
  barred: 'M12 3a9 9 0 1 0 0 18a9 9 0 0 0 0-18M5.7 5.7l12.6 12.6',
  ticket: 'M3 6h18v4a2 2 0 0 0 0 4v4H3v-4a2 2 0 0 0 0-4zM15 9v1M15 14v1',
  warning: 'M12 4l10 16H2zM12 10v4.5M12 17.3v.2',
  screen: 'M3 5h18v12H3zM8 20.5h8',
  busy: 'M12 3a9 9 0 1 0 9 9',
};
export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): JSX.Element {
  return (
    <svg class={`tv-icon tv-icon-${name}`} viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
