import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Programme, Quote, ServiceStatus } from '../../viewer/status.js';
import { OrderDialog, type Proposal } from './order-dialog.js';
import { clockTime, explain, usePage, yen } from './page.js';
import { Timeline } from './timeline.js';

interface Props {
  service: ServiceStatus;
  propose: (proposal: Proposal) => void;
}

function Coming({
  service: { serviceId },
  propose,
  programme,
}: Props & { programme: Programme }): JSX.Element {
  const { data, t, act } = usePage();
  const { eventId, title, start } = programme;
  const isReserved = data.reservations.some(
    (entry) => entry.serviceId === serviceId && entry.eventId === eventId,
  );
  const ask = async (): Promise<void> => {
    const quote = (await act('quote', { serviceId, eventId })) as Quote | undefined;
    if (quote) propose({ ...quote, title, serviceId, eventId });
  };
  return (
    <li>
      <time>{clockTime(start)}</time>
      <span class="grow">{title}</span>
      {!data.isRecording && (
        <button class="small" disabled={isReserved} onClick={() => void ask()}>
          {t(isReserved ? 'reserved' : 'reserveEllipsis')}
        </button>
      )}
    </li>
  );
}

function Service({ service, propose }: Props): JSX.Element {
  const { data, t, act } = usePage();
  const { serviceId, name, present, coming, access, why, offer, mayRecord, isLocked, alternative } = service;
  const isSelected = data.selected === serviceId;
  const title = present?.title ?? name;
  const url = `${location.origin}/stream/${serviceId}`;
  const facts = [
    present?.start && `${clockTime(present.start)}–${clockTime(present.end)}`,
    present?.minimumAge && `${t('age')} ${present.minimumAge}+`,
    mayRecord !== null && t(mayRecord ? 'mayRecord' : 'mayNotRecord'),
  ];
  const badge = isLocked ? 'locked' : access;
  return (
    <article class={isSelected ? 'panel service selected' : 'panel service'} aria-label={name}>
      <header>
        <h2 class="grow">
          <span class="quiet">{serviceId}</span> {name}
        </h2>
        <span class={`badge ${badge}`}>{t(badge)}</span>
      </header>
      <p class="lead">{title}</p>
      <p class="quiet">{facts.filter(Boolean).join(' · ')}</p>
      {present?.text && <p>{present.text}</p>}
      {why && <p class="why">{explain(why, t)}</p>}
      <div class="buttons">
        <button aria-pressed={isSelected} onClick={() => void act('select', { serviceId })}>
          {t(isSelected ? 'selected' : 'select')}
        </button>
        {isLocked && <button onClick={() => void act('unlock', { serviceId })}>{t('unlock')}</button>}
        {offer && (access === 'preview' || access === 'offer') && (
          <button
            class="primary"
            onClick={() =>
              propose({ access, why, offer, mayRecord: false, title, serviceId, presentId: present?.eventId })
            }
          >
            {yen(offer.price)} {t('buyEllipsis')}
          </button>
        )}
        {data.services.some((other) => other.serviceId === alternative) && (
          <button onClick={() => void act('select', { serviceId: alternative })}>{t('alternative')}</button>
        )}
      </div>
      <label class="url">
        {t('streamUrl')}
        <input readOnly value={url} onFocus={(event) => event.currentTarget.select()} />
      </label>
      {coming.length > 0 && (
        <ul class="rows" aria-label={t('coming')}>
          {coming.map((programme) => (
            <Coming key={programme.eventId} {...{ service, propose, programme }} />
          ))}
        </ul>
      )}
    </article>
  );
}

export function Services(): JSX.Element {
  const { data, t } = usePage();
  const [proposal, setProposal] = useState<Proposal>();
  return (
    <>
      {data.services.length === 0 && <p class="panel quiet">{t('noServices')}</p>}
      <div class="grid">
        {data.services.map((service) => (
          <Service key={service.serviceId} service={service} propose={setProposal} />
        ))}
      </div>
      <Timeline />
      {proposal && <OrderDialog proposal={proposal} onClose={() => setProposal(undefined)} />}
    </>
  );
}
