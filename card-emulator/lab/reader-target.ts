import { sameBytes } from '../../src/base/bytes.js';
import { Channel } from '../../src/card/channel.js';
import { decodeReply, encodeRequest } from '../../src/card/codec.js';
import type { Target } from '../../src/conformance/lab.js';
import { CardError, type CardLink, type CardReader } from '../../src/readers/reader.js';
import { reissueCommand } from '../card/reissue.js';
import { SYSTEM_KEY } from '../suite/keys.js';
import { issueFor } from './in-process-target.js';

interface Connection {
  channel: Channel;
  acas: boolean;
  isTestCard: boolean;
}

/** A card that fails INT is still tested: the scripts will say how it fails. */
async function identify(link: CardLink): Promise<Connection> {
  const channel = new Channel(link, {});
  for (const acas of [false, true]) {
    try {
      const command = encodeRequest('INT', {}, acas);
      const { fields } = decodeReply('INT', await channel.transmit(command, true));
      if (!fields) continue;
      link.resumeWith?.(command);
      return { channel, acas, isTestCard: sameBytes(fields.systemKey, SYSTEM_KEY) };
    } catch (error) {
      if (!(error instanceof CardError)) throw error;
    }
  }
  return { channel, acas: false, isTestCard: false };
}

/** A card in a reader, which may be the user's own. It is connected again only after its link has failed. */
export async function readerTarget(reader: CardReader, mayChange: boolean): Promise<Target> {
  let connection = await identify(await reader.connect());
  const { link: firstLink } = connection.channel;
  let hasReissued = false;
  const reissue = async (need: Parameters<typeof issueFor>[0]): Promise<boolean> => {
    const answer = await connection.channel
      .transmit(reissueCommand(issueFor(need)), true)
      .catch(() => undefined);
    if (answer?.toString('hex') !== '9000') return false;
    connection.acas = need === 'acas';
    return (hasReissued = true);
  };
  return {
    name: `"${firstLink.readerName}"`,
    mayChange,
    hasControls: false,
    hasBlocks: firstLink.exchangeBlock !== undefined,
    async seat(need) {
      if (connection.channel.hasFailed) {
        await connection.channel.close();
        const link = await reader
          .connect()
          .catch((error: unknown) => (error instanceof CardError ? error : Promise.reject(error as Error)));
        if (link instanceof CardError) return `the card has gone: ${link.message}`;
        connection = await identify(link);
      }
      if (need !== 'any' && !connection.isTestCard) return 'it needs a test card';
      if (need !== 'any' && !(await reissue(need)))
        return 'it needs a test card issued afresh; serve one without a card file';
      // What an earlier script did to a test card must not decide this one.
      if (need === 'any' && hasReissued) await reissue('test');
      const { channel, acas } = connection;
      return {
        link: { ...channel.link, transmit: (apdu) => channel.transmit(Buffer.from(apdu)) },
        acas,
        // A script's commands belong together.
        release: await channel.hold(),
      };
    },
    async close() {
      if (hasReissued) await reissue('test');
      await connection.channel.close();
    },
  };
}
