import type { JunkRefusal } from '../../io/framing-loop.js';
import { PacketReader, refuseTlv } from '../../io/packet-reader.js';
import { TLV_FORMAT } from '../../mmt/packet.js';
import type { Message } from '../../messages/message.js';
import { EventCutter } from './event-cutter.js';
import { PacketCollector } from './packet-collector.js';
import { ServiceFilter } from './service-filter.js';
import { ServiceFinder } from './service-finder.js';
import type { Stage } from './stage.js';
import { TlvServiceFilter } from './mmt/service-filter.js';

export interface SelectionOptions {
  /** If empty, the service that has the event, or else the first with video. */
  serviceIds: readonly number[];
  eventId?: number;
  /** Nothing more is passed once the programme is over. */
  endsWithEvent?: boolean;
  /** Refuse MMT/TLV, because the next step takes only a TS. */
  needsTs?: boolean;
  /** When input without any packet is refused. */
  refusal?: JunkRefusal;
  /** Told once if a service is late, and may be missing. */
  onAbsent?: (notice: Message) => void;
}

/** Chunks of a stream go into `reader`, and `take` gives the packets of the chosen services or programme. */
export class Selection {
  readonly reader: PacketReader;
  /** The first service that is kept, once that is known. */
  serviceId: number | undefined;
  private readonly output = new PacketCollector();
  private readonly first: Stage;
  /** Takes the place of `first` in MMT/TLV. */
  private tlv: Stage | undefined;
  private cutter: EventCutter | undefined;

  constructor(private readonly options: SelectionOptions) {
    const { serviceIds, eventId } = options;
    this.first =
      serviceIds.length > 0
        ? this.filterFor(serviceIds)
        : new ServiceFinder(eventId, (id) => this.filterFor([id]));
    this.reader = new PacketReader(
      this.first.feedPacket,
      (packet) => (this.tlv ??= this.tlvFilter()).feedPacket(packet, 0, TLV_FORMAT),
      options.refusal,
    );
  }

  /** Whether no input could add to the output. */
  get isComplete(): boolean {
    return this.options.endsWithEvent === true && this.cutter?.isOver === true;
  }

  take(): Buffer {
    return this.output.take();
  }

  /** Throws unless all that was asked for has been there at some point. */
  end(): void {
    this.reader.end();
    (this.tlv ?? this.first).end();
    this.cutter?.end();
  }

  private tlvFilter(): Stage {
    const { serviceIds, eventId, needsTs, onAbsent = () => undefined } = this.options;
    if (needsTs === true || eventId !== undefined) refuseTlv();
    return new TlvServiceFilter(serviceIds, this.output.add, onAbsent);
  }

  private filterFor(serviceIds: readonly number[]): Stage {
    const { eventId, endsWithEvent = false, onAbsent = () => undefined } = this.options;
    this.serviceId = serviceIds[0];
    if (eventId !== undefined)
      this.cutter = new EventCutter(this.serviceId, eventId, this.output.add, endsWithEvent);
    return new ServiceFilter(serviceIds, this.cutter?.feedPacket ?? this.output.add, onAbsent);
  }
}
