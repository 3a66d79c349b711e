import type { Arena } from '../../descrambler/arena.js';
import { FIRST_BLOCK_SIZE } from '../../descrambler/first-block.js';
import type { KeySource } from '../../keys/key-source.js';
import { Probe, startsAggregate, startsMfu } from '../../keys/probe.js';
import type { Run } from '../../keys/run.js';
import { MpuFlags, PayloadType, Scrambling, TlvType } from '../../mmt/constants.js';
import type { TlvPacket } from '../../mmt/packet.js';
import type { Batch } from '../batch.js';
import type { Span } from '../intake.js';
import type { PacketCounters } from '../report.js';
import { Scanner, type ScannerOptions } from '../scanner.js';
import { TlvSignalling } from './signalling.js';

/** The bytes between two probes of a stream. Nearly every packet could be one, but a probe costs as much as opening twenty. */
const PROBE_SPACING = 128 << 10;

/** The run that a stream's scrambled packets are joining. */
interface OpenRun {
  run: Run;
  batch?: Batch;
  /** The run's index in that batch. */
  index: number;
  nextProbe: number;
}

/** Scans MMT/TLV. What is a PID on TS is one of the demux's stream numbers here. */
export class TlvScanner extends Scanner {
  readonly signalling: TlvSignalling;
  private readonly packet: TlvPacket;
  private readonly openRuns = new Map<number, OpenRun>();
  private packets = 0;

  constructor(arena: Arena, keys: KeySource, counters: PacketCounters, options: ScannerOptions) {
    super(arena, counters, options);
    this.signalling = new TlvSignalling(keys, this.router, counters, options, (stream, position) =>
      this.feedDiscontinuity(stream, position),
    );
    this.packet = this.signalling.demux.packet;
  }

  protected scanPackets(span: Span, end: number, batch: Batch): number {
    const { packet, signalling, arena } = this;
    let at = span.start;
    for (; at < end && !signalling.needsIdentity; at = packet.end) {
      const position = (batch.lastPosition = span.origin + at);
      if (position >= this.nextExpiry) this.expireHeld(position);
      const stream = signalling.demux.read(arena.bytes, at);
      if (stream === undefined) this.counters.otherPackets++;
      else this.feedMmtp(at, stream, position, batch);
      if (!this.options.stripNull || arena.bytes[at + 1] !== TlvType.null) batch.keep(at, packet.end);
    }
    return at;
  }

  protected leaveRun(stream: number): void {
    this.openRuns.delete(stream);
  }

  private feedMmtp(at: number, stream: number, position: number, batch: Batch): void {
    const { packet, signalling } = this;
    this.counters.countPacket(packet.packetId);
    this.packets++;
    signalling.position = position;
    signalling.demux.feedMmtp(this.arena.bytes, at, packet, stream, position);
    if (packet.isScrambled) this.feedScrambled(at, stream, position, batch);
  }

  private feedDiscontinuity(stream: number, position: number): void {
    this.feedJumps(stream, position, this.packets);
    const open = this.openRuns.get(stream);
    if (open) open.nextProbe = position;
  }

  private feedScrambled(at: number, stream: number, position: number, batch: Batch): void {
    const { packet, router } = this;
    const odd = (this.arena.bytes[packet.flagsAt] & Scrambling.odd) !== 0;
    const mode = packet.cipherId < 0 ? undefined : packet.cipherId;
    let open = this.openRuns.get(stream);
    if (open?.run.odd !== odd || open.run.scheme.mode !== mode) {
      if (open) router.endRuns(position);
      if (this.counters.packets[packet.packetId] === 1) router.feedNewPid(stream, position);
      open = {
        run: router.runOf(stream, odd, position, { container: 'tlv', mode }),
        index: 0,
        nextProbe: 0,
      };
      this.openRuns.set(stream, open);
    }
    if (open.batch !== batch) Object.assign(open, { batch, index: batch.runs.push(open.run) - 1 });
    batch.addJob(at, open.index);
    if (position >= open.nextProbe) this.probe(open, position);
  }

  private probe(open: OpenRun, position: number): void {
    const { packet } = this;
    const { bytes } = this.arena;
    const flags = bytes[packet.payloadAt + 2];
    const isTimedMfu =
      packet.payloadType === PayloadType.mpu && (flags & MpuFlags.kind) === MpuFlags.timedMfu;
    if (
      !isTimedMfu ||
      packet.cipherStart + FIRST_BLOCK_SIZE > packet.cipherEnd ||
      !this.router.wantsProbe(open.run)
    )
      return;
    const test = flags & MpuFlags.aggregate ? startsAggregate : startsMfu;
    open.run.addProbe(
      new Probe(position, this.arena.view, packet.cipherStart, test, packet.firstCounter(bytes)),
    );
    open.nextProbe = position + PROBE_SPACING;
  }
}
