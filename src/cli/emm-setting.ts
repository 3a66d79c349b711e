import { UsageError } from '../util/errors.js';
import { message } from '../messages/message.js';

/** DIRD_EMM, for a server that gives its decoder no arguments. YAML and Compose files also spell 1 as true or yes. */
export function isEmmSetInEnvironment(): boolean {
  const typed = process.env.DIRD_EMM?.trim() ?? '';
  if (/^(1|true|yes|on)$/i.test(typed)) return true;
  if (/^(0|false|no|off|)$/i.test(typed)) return false;
  throw new UsageError(message('invalidEmmSetting', { typed }));
}
