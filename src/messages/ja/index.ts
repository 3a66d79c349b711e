/** A bundle of its own, which only a Japanese locale loads. */
import type { Catalogue } from '../message.js';
import { BATCHES } from './batches.js';
import { CARDS } from './cards.js';
import { CENTRE } from './centre.js';
import { COMMANDS } from './commands.js';
import { COMMON } from './common.js';
import { CONFIG } from './config.js';
import { CONFORMANCE } from './conformance.js';
import { EEW } from './eew.js';
import { EMULATOR } from './emulator.js';
import { FILES } from './files.js';
import { HEADEND } from './headend.js';
import { KEYS } from './keys.js';
import { MMT_HEADEND } from './mmt-headend.js';
import { PLAYBACK } from './playback.js';
import { READERS } from './readers.js';
import { REPORTS } from './reports.js';
import { SATELLITE } from './satellite.js';
import { SELECTION } from './selection.js';
import { STREAMS } from './streams.js';
import { TRANSCODING } from './transcoding.js';
import { RECEIVER_SCRIPTS } from './receiver-scripts.js';
import { VIEWER } from './viewer.js';

export { HELP as JAPANESE_HELP } from './help.js';

export const JAPANESE: Catalogue = {
  ...BATCHES,
  ...CARDS,
  ...CENTRE,
  ...COMMANDS,
  ...COMMON,
  ...CONFIG,
  ...CONFORMANCE,
  ...EEW,
  ...EMULATOR,
  ...FILES,
  ...HEADEND,
  ...KEYS,
  ...MMT_HEADEND,
  ...PLAYBACK,
  ...READERS,
  ...REPORTS,
  ...SATELLITE,
  ...SELECTION,
  ...STREAMS,
  ...TRANSCODING,
  ...RECEIVER_SCRIPTS,
  ...VIEWER,
};
