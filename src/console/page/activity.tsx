import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { PageData } from '../page-data.js';
import { usePage } from './page.js';
import { Timeline } from './timeline.js';

export function Activity(): JSX.Element {
  const { data, t } = usePage();
  const [frozen, setFrozen] = useState<PageData['trace']>();
  return (
    <>
      <Timeline />
      <section class="panel">
        <header>
          <h2 class="grow">{t('trace')}</h2>
          <button onClick={() => setFrozen(frozen ? undefined : data.trace)}>
            {t(frozen ? 'resume' : 'pause')}
          </button>
        </header>
        <ul class="rows">
          {(frozen ?? data.trace).map(({ number, milliseconds, lines }) => (
            <li key={number}>
              <pre class="grow" lang="en">
                {lines.join('\n')}
              </pre>
              <span class="quiet">{milliseconds.toFixed(1)} ms</span>
            </li>
          ))}
        </ul>
      </section>
    </>
  );
}
