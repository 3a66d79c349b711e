import type { JSX } from 'preact';
import type { Programme, Quote } from '../../viewer/status.js';
import type { PageData } from '../page-data.js';
import type { Proposal } from './order-dialog.js';
import { usePage } from './page.js';

interface Props {
  serviceId: number;
  programme: Programme;
  propose: (proposal: Proposal) => void;
}

export const isReserved = ({ reservations }: PageData, serviceId: number, eventId: number): boolean =>
  reservations.some((entry) => entry.serviceId === serviceId && entry.eventId === eventId);

/** Reserves or cancels. Nothing for a programme that has begun, or in a recording. */
export function ReserveButton({ serviceId, programme, propose }: Props): JSX.Element | null {
  const { data, t, act } = usePage();
  const { eventId, title, start } = programme;
  const ask = async (): Promise<void> => {
    const quote = (await act('quote', { serviceId, eventId })) as Quote | undefined;
    if (quote) propose({ ...quote, title, serviceId, eventId });
  };
  if (isReserved(data, serviceId, eventId))
    return (
      <button
        type="button"
        onClick={() => void act('cancel', { serviceId, eventId }, 'reservationCancelled')}
      >
        {t('cancelReservation')}
      </button>
    );
  if (data.isRecording || start === null || Date.parse(start) <= Date.parse(data.time)) return null;
  return (
    <button type="button" onClick={() => void ask()}>
      {t('reserveEllipsis')}
    </button>
  );
}
