import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { ServiceStatus } from '../../viewer/status.js';
import { OrderDialog, type Proposal } from './order-dialog.js';
import { clockTime, timeSpan, usePage } from './page.js';
import { ReserveButton, isReserved } from './reserve-button.js';
import { AccessBadge } from './services.js';

function OtherPlayers({ serviceId }: { serviceId: number }): JSX.Element {
  const { t, tell } = usePage();
  const url = `${location.origin}/stream/${serviceId}`;
  const copy = (): void =>
    void navigator.clipboard.writeText(url).then(
      () => tell(t('copied')),
      () => tell(t('notCopied')),
    );
  return (
    <section class="panel">
      <h2>{t('streamUrl')}</h2>
      <code class="url">{url}</code>
      <div class="buttons">
        <button onClick={copy}>{t('copy')}</button>
        <a class="button" href="/playlist.m3u" download="dird.m3u">
          {t('playlist')}
        </a>
      </div>
    </section>
  );
}

function Coming({ service: { serviceId, coming } }: { service: ServiceStatus }): JSX.Element {
  const { data, t } = usePage();
  const [proposal, setProposal] = useState<Proposal>();
  return (
    <section class="panel" aria-label={t('coming')}>
      <header>
        <h2 class="grow">{t('coming')}</h2>
        <a href="#guide">{t('wholeGuide')}</a>
      </header>
      {coming.length === 0 && <p class="quiet">{t('none')}</p>}
      <ul class="rows">
        {coming.slice(0, 3).map((programme) => (
          <li key={programme.eventId}>
            <time>{clockTime(programme.start)}</time>
            <span class="grow">{programme.title}</span>
            {isReserved(data, serviceId, programme.eventId) && (
              <span class="badge bought">{t('reserved')}</span>
            )}
            <ReserveButton {...{ serviceId, programme }} propose={setProposal} />
          </li>
        ))}
      </ul>
      {proposal && <OrderDialog proposal={proposal} onClose={() => setProposal(undefined)} />}
    </section>
  );
}

/** What is under the video: the selected service's programme, and what follows it. */
export function Present(): JSX.Element | null {
  const { data, t } = usePage();
  const service = data.services.find(({ serviceId }) => serviceId === data.selected);
  if (!service) return null;
  const { serviceId, name, present, mayRecord } = service;
  const facts = [
    name,
    present?.start && timeSpan(present),
    present?.minimumAge && `${t('age')} ${present.minimumAge}+`,
    mayRecord !== null && t(mayRecord ? 'mayRecord' : 'mayNotRecord'),
  ];
  return (
    <>
      <article class="present" aria-label={name}>
        <header>
          <h2>{present?.title ?? name}</h2>
          <AccessBadge service={service} />
        </header>
        <p class="quiet">{facts.filter(Boolean).join(' · ')}</p>
        {present?.text && <p>{present.text}</p>}
      </article>
      <div class="grid more">
        <Coming service={service} />
        <OtherPlayers serviceId={serviceId} />
      </div>
    </>
  );
}
