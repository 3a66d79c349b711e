/** The fields that an answer can have, so that a mistyped one is found before the script runs. */
import { tryRead } from '../util/cursor.js';
import { looseName } from '../util/suggest.js';
import { specOf, type CommandName } from '../card/commands.js';
import { parseAtr } from '../iso7816/atr.js';
import { flatten } from './values.js';

/** Any field can be read from these bytes, and a list then has one item. */
const SAMPLE = Buffer.concat([Buffer.alloc(300, 1), Buffer.of(0)]);
/** An ATR with one historical byte, so that it has every field. */
const SAMPLE_ATR = Buffer.from('3BF11200FF9181B17C451F030098', 'hex');

export const ATR_PATHS = [...flatten(parseAtr(SAMPLE_ATR)).keys()];
export const BLOCK_PATHS = [
  'kind',
  'sequence',
  'more',
  'data',
  'data.length',
  'error',
  'type',
  'isResponse',
  'value',
];

export function responsePaths(name: CommandName): string[] {
  return Object.entries(specOf(name).response).flatMap(([key, field]) => [
    ...flatten(
      tryRead(SAMPLE, (cursor) => field.read(cursor)),
      key,
    ).keys(),
  ]);
}

/** Whether a typed path names a field. `*` stands for every item of a list. */
export function pathNames(typed: string, field: string): boolean {
  const [wanted, parts] = [typed, field].map((path) => path.split('.').map(looseName));
  return (
    parts.length === wanted.length &&
    parts.every((part, index) => part === wanted[index] || (wanted[index] === '*' && part !== 'length'))
  );
}
