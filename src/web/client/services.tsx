import type { JSX } from 'preact';
import type { ServiceStatus } from '../../viewer/status.js';
import { clockTime, usePage } from './page.js';

export function AccessBadge({ service }: { service: ServiceStatus }): JSX.Element {
  const badge = service.isLocked ? 'locked' : service.access;
  return <span class={`badge ${badge}`}>{usePage().t(badge)}</span>;
}

function Service({ service }: { service: ServiceStatus }): JSX.Element {
  const { data, act } = usePage();
  const { serviceId, name, present } = service;
  const [start, end] = [present?.start, present?.end].map((time) => Date.parse(time ?? ''));
  return (
    <button
      class="service"
      aria-pressed={data.selected === serviceId}
      onClick={() => void act('select', { serviceId })}
    >
      <span class="line">
        <span class="number">{serviceId}</span>
        <b class="grow clipped">{name}</b>
        <AccessBadge service={service} />
      </span>
      {present && (
        <span class="line">
          <span class="grow clipped">{present.title}</span>
          <time>{clockTime(present.start)}</time>
        </span>
      )}
      {end > start && <progress aria-hidden max={end - start} value={Date.parse(data.time) - start} />}
    </button>
  );
}

export function Services(): JSX.Element {
  const { data, t } = usePage();
  return (
    <section class="services" aria-label={t('services')}>
      {data.services.length === 0 && <p class="panel quiet">{t('noServices')}</p>}
      {data.services.map((service) => (
        <Service key={service.serviceId} service={service} />
      ))}
    </section>
  );
}
