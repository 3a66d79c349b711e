import { DirdError, UsageError } from '../../util/errors.js';
import type { PacketFormat } from '../../mpegts/framing.js';
import { TLV_FORMAT } from '../../mmt/packet.js';
import { message } from '../../messages/message.js';
import { PcapFile } from './file.js';
import type { PcapReport } from './report.js';
import type { IpSource, PcapOptions } from './source.js';
import { TlvSource } from './tlv-source.js';
import { UleSource } from './ule-source.js';

const isoTime = (seconds: number): string => new Date(Math.round(seconds * 1000)).toISOString();

/** Writes the IP packets of a TLV stream, or of the ULE in a TS, as a pcap file. The bytes do not depend on the runs' sizes. */
export class PcapExtractor {
  private readonly file: PcapFile;
  private source: IpSource | undefined;

  /** The memory that `write` is given is reused once it returns. */
  constructor(
    write: (bytes: Buffer) => void,
    private readonly options: PcapOptions = {},
  ) {
    this.file = new PcapFile(write);
  }

  /** A RunHandler. It keeps no reference to `bytes`. */
  feedRun(bytes: Buffer, start: number, end: number, format: PacketFormat): void {
    (this.source ??= this.sourceFor(format)).feedRun(bytes, start, end, format);
  }

  /** Writes what is ready. */
  flush(): void {
    this.file.flush();
  }

  /** Writes the rest. Throws a DirdError if there was no IP packet, and has then written nothing. */
  end(): PcapReport {
    const { file, source } = this;
    if (!source) throw new DirdError(message('pcapInputEmpty'));
    const { container, ...findings } = source.end();
    if (file.packets === 0) throw source.explainNothing();
    file.flush();
    return {
      container,
      packets: file.packets,
      bytes: file.packetBytes,
      start: isoTime(file.firstTime),
      end: isoTime(file.lastTime),
      ...findings,
      flows: file.flows.largestFirst,
      unlistedPackets: file.flows.unlistedPackets,
    };
  }

  private sourceFor(format: PacketFormat): IpSource {
    const { services = [], pids = [] } = this.options;
    if (format.size !== TLV_FORMAT.size) return new UleSource(this.file, services, pids);
    if (pids.length > 0) throw new UsageError(message('tlvHasNoPids'));
    return new TlvSource(this.file, services);
  }
}
