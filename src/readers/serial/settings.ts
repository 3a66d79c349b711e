import { message } from '../../messages/message.js';
import { UsageError } from '../../util/errors.js';

/** The crystal of most Phoenix and Smartmouse readers. */
export const DEFAULT_CLOCK_HZ = 3_579_545;

/**
 * Stands in for the reset line where there is none, as on a pseudo-terminal. NAD FF makes it no block, so a real
 * card takes it for noise; the emulator answers with its ATR.
 */
export const RESET_SIGNAL = Buffer.of(0xff, 0xff, 0xff, 0xff);

/** How a serial reader is wired. */
export interface SerialSettings {
  /** The line that resets the card, in either polarity. The default is RTS. With 'none', insert the card by hand. */
  reset?: 'rts' | 'dtr' | 'none';
  /** Whether every byte sent comes back. By default the first block that comes back shows it. */
  echo?: boolean;
  /** The card's clock. The default is 3,579,545 Hz. */
  clockHz?: number;
}

/** Reads PATH?reset=rts|dtr|none&echo=on|off&clock=HZ. */
export function parseSerialTarget(target: string): SerialSettings & { path: string } {
  const [path, query = ''] = target.split('?');
  if (path === '') throw new UsageError(message('serialPortUnnamed'));
  const settings: SerialSettings = {};
  for (const [name, value] of new URLSearchParams(query.toLowerCase())) {
    if (name === 'reset' && (value === 'rts' || value === 'dtr' || value === 'none')) settings.reset = value;
    else if (name === 'echo' && (value === 'on' || value === 'off')) settings.echo = value === 'on';
    else if (name === 'clock' && Number(value) >= 1e6 && Number(value) <= 1e8)
      settings.clockHz = Number(value);
    else {
      throw new UsageError(message('serialSettingUnknown', { name, value }));
    }
  }
  return { path, ...settings };
}
