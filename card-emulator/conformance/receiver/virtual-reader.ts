/** The virtual reader of a run. The card is changed behind one connection, so that no script waits for pcscd's polling. */
import { setTimeout as sleep } from 'node:timers/promises';
import { uint16Bytes } from '../../../src/util/bytes.js';
import { message } from '../../../src/messages/message.js';
import { DirdError } from '../../../src/util/errors.js';
import { StatusWord } from '../../../src/card/codes.js';
import { TestCard } from '../../card/test-card.js';
import { serveVpcd, type VpcdHost } from '../../hosts/vpcd.js';
import type { ReceiverScript } from './script.js';
import { ScriptedCard } from './scripted-card.js';

const WAIT_MS = 10_000;
/** pcscd shows the card a moment after it has read the ATR. */
const POWERED_MS = 100;
/** If pcscd has missed that the card was out, it shows the card without powering it. It polls every 400 ms. */
const UNPOWERED_MS = 1000;

export interface VpcdEndpoint {
  address: string;
  listen: boolean;
}

export class VirtualReader {
  private host: VpcdHost | undefined;
  private card: ScriptedCard | undefined;
  private readyAt = Infinity;
  private backAt = 0;
  private commandsUnderWay = 0;
  private readonly unanswered: (() => void)[] = [];

  constructor(private readonly endpoint: VpcdEndpoint) {}

  /** Inserts a script's card, once the reader shows one. */
  async insertCard(
    settings: ReceiverScript['card'],
    onFlood: () => void,
    signal: AbortSignal,
  ): Promise<ScriptedCard> {
    const host = (this.host ??= await this.serve());
    while (this.commandsUnderWay > 0 && !signal.aborted) await sleep(10);
    const deadline = performance.now() + WAIT_MS;
    while (performance.now() < this.readyAt && !signal.aborted) {
      if (performance.now() > deadline)
        throw new DirdError(
          message('noVirtualReader', { address: this.endpoint.address, seconds: WAIT_MS / 1000 }),
        );
      await sleep(10);
    }
    const pull = (forMs: number): void => {
      if (this.card !== card) return;
      this.backAt = performance.now() + forMs;
      this.readyAt = Infinity;
      host.pull(forMs);
    };
    const card = new ScriptedCard(settings, { pull, onFlood });
    return (this.card = card);
  }

  /** Takes the script's card away, and frees a reader that still waits for its answer. */
  removeCard(): void {
    if (performance.now() < this.backAt) this.host?.pull(0);
    this.backAt = 0;
    this.card = undefined;
    for (const release of this.unanswered.splice(0)) release();
  }

  async close(): Promise<void> {
    await this.host?.close();
  }

  private serve(): Promise<VpcdHost> {
    const plug = {
      atr: TestCard.create().atr,
      answersBriefly: true,
      execute: (apdu: Uint8Array) => this.execute(Buffer.from(apdu)),
      reset: () => this.card?.reset(),
    };
    return serveVpcd(plug, this.endpoint.address, {
      listen: this.endpoint.listen,
      onChange: () => (this.readyAt = Infinity),
      onAtr: (isPowered) =>
        (this.readyAt = Math.min(this.readyAt, performance.now() + (isPowered ? POWERED_MS : UNPOWERED_MS))),
    });
  }

  private async execute(apdu: Buffer): Promise<Buffer> {
    const { card } = this;
    this.commandsUnderWay++;
    try {
      const response = await card?.execute(apdu);
      if (card && card === this.card && !response)
        await new Promise<void>((resolve) => this.unanswered.push(resolve));
      return response ?? uint16Bytes(StatusWord.memoryCorrupt);
    } finally {
      this.commandsUnderWay--;
    }
  }
}
