import { printableLines } from './text.js';

/** XML or HTML that is safe as it is. */
export class Markup {
  constructor(readonly text: string) {}
}

type Part = Markup | string | number | undefined | readonly Part[];

/** Also replaces what XML 1.0 cannot hold at all: controls, lone surrogates and non-characters. */
function escape(text: string): string {
  if (!/[^\n -%(-;=?-~\xa0-\u2027\u202f-\u2065\u206a-\ud7ff\ue000-\ufffd]|"/.test(text)) return text;
  return printableLines(text)
    .replace(/[\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD')
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function render(part: Part): string {
  if (part instanceof Markup) return part.text;
  if (part === undefined) return '';
  return typeof part === 'object'
    ? part.reduce<string>((whole, inner) => whole + render(inner), '')
    : escape(String(part));
}

/** A template in which every value stays text, unless it is itself such a template. */
export function markup(strings: TemplateStringsArray, ...parts: Part[]): Markup {
  return new Markup(strings.reduce((whole, text, index) => whole + render(parts[index - 1]) + text));
}
