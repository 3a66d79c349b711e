import type { JSX } from 'preact';
import { TIMELINE_SECONDS } from '../page-data.js';
import { usePage } from './page.js';

export function Timeline(): JSX.Element {
  const { data, t } = usePage();
  const x = (seconds: number): number => seconds - data.seconds + TIMELINE_SECONDS;
  const slowest = Math.ceil(Math.max(1, ...data.responses.map(({ milliseconds }) => milliseconds)));
  const lane = (label: string, marks: JSX.Element[], className = ''): JSX.Element => (
    <>
      <span>{label}</span>
      <svg
        class={className}
        role="img"
        aria-label={label}
        viewBox={`0 0 ${TIMELINE_SECONDS} 1`}
        preserveAspectRatio="none"
      >
        {marks}
      </svg>
    </>
  );
  const keysOf = (id: number): JSX.Element[] =>
    data.keyChanges
      .filter(({ serviceId }) => serviceId === id)
      .map(({ seconds, isOdd }, index, all) => (
        <rect
          class={isOdd ? 'odd' : 'even'}
          x={x(seconds)}
          width={(all.at(index + 1)?.seconds ?? data.seconds) - seconds}
          height={1}
        />
      ));
  const bars = data.responses.map(({ seconds, milliseconds, hasFailed }) => {
    const height = hasFailed ? 1 : Math.max(0.05, milliseconds / slowest);
    return (
      <rect
        class={hasFailed ? 'failed' : 'odd'}
        x={x(seconds) - 0.2}
        width={0.2}
        y={1 - height}
        height={height}
      />
    );
  });
  return (
    <section class="panel">
      <header>
        <h2 class="grow">{t('timeline')}</h2>
        <span class="legend even">{t('evenKey')}</span>
        <span class="legend odd">{t('oddKey')}</span>
      </header>
      <div class="lanes">
        {data.services.map(({ serviceId, name }) => lane(name, keysOf(serviceId)))}
        {lane(`${t('responseTime')} ≤ ${slowest} ms`, bars, 'tall')}
      </div>
    </section>
  );
}
