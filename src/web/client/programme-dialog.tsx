import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Dialog } from './dialog.js';
import type { Slot } from './guide-layout.js';
import { OrderDialog, type Proposal } from './order-dialog.js';
import { timeSpan, usePage } from './page.js';
import { ReserveButton, isReserved } from './reserve-button.js';

export function ProgrammeDialog({ slot, onClose }: { slot: Slot; onClose: () => void }): JSX.Element {
  const { data, t, act, language } = usePage();
  const [proposal, setProposal] = useState<Proposal>();
  const { serviceId, listing } = slot;
  const service = data.services.find((each) => each.serviceId === serviceId);
  const facts = [
    service?.name,
    `${listing.start?.slice(0, 10) ?? ''} ${timeSpan(listing)}`,
    listing.minimumAge && `${t('age')} ${listing.minimumAge}+`,
  ];
  const genres = new Set(listing.genres.flatMap((genre) => genre[language] ?? []));
  const watch = (): void => {
    void act('select', { serviceId });
    location.hash = 'services';
  };
  if (proposal) return <OrderDialog proposal={proposal} onClose={onClose} />;
  return (
    <Dialog
      title={listing.title}
      dismiss={t('close')}
      onClose={onClose}
      actions={
        service?.present?.eventId === listing.eventId ? (
          <button type="button" class="primary" onClick={watch}>
            {t('watchNow')}
          </button>
        ) : (
          <ReserveButton serviceId={serviceId} programme={listing} propose={setProposal} />
        )
      }
    >
      <p class="quiet">{facts.filter(Boolean).join(' · ')}</p>
      <p class="buttons">
        {[...genres].map((genre) => (
          <span class="badge">{genre}</span>
        ))}
        {listing.isPaid && <span class="badge offer">{t('paid')}</span>}
        {isReserved(data, serviceId, listing.eventId) && <span class="badge reserved">{t('reserved')}</span>}
      </p>
      <p class="letter">{listing.text}</p>
      {listing.details.map(({ heading, text }) => (
        <section>
          <h3>{heading}</h3>
          <p class="letter">{text}</p>
        </section>
      ))}
    </Dialog>
  );
}
