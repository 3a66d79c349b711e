import { createRmpFile, peekAtRmpFile, type RmpIdentity } from '../../../../card-emulator/rmp-receiver.js';
import { parseHex } from '../../../util/bytes.js';
import { UsageError } from '../../../util/errors.js';
import { STANDARD_STREAM } from '../../../io/paths.js';
import { DEVICE_ID_SIZE } from '../../../rmp/layouts.js';
import type { RmpStatus } from '../../../rmp/receiver.js';
import { pidName } from '../../summary.js';
import { print, printJson, say } from '../../terminal.js';
import { message } from '../../../messages/message.js';

function stationLine(station: RmpStatus['stations'][number]): string {
  const keys = (ids: number[]): string => ids.join(' and ') || 'none';
  const state = station.revoked
    ? `revoked${station.notice === '' ? '' : `: ${station.notice}`}`
    : `work keys F0 ${keys(station.f0WorkKeyIds)}, F1 ${keys(station.f1WorkKeyIds)}`;
  return `Stream ${pidName(station.transportStreamId)}, group ${station.group}, update ${station.updateNumber}, IDs ${station.deviceIds.join(' ')}: ${state}`;
}

export async function rmpNew(path: string, identity: RmpIdentity): Promise<void> {
  if (path === STANDARD_STREAM) throw new UsageError(message('receiverFileNotNamed'));
  if (identity.individualId !== undefined && parseHex(identity.individualId)?.length !== DEVICE_ID_SIZE)
    throw new UsageError(message('invalidIndividualId', { typed: identity.individualId }));
  await createRmpFile(path, identity);
  const { messageId } = (await peekAtRmpFile(path)).status();
  say(
    `Made an RMP test receiver with individual ID ${messageId}. Use it with: dird descramble --rmp-file ${path}`,
  );
}

/** STD-B25 Part 3, 2.2.1 */
export async function rmpInfo(path: string, flags: { json?: boolean }): Promise<void> {
  const status = (await peekAtRmpFile(path)).status();
  if (flags.json) printJson(status);
  else
    print(
      `Model ID:      ${status.modelId}`,
      `Maker ID:      ${status.makerId}`,
      `${status.isDesignated ? 'Designated' : 'Individual'} ID: ${status.messageId}`,
      ...status.stations.map(stationLine),
      ...status.messages.map(({ group, presetNumber, text, expires }) =>
        `Message of group ${group}, through ${expires}: preset ${presetNumber} ${text}`.trim(),
      ),
    );
}
