import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { PageData } from '../page-data.js';
import { usePage } from './page.js';
import { Timeline } from './timeline.js';

/** The command's name, and its return code or else its status word. */
function summaryOf(lines: string[]): string {
  const text = lines.join('\n');
  const command = /\((\w+):/.exec(lines[0])?.[1] ?? lines[0].slice(2, 13);
  return `${command} → ${/^ +(?:returnCode|status): (\w+)/m.exec(text)?.[1] ?? '×'}`;
}

/** Opening an exchange pauses the trace, which would otherwise carry it away. */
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
        <ul class="rows trace" tabIndex={0} aria-label={t('trace')}>
          {(frozen ?? data.trace).map(({ number, milliseconds, lines }) => (
            <li key={number}>
              <details
                class="grow"
                onToggle={(event) => event.currentTarget.open && setFrozen(frozen ?? data.trace)}
              >
                <summary>
                  <code>{summaryOf(lines)}</code> <span class="quiet">{milliseconds.toFixed(1)} ms</span>
                </summary>
                <pre lang="en">{lines.join('\n')}</pre>
              </details>
            </li>
          ))}
        </ul>
      </section>
    </>
  );
}
