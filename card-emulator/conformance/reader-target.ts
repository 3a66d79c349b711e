import { sameBytes } from '../../src/util/bytes.js';
import { Channel, asCardError } from '../../src/card/channel.js';
import { decodeReply, encodeRequest } from '../../src/card/codec.js';
import type { CardNeed, Target } from '../../src/conformance/lab.js';
import { AtrError } from '../../src/readers/atr-error.js';
import { CardError, type CardLink, type CardReader } from '../../src/readers/reader.js';
import { reissueCommand } from '../card/reissue.js';
import { SYSTEM_KEY } from '../crypto/keys.js';
import { issueFor } from './in-process-target.js';

const NEEDS_TEST_CARD = 'it needs our test card, and this is another card';

interface Connection {
  channel: Channel;
  acas: boolean;
  hasTestKey: boolean;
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
      return { channel, acas, hasTestKey: sameBytes(fields.systemKey, SYSTEM_KEY) };
    } catch (error) {
      if (!(error instanceof CardError)) throw error;
    }
  }
  return { channel, acas: false, hasTestKey: false };
}

/** The first script that needs the card fails with `error`. Trying again for each of the rest could take an hour. */
function failOnce(error: CardError): () => Promise<string> {
  let hasFailed = false;
  return () => {
    if (hasFailed)
      return Promise.resolve(
        error instanceof AtrError ? "the card's ATR cannot be used" : 'the card has gone',
      );
    hasFailed = true;
    return Promise.reject(error);
  };
}

/** A card in a reader, which may be the user's own. It is connected again only after its link has failed. */
export async function readerTarget(reader: CardReader, mayChange: boolean): Promise<Target> {
  try {
    return targetOver(await identify(await reader.connect()), reader, mayChange);
  } catch (error) {
    // There is a card, and its ATR is the first thing to judge.
    if (!(error instanceof AtrError)) throw error;
    const lacks = failOnce(error);
    return {
      name: 'the card',
      mayChange,
      hasControls: false,
      hasBlocks: false,
      lacks,
      open: lacks,
      close: () => Promise.resolve(),
    };
  }
}

function targetOver(first: Connection, reader: CardReader, mayChange: boolean): Target {
  let connection = first;
  let gone: (() => Promise<string>) | undefined;
  let hasReissued = false;
  const reissue = async (need: Exclude<CardNeed, 'any'>): Promise<boolean> => {
    const answer = await connection.channel
      .transmit(reissueCommand(issueFor(need)), true)
      .catch(() => undefined);
    if (answer?.toString('hex') !== '9000') return false;
    connection.acas = need === 'acas';
    return (hasReissued = true);
  };
  const reconnect = async (): Promise<void> => {
    if (gone || !connection.channel.hasFailed) return;
    await connection.channel.close();
    try {
      connection = await identify(await reader.connect());
    } catch (error) {
      gone = failOnce(asCardError(error));
    }
  };
  return {
    name: `"${first.channel.link.readerName}"`,
    mayChange,
    hasControls: false,
    hasBlocks: first.channel.link.exchangeBlock !== undefined,
    lacks(need) {
      // With the test key it may still be a maker's card, and only a command that changes it could tell.
      return Promise.resolve(need === 'any' || connection.hasTestKey ? undefined : NEEDS_TEST_CARD);
    },
    async open(need) {
      await reconnect();
      if (gone) return gone();
      if (need !== 'any' && !connection.hasTestKey) return NEEDS_TEST_CARD;
      if (need !== 'any' && !(await reissue(need)))
        return 'it needs our test card, served without a card file';
      // What an earlier script did to a test card must not decide this one.
      if (need === 'any' && hasReissued) await reissue('test');
      const { channel, acas } = connection;
      return {
        link: {
          ...channel.link,
          // A reset changes it.
          get atr() {
            return channel.link.atr;
          },
          transmit: (apdu) => channel.transmit(Buffer.from(apdu)),
        },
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
