/** Reads the YAML and JSON files that people type, and reports a mistake with its file and line. */
import {
  Lexer,
  LineCounter,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  parseDocument,
  type Document,
} from 'yaml';
import type { z } from 'zod';
import { message, type Message } from '../messages/message.js';
import { DirdError, detailOf } from '../util/errors.js';
import { looseName } from '../util/suggest.js';
import { commentMessage, commentsIn } from './comments.js';
import { meantIssues } from './schema.js';
import { readTextFile } from './text-file.js';

const NESTING_LIMIT = 32;
const VALUE_LIMIT = 100_000;

/** A parsed file. Every scalar is a string, so that hex such as 0800 or 6E00 stays as it was typed. */
export class TypedDocument {
  readonly content: unknown;
  private readonly document: Document;
  private readonly lines = new LineCounter();

  constructor(
    private readonly text: string,
    readonly name: string,
  ) {
    const source = withPlainSpaces(text);
    this.refuseDeepText(source);
    // The parser's own check for repeated keys takes quadratic time; refuseSprawl does it instead.
    const options = {
      schema: 'failsafe',
      lineCounter: this.lines,
      prettyErrors: false,
      uniqueKeys: false,
      logLevel: 'error',
    } as const;
    this.document = parseDocument(source, options);
    const mistake = this.document.errors.at(0);
    const fence = mistake ? source.search(/^```/m) : -1;
    if (fence >= 0) throw this.errorAt(fence, message('markdownFenceInFile'));
    if (mistake)
      throw this.errorAt(
        mistake.pos[0],
        message('yamlSyntaxWrong', { cause: mistake.message.replace(/\.$/, '') }),
      );
    if (this.document.contents === null) throw this.errorAt(0, message('documentEmpty'));
    this.refuseSprawl();
    try {
      this.content = this.document.toJS({ maxAliasCount: -1 });
    } catch (error) {
      throw this.errorAt(0, message('yamlUnreadable', { cause: detailOf(error) }));
    }
  }

  /** The content as `schema` reads it. Throws a DirdError for the first mistake. */
  validate<Value>(schema: z.ZodType<Value>): Value {
    return validate(schema, this.content ?? {}, (path) => {
      const line = this.lineOf(path);
      this.refuseCommentAt(line);
      return `${this.name}:${line}`;
    });
  }

  /** The line of the value at `path`, or of the nearest thing around it. */
  lineOf(path: readonly PropertyKey[]): number {
    let node: unknown = this.document.contents;
    let offset = isNode(node) ? (node.range?.[0] ?? 0) : 0;
    for (const step of path) {
      if (isAlias(node)) node = node.resolve(this.document);
      const pair = isMap(node)
        ? node.items.find(({ key }) => looseName(String(key)) === looseName(String(step)))
        : undefined;
      node = isSeq(node) ? node.items[Number(step)] : pair?.value;
      const marker = pair ? pair.key : node;
      if (isNode(marker)) offset = marker.range?.[0] ?? offset;
    }
    return this.lines.linePos(offset).line;
  }

  private errorAt(offset: number, problem: Message): DirdError {
    const line = Math.max(1, this.lines.linePos(offset).line);
    this.refuseCommentAt(line);
    return new DirdError(message('mistakeInFile', { file: this.name, line, problem }));
  }

  /**
   * YAML takes a comment of C's kind for text, and fails on something else. In JSON any such comment is the cause.
   * In YAML, where a value may hold slashes, it is only on the line of the mistake.
   */
  private refuseCommentAt(line: number): void {
    const isJson = /^\{/m.test(this.text);
    for (const comment of commentsIn(this.text))
      if (comment.mark !== '#' && (isJson || comment.line === line))
        throw new DirdError(commentMessage(this.name, comment));
  }

  /** The parser recurses, so brackets and dashes are counted before it runs. */
  private refuseDeepText(source: string): void {
    let brackets = 0;
    let indicatorsInLine = 0;
    for (const token of new Lexer().lex(source)) {
      if (token === '[' || token === '{') brackets++;
      else if (token === ']' || token === '}') brackets = Math.max(0, brackets - 1);
      else if (token === '\n') indicatorsInLine = 0;
      else if (brackets === 0 && '-?:'.includes(token)) indicatorsInLine += token.length;
      if (brackets + indicatorsInLine > NESTING_LIMIT) {
        throw new DirdError(
          message('labelled', { label: this.name, text: message('nestedTooDeep', { limit: NESTING_LIMIT }) }),
        );
      }
    }
  }

  /** Measures the content with its aliases expanded, without expanding them. */
  private refuseSprawl(): void {
    const anchors = new Map<string, { values: number; depth: number }>();
    const measure = (node: unknown, level: number): { values: number; depth: number } => {
      if (!isNode(node)) return { values: 1, depth: 0 };
      const offset = node.range?.[0] ?? 0;
      let size = { values: 1, depth: 0 };
      if (isAlias(node)) {
        const target = anchors.get(node.source);
        if (!target) throw this.errorAt(offset, message('aliasWithoutAnchor', { name: node.source }));
        size = target;
      } else {
        if (node.anchor) anchors.delete(node.anchor);
        const children =
          level > NESTING_LIMIT
            ? []
            : isMap(node)
              ? this.valuesOf(node.items)
              : isSeq(node)
                ? node.items
                : [];
        for (const child of children.map((item) => measure(item, level + 1))) {
          size = { values: size.values + child.values, depth: Math.max(size.depth, child.depth + 1) };
        }
        if (node.anchor) anchors.set(node.anchor, size);
      }
      if (level + size.depth > NESTING_LIMIT)
        throw this.errorAt(offset, message('nestedTooDeep', { limit: NESTING_LIMIT }));
      if (size.values > VALUE_LIMIT)
        throw this.errorAt(offset, message('tooManyValues', { limit: VALUE_LIMIT }));
      return size;
    };
    measure(this.document.contents, 0);
  }

  private valuesOf(pairs: readonly { key: unknown; value: unknown }[]): unknown[] {
    const seen = new Set<string>();
    return pairs.map(({ key, value }) => {
      const offset = isNode(key) ? (key.range?.[0] ?? 0) : 0;
      if (!isScalar(key)) throw this.errorAt(offset, message('keyNotPlain'));
      if (seen.has(looseName(String(key))))
        throw this.errorAt(offset, message('keyGivenTwice', { key: String(key) }));
      seen.add(looseName(String(key)));
      return value;
    });
  }
}

/** A file's content as it was typed, once `schema` has accepted it. Rejects with the line of the first mistake. */
export async function readDocument<Typed>(path: string, schema: z.ZodType<unknown, Typed>): Promise<Typed> {
  const document = new TypedDocument(await readTextFile(path), path);
  document.validate(schema);
  return (document.content ?? {}) as Typed;
}

/** Editors, web pages and input methods put in tabs and odd spaces where YAML takes only plain ones. */
function withPlainSpaces(text: string): string {
  return text
    .replace(/\u00A0|(?<=[:-])\u3000/g, ' ')
    .replace(/^[ \t\u3000]+/gm, (indent) => indent.replace(/[\t\u3000]/g, '  '));
}

/** Applies a schema, and throws a DirdError that says where the first mistake is. */
export function validate<Value>(
  schema: z.ZodType<Value>,
  content: unknown,
  locate: (path: PropertyKey[]) => string | Message,
): Value {
  const result = schema.safeParse(content);
  if (result.success) return result.data;
  // A mistyped key also shows as a missing one, and the mistyping is the cause.
  const issues = meantIssues(result.error.issues);
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  const place = issue.code === 'unrecognized_keys' ? [...issue.path, issue.keys[0]] : issue.path;
  const subject = issue.path
    .map((step) => (typeof step === 'number' ? `[${step + 1}]` : `.${String(step)}`))
    .join('');
  const parts = [locate(place), subject.replace(/^\./, '')].filter((part) => part !== '');
  throw new DirdError(message('valueInvalid', { place: parts, problem: issue.message }));
}
