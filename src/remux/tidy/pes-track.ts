import {
  HAS_PAYLOAD,
  PACKET_SIZE,
  PAYLOAD_UNIT_START,
  SCRAMBLED,
  TRANSPORT_ERROR,
} from '../../mpegts/constants.js';
import { wrapped } from '../../mpegts/clock.js';
import { Packetizer } from '../../mpegts/mux.js';
import { payloadOf } from '../../mpegts/packet.js';
import { pesSize } from '../../mpegts/pes.js';
import { Track } from './track.js';

/** A PES is passed on after so many packets. One that gives its length never has as many. */
const PACKET_LIMIT = 512;

/** Passes only whole PES packets, so that something else can follow any of them. Scrambled packets pass as they come. */
export class PesTrack extends Track {
  /** Whether the source has sent a packet since a subclass last cleared this. */
  protected hasHadPacket = false;
  private readonly packetizer = new Packetizer();
  private packets: Buffer[] = [];
  /** Bytes that the PES still lacks. Undefined if it does not give its length. */
  private missingBytes: number | undefined;
  private lastPayload: Buffer | undefined;

  override interrupt(): void {
    if (this.missingBytes === undefined) this.finishPes();
    this.dropPes();
  }

  protected take(bytes: Buffer, at: number, step: number): void {
    this.hasHadPacket = true;
    if (!(bytes[at + 3] & HAS_PAYLOAD)) return;
    const payload = payloadOf(bytes, at);
    if (step === 0 && this.lastPayload?.equals(payload)) return;
    this.lastPayload = payload;
    if (bytes[at + 1] & TRANSPORT_ERROR) return this.dropPes();
    if (step !== 1) this.dropPes();
    if (bytes[at + 1] & PAYLOAD_UNIT_START) {
      this.finishPes();
      this.isAwaitingStart = false;
      this.missingBytes = pesSize(payload);
    }
    if (this.isAwaitingStart) return;
    this.packets.push(bytes.subarray(at, at + PACKET_SIZE));
    if (this.missingBytes !== undefined) this.missingBytes -= payload.length;
    if (bytes[at + 3] & SCRAMBLED) this.passUnparsed(this.packets.splice(0));
    else if ((this.missingBytes ?? 1) <= 0 || this.packets.length === PACKET_LIMIT) this.finishPes();
  }

  protected passPes(packets: Buffer[]): void {
    this.sendAll(packets);
  }

  protected passUnparsed(packets: Buffer[]): void {
    this.sendAll(packets);
  }

  protected sendAll(packets: Buffer[]): void {
    for (const packet of packets) this.send(packet, 0, 1);
  }

  protected sendPes(streamId: number, time: number, data: Buffer): void {
    this.sendAll(
      this.packetizer.packetizePes({ pid: this.pid, streamId, pts: wrapped(Math.round(time)), data }),
    );
  }

  protected dropPes(): void {
    this.packets = [];
    this.isAwaitingStart = true;
  }

  private finishPes(): void {
    if (this.packets.length > 0) this.passPes(this.packets.splice(0));
  }
}
