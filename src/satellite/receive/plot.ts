import { markup, type Markup } from '../../util/markup.js';
import { pointsOf } from '../constellation.js';
import { PILOT_SYMBOLS, RUN_SYMBOLS, UNIT_SLOTS } from '../frame.js';
import type { Mode } from '../modes.js';
import type { Carrier } from './carrier.js';
import { eachSymbol } from './derotation.js';
import { LEAST_PRECISION } from './counters.js';

const DOTS_OF_A_MODE = 4000;
const PANEL_LIMIT = 8;
const COLUMNS = 4;
/** In pixels. */
const PANEL = 480;
const HEADING = 56;
const RADIUS = 130;

/** How every plot begins. */
export const PLOT_START = '<svg xmlns="http://www.w3.org/2000/svg" class="dird-constellation"';

interface Panel {
  /** I and Q in turn. */
  dots: number[];
  learnt: Float64Array;
  noise: number;
}

/** A path that draws `shape` at each point. */
function pathOf(points: ArrayLike<number>, shape: string): string {
  const moves = Array.from({ length: points.length / 2 }, (_, index) => [
    points[2 * index],
    -points[2 * index + 1],
  ])
    .filter((point) => point.every((value) => Math.abs(value) * RADIUS < PANEL / 2))
    .map((point) => `M${point.map((value) => (value * RADIUS).toFixed(1)).join(' ')}${shape}`);
  return moves.join('');
}

function drawPanel([mode, { dots, learnt, noise }]: [Mode, Panel], index: number): Markup {
  const left = (index % COLUMNS) * PANEL;
  const top = Math.floor(index / COLUMNS) * (PANEL + HEADING);
  const decibels = (10 * Math.log10(dots.length / 2 / noise)).toFixed(1);
  return markup`<g transform="translate(${left + PANEL / 2} ${top + HEADING + PANEL / 2})">
<text y="${-PANEL / 2 - 30}" font-size="18">${mode.name}, C/N ${decibels} dB</text>
<text y="${-PANEL / 2 - 10}" font-size="12" fill="#555">dots: symbols · rings: the standard's points · crosses: by the pilots</text>
<text x="${PANEL / 2 - 16}" y="-6" font-size="12">I</text><text x="10" y="${-PANEL / 2 + 20}" font-size="12">Q</text>
<g fill="none">
<path d="M${8 - PANEL / 2} 0h${PANEL - 16}M0 ${8 - PANEL / 2}v${PANEL - 16}" stroke="#ccc"/><circle r="${RADIUS}" stroke="#ccc"/>
<path d="${pathOf(dots, 'h0')}" stroke="#1565c0" stroke-opacity=".5" stroke-width="2" stroke-linecap="round"/>
<path d="${pathOf(pointsOf(mode), 'm-6 0a6 6 0 1 0 12 0a6 6 0 1 0-12 0')}" stroke="#000" stroke-width="1.5"/>
<path d="${pathOf(learnt, 'm-6 0h12m-6-6v12')}" stroke="#e65100" stroke-width="2"/>
</g></g>
`;
}

/** The first main symbols of each mode, without the carrier, as SVG. */
export class Plot {
  private readonly panels = new Map<Mode, Panel>();

  feed(
    mode: Mode,
    learnt: Float64Array,
    carrier: Carrier,
    frame: Float32Array,
    [first, slots]: [number, number],
  ): void {
    const panel = this.panels.get(mode) ?? { dots: [], learnt, noise: 0 };
    panel.learnt = learnt;
    for (let slot = first; slot < first + slots && panel.dots.length < 2 * DOTS_OF_A_MODE; slot++) {
      const precision = carrier.precisions[Math.floor(slot / UNIT_SLOTS)];
      if (precision < LEAST_PRECISION) continue;
      const wanted = { slot, count: PILOT_SYMBOLS + RUN_SYMBOLS, isBpsk: mode.bitsASymbol === 1 };
      eachSymbol(carrier, frame, wanted, (index, i, q) => {
        if (index < PILOT_SYMBOLS) return;
        panel.dots.push(i, q);
        panel.noise += 1 / precision;
      });
    }
    if (panel.dots.length > 0 && this.panels.size < PANEL_LIMIT) this.panels.set(mode, panel);
  }

  get svg(): string {
    const count = Math.max(1, this.panels.size);
    const width = Math.min(COLUMNS, count) * PANEL;
    const height = Math.ceil(count / COLUMNS) * (PANEL + HEADING);
    const rest = markup` width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="sans-serif" text-anchor="middle">
<title>ISDB-S3 constellation</title><rect width="100%" height="100%" fill="#fff"/>
${[...this.panels].map(drawPanel)}</svg>
`;
    return PLOT_START + rest.text;
  }
}
