/** Finds the comments that people add to JSON, which has none, since a parser's own error for them is cryptic. */
import { message, type Message } from '../messages/message.js';

/** A string, in which nothing is a comment, or else the start of a comment. The slashes of a bare URL are none. */
const STRING_OR_COMMENT = /"[^"]*"?|'[^']*'|(?<![^\s,{}[\]"])#|(?<![a-z]:|\/)\/[/*]/gi;

export interface Comment {
  line: number;
  /** `//`, `/*` or `#`. */
  mark: string;
}

export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split('\n').length;
}

/** The first comment of each line. */
export function* commentsIn(text: string): Generator<Comment> {
  let line = 0;
  for (const content of text.split('\n')) {
    line++;
    for (const [mark] of content.replace(/\\./g, '').matchAll(STRING_OR_COMMENT)) {
      if (mark.startsWith('"') || mark.startsWith("'")) continue;
      yield { line, mark };
      break;
    }
  }
}

export function commentMessage(name: string, { line, mark }: Comment): Message {
  return message('commentInJson', { file: name, line, mark });
}
