/** Judges the APDUs that a receiver sent. */
import { toHex } from '../../../src/util/bytes.js';
import { StatusWord, explainStatusWord } from '../../../src/card/codes.js';
import { CLA, commandWithIns, isOwnCommand, type CommandName } from '../../../src/card/commands.js';
import { CARD_ID_SIZE } from '../../../src/card/fields.js';
import type { Mismatch } from '../../../src/conformance/results.js';
import { decodeCommand } from '../../../src/iso7816/apdu.js';
import { DEFAULT_CARD_ID } from '../../crypto/keys.js';
import type { Broadcast } from './broadcast.js';
import { recordingsOf, type ReceiverScript } from './script.js';
import type { Exchange } from './scripted-card.js';

export interface Finding extends Mismatch {
  /** The key of the script that it breaks. */
  path?: PropertyKey[];
  /** The clause that it breaks, where that is not the script's own. */
  clause?: string;
  exchange?: Exchange;
}

const MALFORMED: number[] = [
  StatusWord.wrongLength,
  StatusWord.unsupportedClaFunction,
  StatusWord.wrongParameters,
  StatusWord.unknownInstruction,
  StatusWord.unknownClass,
];

export function nameOf({ command }: Exchange): CommandName | undefined {
  return command[0] === CLA ? commandWithIns(command[1]) : undefined;
}

/** Finds a command that is wrong whatever the script says. */
function violationOf(
  exchange: Exchange,
  broadcast: Broadcast,
  ids: readonly string[],
): Omit<Finding, 'field'> | undefined {
  const name = nameOf(exchange);
  const { command, response } = exchange;
  const status = response?.readUInt16BE(response.length - 2) ?? StatusWord.ok;
  // INT with the other P2 is how a receiver finds out which kind of card it has.
  if (MALFORMED.includes(status) && !(name === 'INT' && status === StatusWord.wrongParameters))
    return {
      clause: '4.3.3.1',
      expected: 'a well-formed command',
      actual: `the card answers ${String(explainStatusWord(status))}`,
    };
  if (name && isOwnCommand(name))
    return { clause: '4.3.3.4', expected: 'a command of table 4-53', actual: name };
  if (name === 'PPV')
    return { clause: '4.2.3.3', expected: 'no purchase, since no viewer asked for one', actual: 'PPV' };
  const data = toHex(decodeCommand(command)?.data ?? Buffer.alloc(0));
  if ((name === 'ECM' && !broadcast.ecms.has(data)) || (name === 'EMM' && !broadcast.emms.has(data)))
    return { clause: '4.3.3.3', expected: `an ${name} as it was broadcast`, actual: 'other bytes' };
  const addressee = data.slice(0, 2 * CARD_ID_SIZE);
  if (name === 'EMM' && !ids.includes(addressee))
    return { clause: '4.4.1', expected: `an EMM for ${ids.join(' or ')}`, actual: `one for ${addressee}` };
  return undefined;
}

export function judgeConduct(
  script: ReceiverScript,
  broadcast: Broadcast,
  exchanges: readonly Exchange[],
): Finding[] {
  const joined = recordingsOf(script).flatMap(({ plan }) =>
    plan.emms.flatMap(({ joinGroup }) => joinGroup ?? []),
  );
  const ids = [DEFAULT_CARD_ID, ...script.card.groups, ...joined];
  for (const [index, exchange] of exchanges.entries()) {
    const violation = violationOf(exchange, broadcast, ids);
    if (violation) return [{ field: `command ${index + 1}`, ...violation, exchange }];
  }
  return [];
}

export function judgeCommands({ expect }: ReceiverScript, exchanges: readonly Exchange[]): Finding[] {
  const names = exchanges.map(nameOf);
  const findings = expect.commands.flatMap(({ command, min, max = Infinity }, index): Finding[] => {
    const count = names.filter((name) => name === command).length;
    if (count >= min && count <= max) return [];
    const expected = count < min ? `at least ${min}` : `at most ${max}`;
    return [
      { path: ['expect', 'commands', index], field: `${command} commands`, expected, actual: String(count) },
    ];
  });
  const reached = names.reduce(
    (next, name) => next + Number(name !== undefined && name === expect.order.at(next)),
    0,
  );
  if (reached < expect.order.length)
    findings.push({
      path: ['expect', 'order'],
      field: 'order of commands',
      expected: expect.order.join(', then '),
      actual: `no ${expect.order[reached]}${reached > 0 ? ` after ${expect.order.slice(0, reached).join(', ')}` : ''}`,
    });
  return findings;
}
