import { hexNumber } from '../../util/bytes.js';
import { DirdError } from '../../util/errors.js';
import type { PacketFormat } from '../../mpegts/framing.js';
import { StreamClock } from '../../mpegts/clock.js';
import { NULL_PID, PID_COUNT, TRANSPORT_ERROR } from '../../mpegts/constants.js';
import { pidOf } from '../../mpegts/packet.js';
import { SnduBufferPool } from '../../mmt/ip/ule/assembler.js';
import { message } from '../../messages/message.js';
import { CaptureClock } from './clock.js';
import type { PcapFile } from './file.js';
import { noDrops, type PcapDrops, type UleStream } from './report.js';
import { noneOfService, type SourceReport, type IpSource } from './source.js';
import { UleChannel } from './ule-channel.js';
import { UleTables } from './ule-tables.js';
import { PendingQueue, type PacketSink } from './pending-queue.js';

/** A TOT comes at least every 30 seconds. */
const TOT_WAIT_SECONDS = 31;

/** The IP packets of a TS. Every PID is tried, so that neither a missing table nor a late one loses a packet. */
export class UleSource implements IpSource, PacketSink {
  private readonly channels = new Array<UleChannel | undefined>(PID_COUNT).fill(undefined);
  private readonly pool = new SnduBufferPool();
  private readonly pcrClock = new StreamClock();
  private readonly clock = new CaptureClock(TOT_WAIT_SECONDS);
  private readonly pending = new PendingQueue(this);
  private readonly dropped = noDrops();
  private readonly tables: UleTables;
  private readonly isRead = new Uint8Array(PID_COUNT);
  private uleStreams: UleStream[] = [];

  constructor(
    private readonly file: PcapFile,
    private readonly services: readonly number[],
    private readonly pids: readonly number[],
  ) {
    this.tables = new UleTables(services, (date) => this.clock.feedDate(date.getTime() / 1000));
    if (pids.length === 0) this.isRead.fill(1, 0, NULL_PID);
    for (const pid of pids) this.isRead[pid] = 1;
  }

  feedRun(bytes: Buffer, start: number, end: number, format: PacketFormat): void {
    const { pcrClock, channels } = this;
    for (let at = start + format.prefix; at < end; at += format.size) {
      const pid = pidOf(bytes, at);
      if (!(bytes[at + 1] & TRANSPORT_ERROR)) {
        const before = pcrClock.seconds;
        pcrClock.feed(bytes, at, pid);
        this.clock.advance(pcrClock.seconds - before);
        if (!channels[pid]?.isProven) this.tables.demux.feed(bytes, at);
      }
      if (this.isRead[pid])
        (channels[pid] ??= new UleChannel(pid, this.pool, this.enqueue)).assembler.push(bytes, at);
      this.pending.advance();
    }
  }

  isReady(): boolean {
    return this.clock.isSettled && (this.services.length === 0 || this.tables.knowsServices);
  }

  deliver(bytes: Buffer, start: number, end: number, pid: number, time: number): void {
    const { file } = this;
    if (this.services.length > 0 && !this.tables.wantedPids.has(pid)) this.dropped.otherService++;
    else file.commit(bytes.copy(file.bytes, file.packetAt, start, end), this.clock.dateOf(time));
  }

  end(): SourceReport {
    const { dropped, tables } = this;
    tables.expectNoPat();
    this.pending.end();
    let gaps = 0;
    this.uleStreams = this.channels.flatMap((channel) => {
      const foundBy = channel && this.evidenceFor(channel);
      if (!foundBy) return [];
      const { pid, sndus, assembler } = channel;
      assembler.abandon();
      gaps += assembler.gaps;
      for (const reason of Object.keys(dropped) as (keyof PcapDrops)[])
        dropped[reason] += channel.dropped[reason];
      const { errorPackets, scrambledPackets } = assembler;
      return [{ pid, foundBy, sndus, errorPackets, scrambledPackets }];
    });
    const { uleStreams } = this;
    const clock = this.clock.hasDate ? 'tot' : null;
    return {
      container: 'ts',
      restored: 0,
      scrambled: 0,
      clock,
      gaps,
      dropped,
      uleStreams,
      platforms: tables.platforms.all,
    };
  }

  explainNothing(): DirdError {
    const listed = [...this.tables.serviceIds];
    const pids = (this.pids.length > 0 ? this.pids : this.uleStreams.map(({ pid }) => pid))
      .slice(0, 32)
      .map((pid) => `0x${hexNumber(pid, 4)}`);
    if (this.dropped.otherService > 0 && listed.length === 0) return new DirdError(message('pcapNeedsPat'));
    if (this.dropped.otherService > 0) return noneOfService(this.services, listed);
    if (this.uleStreams.some(({ scrambledPackets }) => scrambledPackets > 0))
      return new DirdError(message('ulePidScrambled', { pids }));
    if (this.dropped.rohc > 0) return new DirdError(message('uleUsesRohc', { pids }));
    if (this.pids.length > 0) return new DirdError(message('noIpPacketOnPid', { pids }));
    if (this.uleStreams.length > 0) return new DirdError(message('announcedUleEmpty', { pids }));
    return new DirdError(message('noUleInTs'));
  }

  private readonly enqueue = (bytes: Buffer, start: number, end: number, pid: number): void =>
    this.pending.push(bytes, start, end, pid, this.clock.now);

  private evidenceFor({ pid, isProven }: UleChannel): UleStream['foundBy'] | undefined {
    return (
      this.tables.announced.get(pid) ?? (isProven ? 'crc' : this.pids.includes(pid) ? 'option' : undefined)
    );
  }
}
