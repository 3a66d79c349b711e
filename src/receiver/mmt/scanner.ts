import type { Arena } from '../../descrambler/arena.js';
import { FIRST_BLOCK_SIZE } from '../../descrambler/first-block.js';
import type { KeySource } from '../../keys/key-source.js';
import { Probe, startsAggregate, startsMfu } from '../../keys/probe.js';
import type { Run } from '../../keys/run.js';
import { ContinuityMonitor } from '../../mmt/continuity.js';
import { MpuFlags, PayloadType, Scrambling, TlvType } from '../../mmt/constants.js';
import { TlvPacket } from '../../mmt/packet.js';
import type { Batch } from '../batch.js';
import type { Span } from '../intake.js';
import type { PacketCounters } from '../report.js';
import { Scanner, type ScannerOptions } from '../scanner.js';
import { TlvSignalling } from './signalling.js';

/** Nearly every packet could serve as a probe, which costs as much as opening twenty. */
const PROBE_SPACING = 128 << 10;

interface Place {
  run: Run;
  batch?: Batch;
  /** Of the run in that batch. */
  index: number;
  nextProbe: number;
}

/** What is a PID on TS is a stream number of `MmtpStreams` here. */
export class TlvScanner extends Scanner {
  readonly continuity = new ContinuityMonitor();
  readonly signalling: TlvSignalling;
  private readonly packet = new TlvPacket();
  private readonly places = new Map<number, Place>();
  private packets = 0;

  constructor(arena: Arena, keys: KeySource, tally: PacketCounters, options: ScannerOptions) {
    super(arena, tally, options);
    this.signalling = new TlvSignalling(keys, this.router, tally, options);
  }

  protected scanPackets(span: Span, end: number, batch: Batch): number {
    const { packet, signalling, arena } = this;
    let at = span.start;
    for (; at < end && !signalling.needsIdentity; at = packet.end) {
      const position = (batch.lastPosition = span.origin + at);
      if (position >= this.nextExpiry) this.expireHeld(position);
      if (packet.read(arena.bytes, at)) this.feedMmtp(at, position, batch);
      else this.tally.otherPackets++;
      if (!this.options.stripNull || arena.bytes[at + 1] !== TlvType.null) batch.keep(at, packet.end);
    }
    return at;
  }

  protected leaveRun(stream: number): void {
    this.places.delete(stream);
  }

  private feedMmtp(at: number, position: number, batch: Batch): void {
    const { packet, signalling } = this;
    const { bytes } = this.arena;
    const stream = signalling.streams.streamOf(bytes, packet);
    this.tally.countPacket(packet.packetId);
    this.packets++;
    if (!this.continuity.follows(bytes, packet, stream, position)) {
      signalling.streams.dropUnfinished(stream);
      this.feedJumps(stream, position, this.packets);
      const place = this.places.get(stream);
      if (place) place.nextProbe = position;
    }
    if (packet.isScrambled) this.feedScrambled(at, stream, position, batch);
    else if (packet.payloadType === PayloadType.messages)
      signalling.push(stream, bytes.subarray(packet.payloadAt, packet.end), position);
  }

  private feedScrambled(at: number, stream: number, position: number, batch: Batch): void {
    const { packet, router } = this;
    const odd = (this.arena.bytes[packet.flagsAt] & Scrambling.odd) !== 0;
    const mode = packet.cipherId < 0 ? undefined : packet.cipherId;
    let place = this.places.get(stream);
    if (place?.run.odd !== odd || place.run.scheme.mode !== mode) {
      if (place) router.endRuns(position);
      if (this.tally.packets[packet.packetId] === 1) router.feedNewPid(stream, position);
      place = {
        run: router.runOf(stream, odd, position, { container: 'tlv', mode }),
        index: 0,
        nextProbe: 0,
      };
      this.places.set(stream, place);
    }
    if (place.batch !== batch) Object.assign(place, { batch, index: batch.runs.push(place.run) - 1 });
    batch.addJob(at, place.index);
    if (position >= place.nextProbe) this.probe(place, position);
  }

  private probe(place: Place, position: number): void {
    const { packet } = this;
    const { bytes } = this.arena;
    const flags = bytes[packet.payloadAt + 2];
    const isTimedMfu =
      packet.payloadType === PayloadType.mpu && (flags & MpuFlags.kind) === MpuFlags.timedMfu;
    if (
      !isTimedMfu ||
      packet.cipherStart + FIRST_BLOCK_SIZE > packet.cipherEnd ||
      !this.router.wantsProbe(place.run)
    )
      return;
    const test = flags & MpuFlags.aggregate ? startsAggregate : startsMfu;
    place.run.addProbe(
      new Probe(position, this.arena.view, packet.cipherStart, test, packet.firstCounter(bytes)),
    );
    place.nextProbe = position + PROBE_SPACING;
  }
}
