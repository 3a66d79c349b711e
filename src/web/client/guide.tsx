import type { JSX } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { GuideRow } from '../../viewer/status.js';
import { useGuide } from './api.js';
import {
  clockOf,
  dateOf,
  dayOf,
  daysOf,
  minutesOf,
  neighbourOf,
  sheetOf,
  slotAt,
  slotsOf,
  type Sheet,
  type Slot,
} from './guide-layout.js';
import { clockTime, usePage } from './page.js';
import { ProgrammeDialog } from './programme-dialog.js';
import { isReserved } from './reserve-button.js';

const px = (length: number): string => `${length}px`;
const idOf = ({ serviceId, listing }: Slot): string => `programme-${serviceId}-${listing.eventId}`;

interface GridProps {
  rows: GuideRow[];
  sheet: Sheet;
  onOpen: (slot: Slot) => void;
}

/** One stop for the Tab key, from which the arrows move. */
function Grid({ rows, sheet, onOpen }: GridProps): JSX.Element {
  const { data, t } = usePage();
  const [focused, setFocused] = useState<string>();
  const frame = useRef<HTMLDivElement>(null);
  const now = minutesOf(data.time);
  const y = (minutes: number): number => (minutes - sheet.from) * sheet.pixelsAMinute;
  const hasNow = now >= sheet.from && now < sheet.to;
  useLayoutEffect(() => frame.current?.scrollTo({ top: hasNow ? y(now) - 120 : 0 }), []);
  const slots = sheet.columns.flat();
  const stop = slots.find((slot) => idOf(slot) === focused) ?? slotAt(slots, now);
  const move = (event: KeyboardEvent, slot: Slot): void => {
    const next = neighbourOf(sheet, slot, event.key);
    if (!next) return;
    event.preventDefault();
    // The video has uses for the arrows too.
    event.stopPropagation();
    document.getElementById(idOf(next))?.focus();
  };
  const cell = (slot: Slot): JSX.Element => {
    const { eventId, start, title, text, genre, isPaid } = slot.listing;
    return (
      <button
        key={eventId}
        id={idOf(slot)}
        class={slot.to <= now ? 'programme past' : 'programme'}
        data-genre={genre}
        style={{ top: px(y(slot.from)), height: px(y(slot.to) - y(slot.from)) }}
        tabIndex={slot === stop ? 0 : -1}
        onFocus={() => setFocused(idOf(slot))}
        onKeyDown={(event) => move(event, slot)}
        onClick={() => onOpen(slot)}
      >
        <span>
          <time>{clockTime(start)}</time> <b>{title}</b> {isPaid && <span class="badge">{t('paid')}</span>}{' '}
          {isReserved(data, slot.serviceId, eventId) && <span class="badge reserved">{t('reserved')}</span>}
          <small>{text}</small>
        </span>
      </button>
    );
  };
  return (
    <div class="guide" ref={frame}>
      <div class="sheet" style={{ '--services': rows.length, '--height': px(y(sheet.to)) }}>
        <span class="corner" />
        {rows.map(({ serviceId, name }) => (
          <h3 key={serviceId} class="clipped">
            <span class="number">{serviceId}</span> {name}
          </h3>
        ))}
        <div class="hours" aria-hidden>
          {sheet.ticks.map((tick) => (
            <time style={{ top: px(y(tick)) }}>{clockOf(tick)}</time>
          ))}
        </div>
        {rows.map(({ serviceId, name }, index) => (
          <div key={serviceId} class="column" role="group" aria-label={name}>
            {sheet.columns[index].map(cell)}
            {hasNow && <span class="now" style={{ top: px(y(now)) }} />}
          </div>
        ))}
      </div>
    </div>
  );
}

/** Only one day is drawn at a time: a week has thousands of programmes. */
export function Guide(): JSX.Element {
  const { data, t, language } = usePage();
  const rows = useGuide();
  const [chosen, setChosen] = useState<number>();
  const [opened, setOpened] = useState<Slot>();
  const columns = useMemo(() => rows?.map(slotsOf) ?? [], [rows]);
  const days = useMemo(() => daysOf(columns), [columns]);
  const today = dayOf(minutesOf(data.time));
  const day = days.find((each) => each >= (chosen ?? today)) ?? days.at(-1);
  const sheet = useMemo(() => (day === undefined ? undefined : sheetOf(columns, day)), [columns, day]);
  if (!rows || !sheet) return <p class="panel quiet">{t(rows ? 'noGuide' : 'loading')}</p>;
  // The browser cannot give the focus back where one dialog has led to another.
  const close = (slot: Slot): void => {
    setOpened(undefined);
    document.getElementById(idOf(slot))?.focus();
  };
  const format = { month: 'short', day: 'numeric', weekday: 'short', timeZone: 'UTC' } as const;
  return (
    <>
      <div class="days" role="group" aria-label={t('day')}>
        {days.map((each) => (
          <button key={each} aria-pressed={each === day} onClick={() => setChosen(each)}>
            {each === today && `${t('today')} · `}
            {dateOf(each).toLocaleDateString(language, format)}
          </button>
        ))}
      </div>
      <Grid key={day} rows={rows} sheet={sheet} onOpen={setOpened} />
      {opened && <ProgrammeDialog slot={opened} onClose={() => close(opened)} />}
    </>
  );
}
