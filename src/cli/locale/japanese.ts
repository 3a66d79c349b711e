/** A bundle of its own, which only a Japanese locale loads. translator.ts explains the placeholders. */
import { CARDS } from './ja/cards.js';
import { COMMANDER } from './ja/commander.js';
import { FILES } from './ja/files.js';
import { HELP } from './ja/help.js';
import { INPUTS } from './ja/inputs.js';
import { JOINTS } from './ja/joints.js';
import { NOUNS } from './ja/nouns.js';
import { READERS } from './ja/readers.js';
import { RECORDINGS } from './ja/recordings.js';
import { REPORTS } from './ja/reports.js';
import { MMT_TABLES } from './ja/mmt-tables.js';
import { MMT_WATCH } from './ja/mmt-watch.js';
import { PCAP } from './ja/pcap.js';
import { REMUX } from './ja/remux.js';
import { SATELLITE } from './ja/satellite.js';
import { Translator } from './translator.js';

export { JAPANESE, JAPANESE_HELP } from '../../messages/ja/index.js';

/** A count stands alone, or heads a list of counts. */
const counts = Object.entries(NOUNS).flatMap(([noun, translation]): [string, string][] =>
  [noun, `${noun}s`].flatMap((form) => [
    [`{} ${form}`, translation],
    [`{} ${form}, {}`, `${translation}、{!2}`],
  ]),
);

export const japanese = new Translator({
  ...Object.fromEntries(counts),
  ...CARDS,
  ...COMMANDER,
  ...FILES,
  ...HELP,
  ...INPUTS,
  ...READERS,
  ...RECORDINGS,
  ...REPORTS,
  ...MMT_TABLES,
  ...MMT_WATCH,
  ...PCAP,
  ...REMUX,
  ...SATELLITE,
  ...JOINTS,
});
