import { EventPriority, type EventRecord } from '../../tables/si/event-record.js';

interface Span {
  record: EventRecord;
  standing: number;
  order: number;
  from: number;
  to: number;
}

/** Times that are taken, in order and apart. */
class Timeline {
  private readonly spans: { from: number; to: number }[] = [];

  overlaps({ from, to }: Span): boolean {
    return (this.spans.at(this.firstEndingAfter(from))?.from ?? Infinity) < to;
  }

  take(span: Span): void {
    const { spans } = this;
    const first = this.firstEndingAfter(span.from);
    let { from, to } = span;
    let last = first;
    for (; last < spans.length && spans[last].from < span.to; last++)
      [from, to] = [Math.min(from, spans[last].from), Math.max(to, spans[last].to)];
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
  const spans = records.flatMap((record): Span[] => {
    const { start, seconds } = record.event;
    const from = Number(start);
    // Where the length is undecided, only the start is claimed.
    return start
      ? [{ record, standing: record.standing, order: record.order, from, to: from + (seconds ?? 1) * 1000 }]
      : [];
  });
  const timeline = new Timeline();
  const displaced = new Set<EventRecord>();
  const admit = (equals: Span[]): void => {
    for (const span of equals) if (timeline.overlaps(span)) displaced.add(span.record);
    for (const span of equals) if (!displaced.has(span.record)) timeline.take(span);
  };
  const withStanding = (standing: number): Span[] => spans.filter((span) => span.standing === standing);
  admit(withStanding(EventPriority.onAir));
  admit(withStanding(EventPriority.scheduled));
  for (const span of withStanding(EventPriority.outdated).sort((a, b) => b.order - a.order)) admit([span]);
  return records.filter((record) => !displaced.has(record));
}
