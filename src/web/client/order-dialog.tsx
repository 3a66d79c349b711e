import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Quote } from '../../viewer/status.js';
import { Dialog } from './dialog.js';
import { explain, usePage, yen } from './page.js';

/** The offer as it stood when the user asked, which is all that they can agree to. */
export interface Proposal extends Quote {
  title: string;
  serviceId: number;
  /** Given for a reservation. */
  eventId?: number;
  /** For a purchase, the event that `title` is of. */
  presentId?: number;
}

/** The screens of figures 4-5 and 4-7 to 4-9. */
export function OrderDialog({ proposal, onClose }: { proposal: Proposal; onClose: () => void }): JSX.Element {
  const page = usePage();
  const { t, act } = page;
  const [recording, setRecording] = useState(false);
  const { title, serviceId, eventId, access, why } = proposal;
  const offer = access === 'preview' || access === 'offer' ? proposal.offer : null;
  const price = (recording ? offer?.recordingPrice : offer?.price) ?? 0;
  const action = eventId === undefined ? 'buy' : 'reserve';
  const close = (form?: FormData): void => {
    onClose();
    const order = offer
      ? {
          broadcaster: offer.broadcaster,
          programmeNumber: offer.programmeNumber,
          price,
          recording,
          mayRecord: offer.mayRecord,
          eventId: proposal.presentId,
        }
      : undefined;
    if (form)
      void act(action, { serviceId, eventId, order }, action === 'buy' ? 'purchaseDone' : 'reservationDone');
  };
  const choice = (isRecording: boolean, amount: number): JSX.Element => (
    <label class="choice">
      <input
        type="radio"
        name="recording"
        checked={recording === isRecording}
        onChange={() => setRecording(isRecording)}
      />
      {t(isRecording ? 'withRecording' : 'watchOnly')}
      <b>{yen(amount)}</b>
    </label>
  );
  return (
    <Dialog
      title={t(`${action}Title`)}
      confirm={why ? undefined : t(action) + (offer ? ` ${yen(price)}` : '')}
      onClose={close}
    >
      <p class="lead">{title}</p>
      {why && <p class="why">{explain(why, page)}</p>}
      {offer && offer.recordingPrice !== null
        ? [choice(false, offer.price), choice(true, offer.recordingPrice)]
        : !why && <p>{t((offer ?? proposal).mayRecord ? 'mayRecord' : 'mayNotRecord')}</p>}
      {action === 'reserve' && !why && (
        <p class="quiet">
          {offer && t('buysAtStart')} {t('keepCard')}
        </p>
      )}
    </Dialog>
  );
}
