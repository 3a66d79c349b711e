import { parseSection } from '../../mpegts/section.js';
import { SectionReader } from '../../mpegts/section-reader.js';
import { ProgramTables } from '../../mpegts/program-tables.js';
import { PAT_PID, TableId } from '../../mpegts/constants.js';
import { type PmtStream } from '../../mpegts/psi.js';
import { INT_TABLE_ID, IpPlatforms } from '../../tables/si/int.js';
import { parseTimeTable } from '../../tables/si/sections.js';

const TIME_PID = 0x14;
/** RFC 4326 1: the stream type and the registration that a PMT gives ULE. */
const ULE_STREAM_TYPE = 0x91;
const ULE_FORMAT = 'ULE1';
const Tag = { registration: 0x05, streamIdentifier: 0x52 } as const;

const isUle = ({ streamType, descriptors }: PmtStream): boolean =>
  streamType === ULE_STREAM_TYPE ||
  descriptors.some(
    ({ tag, data }) => tag === Tag.registration && data.toString('latin1', 0, 4) === ULE_FORMAT,
  );

/** Reads the tables of a TS for what they say of ULE, of the wanted services and of the date. */
export class UleTables {
  readonly sections = new SectionReader(
    (pid, tableId) =>
      pid === PAT_PID || pid === TIME_PID || tableId === TableId.pmt || tableId === INT_TABLE_ID,
    (pid, bytes) => this.feedSection(pid, bytes),
  );
  readonly platforms = new IpPlatforms();
  /** The PIDs that a table has called ULE at any time. */
  readonly announced = new Map<number, 'pmt' | 'int'>();
  /** All that a PAT has listed. */
  readonly serviceIds = new Set<number>();
  /** The PIDs that the wanted services have now. */
  wantedPids = new Set<number>();
  /** Whether the PAT has come, and the PMTs of those wanted services that it lists. */
  knowsServices = false;
  private readonly programs = new ProgramTables();
  /** Transport stream, service and component tag of each location in the INT. */
  private located = new Set<string>();

  constructor(
    private readonly services: readonly number[],
    private readonly onDate: (date: Date) => void,
  ) {}

  /** For the end of the stream, or of the wait for its tables. */
  expectNoPat(): void {
    if (this.programs.expectNoPat()) this.update();
  }

  private feedSection(pid: number, bytes: Buffer): void {
    const time = pid === TIME_PID && parseTimeTable(bytes)?.time;
    if (time) return this.onDate(time);
    const section = parseSection(bytes);
    if (section && this.platforms.accept(section)) {
      const locations = this.platforms.all
        .flatMap((platform) => [platform, ...platform.entries])
        .flatMap((entry) => entry.locations);
      this.located = new Set(
        locations.map((at) => [at.transportStreamId, at.serviceId, at.componentTag].join()),
      );
      this.update();
    } else if (section && this.programs.accept(pid, section)) {
      this.update();
    }
  }

  private update(): void {
    const { services, transportStreamId } = this.programs;
    for (const { serviceId, pmt } of services) {
      this.serviceIds.add(serviceId);
      for (const stream of pmt?.streams ?? []) {
        const componentTag = stream.descriptors.find(({ tag }) => tag === Tag.streamIdentifier)?.data[0];
        if (isUle(stream)) this.announced.set(stream.pid, 'pmt');
        else if (this.located.has([transportStreamId, serviceId, componentTag].join()))
          this.announced.set(stream.pid, 'int');
      }
    }
    const wanted = services.filter(({ serviceId }) => this.services.includes(serviceId));
    this.wantedPids = new Set(wanted.flatMap(({ pmt }) => pmt?.streams ?? []).map(({ pid }) => pid));
    this.knowsServices = services.length > 0 && wanted.every(({ pmt }) => pmt);
  }
}
