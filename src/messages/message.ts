/**
 * A message is a code and its parameters. It becomes text only where it is shown, in the language wanted there.
 *
 * A template names its parameters in braces:
 *   {path}      the value as it is; a message is put into the same language
 *   {count:,}   a number with its thousands grouped
 *   {count:s}   the "s" of an English plural
 *   {cause:.}   a sentence without its full stop, to stand inside another
 *   {items|, }  the items of a list, with what follows the bar between them
 */
import { ENGLISH } from './en/index.js';
import { grouped } from './numbers.js';

/** Names a message. A code keeps its meaning in later releases, which may change the wording and add codes. */
export type MessageCode = keyof typeof ENGLISH;

/** A string is outside text, such as a file's name, and is never translated. */
export type MessageValue = string | number | Message | readonly MessageValue[];

/** The template of every message in one language. */
export type Catalogue = Readonly<Record<MessageCode, string>>;

type NameIn<Placeholder> = Placeholder extends `${infer Name}|${string}`
  ? Name
  : Placeholder extends `${infer Name}:${string}`
    ? Name
    : Placeholder;
type NamesIn<Template> = Template extends `${string}{${infer Placeholder}}${infer Rest}`
  ? NameIn<Placeholder> | NamesIn<Rest>
  : never;
type ParametersOf<Code extends MessageCode> = [NamesIn<(typeof ENGLISH)[Code]>] extends [never]
  ? []
  : [Record<NamesIn<(typeof ENGLISH)[Code]>, MessageValue>];

/** The codes of the messages that have no parameters, for tables of them. */
export type PlainCode = { [Code in MessageCode]: ParametersOf<Code> extends [] ? Code : never }[MessageCode];

const PLACEHOLDER = /\{(\w+)(?::([,s.])|\|([^}]*))?\}/g;
/** English or Japanese. Written as an escape, since one wide character would double the size of a bundle in V8. */
const FULL_STOP = /[.\u3002]$/;

/** Something that dird tells a person. */
export class Message {
  /** @internal */
  constructor(
    /** Which message it is. */
    readonly code: string,
    /** The values in it, by name. A cause is a message itself. */
    readonly parameters: Readonly<Record<string, MessageValue>>,
  ) {}

  /** @internal */
  textIn(catalogue: Catalogue): string {
    return catalogue[this.code as MessageCode].replace(
      PLACEHOLDER,
      (_all, name: string, style: string | undefined, separator: string | undefined) => {
        const value = this.parameters[name];
        if (style === '.') return textOf(value, catalogue).replace(FULL_STOP, '');
        if (style === 's') return value === 1 ? '' : 's';
        return style === ',' && typeof value === 'number'
          ? grouped(value)
          : textOf(value, catalogue, separator);
      },
    );
  }

  /** Its text in English. */
  toString(): string {
    return this.textIn(ENGLISH);
  }
}

export function textOf(value: MessageValue, catalogue: Catalogue = ENGLISH, separator = ''): string {
  if (value instanceof Message) return value.textIn(catalogue);
  return typeof value === 'object'
    ? value.map((item) => textOf(item, catalogue)).join(separator)
    : String(value);
}

export function message<Code extends MessageCode>(code: Code, ...[parameters]: ParametersOf<Code>): Message {
  return new Message(code, parameters ?? {});
}
