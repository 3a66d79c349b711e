import { EventPriority, type EventRecord } from '../../tables/si/event-record.js';

interface Airtime {
  record: EventRecord;
  priority: number;
  order: number;
  from: number;
  to: number;
}

/** Times that are taken, in order and apart. */
class TakenTimes {
  private readonly spans: { from: number; to: number }[] = [];

  overlaps({ from, to }: Airtime): boolean {
    return (this.spans.at(this.firstEndingAfter(from))?.from ?? Infinity) < to;
  }

  take(span: Airtime): void {
    const { spans } = this;
    const first = this.firstEndingAfter(span.from);
    let { from, to } = span;
    let last = first;
    for (; last < spans.length && spans[last].from < span.to; last++) {
      from = Math.min(from, spans[last].from);
      to = Math.max(to, spans[last].to);
    }
    spans.splice(first, last - first, { from, to });
  }

  private firstEndingAfter(time: number): number {
    let low = 0;
    let high = this.spans.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.spans[middle].to > time) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}

/**
 * Leaves out the programmes whose time has been given to another: what is on air displaces the schedule, and a newer
 * schedule an older one. What the broadcaster lists side by side stays so.
 */
export function withoutDisplaced(records: readonly EventRecord[]): EventRecord[] {
  const spans = records.flatMap((record): Airtime[] => {
    const { start, seconds } = record.event;
    const from = Number(start);
    // Where the length is undecided, only the start is claimed.
    return start
      ? [{ record, priority: record.priority, order: record.order, from, to: from + (seconds ?? 1) * 1000 }]
      : [];
  });
  const taken = new TakenTimes();
  const displaced = new Set<EventRecord>();
  const admit = (equals: Airtime[]): void => {
    for (const span of equals) if (taken.overlaps(span)) displaced.add(span.record);
    for (const span of equals) if (!displaced.has(span.record)) taken.take(span);
  };
  const withPriority = (priority: number): Airtime[] => spans.filter((span) => span.priority === priority);
  admit(withPriority(EventPriority.onAir));
  admit(withPriority(EventPriority.scheduled));
  for (const span of withPriority(EventPriority.outdated).sort((a, b) => b.order - a.order)) admit([span]);
  return records.filter((record) => !displaced.has(record));
}
