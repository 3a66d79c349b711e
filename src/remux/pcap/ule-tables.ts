import { type Section } from '../../mpegts/section.js';
import { PAT_PID, TableId, TOT_PID, StreamType } from '../../mpegts/constants.js';
import { type PmtStream } from '../../mpegts/psi.js';
import { IpPlatforms } from '../../tables/si/int.js';
import { parseTimeTable } from '../../tables/si/sections.js';
import { Demux } from '../../mpegts/demux.js';
import { componentTagOf } from '../components.js';

/** RFC 4326 1: the format identifier that a PMT's registration descriptor gives ULE. */
const ULE_FORMAT = 'ULE1';
const REGISTRATION_DESCRIPTOR = 0x05;

const isUle = ({ streamType, descriptors }: PmtStream): boolean =>
  streamType === StreamType.ule ||
  descriptors.some(
    ({ tag, data }) => tag === REGISTRATION_DESCRIPTOR && data.toString('latin1', 0, 4) === ULE_FORMAT,
  );

/** Reads the tables of a TS for what they say of ULE, of the wanted services and of the date. */
export class UleTables {
  readonly demux = new Demux({
    wantsSections: (pid, tableId) =>
      pid === PAT_PID || pid === TOT_PID || tableId === TableId.pmt || tableId === TableId.int,
    onTables: () => this.update(),
    onSection: (_pid, section) => this.feedSection(section),
    onShortSection: (pid, bytes) => {
      const time = pid === TOT_PID && parseTimeTable(bytes)?.time;
      if (time) this.onDate(time);
    },
  });
  readonly platforms = new IpPlatforms();
  /** The PIDs that a table has called ULE at any time. */
  readonly announced = new Map<number, 'pmt' | 'int'>();
  /** All that a PAT has listed. */
  readonly serviceIds = new Set<number>();
  /** The PIDs that the wanted services have now. */
  wantedPids = new Set<number>();
  /** Whether the PAT has come, and the PMTs of those wanted services that it lists. */
  knowsServices = false;

  /** Transport stream, service and component tag of each location in the INT. */
  private located = new Set<string>();

  constructor(
    private readonly services: readonly number[],
    private readonly onDate: (date: Date) => void,
  ) {}

  /** For the end of the stream, or of the wait for its tables. */
  expectNoPat(): void {
    if (this.demux.tables.expectNoPat()) this.update();
  }

  private feedSection(section: Section): void {
    if (!this.platforms.accept(section)) return;
    const locations = this.platforms.all
      .flatMap((platform) => [platform, ...platform.entries])
      .flatMap((entry) => entry.locations);
    this.located = new Set(
      locations.map((at) => [at.transportStreamId, at.serviceId, at.componentTag].join()),
    );
    this.update();
  }

  private update(): void {
    const { services, transportStreamId } = this.demux.tables;
    for (const { serviceId, pmt } of services) {
      this.serviceIds.add(serviceId);
      for (const stream of pmt?.streams ?? []) {
        if (isUle(stream)) this.announced.set(stream.pid, 'pmt');
        else if (this.located.has([transportStreamId, serviceId, componentTagOf(stream)].join()))
          this.announced.set(stream.pid, 'int');
      }
    }
    const wanted = services.filter(({ serviceId }) => this.services.includes(serviceId));
    this.wantedPids = new Set(wanted.flatMap(({ pmt }) => pmt?.streams ?? []).map(({ pid }) => pid));
    this.knowsServices = services.length > 0 && wanted.every(({ pmt }) => pmt);
  }
}
