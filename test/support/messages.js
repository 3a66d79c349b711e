/** Finds the strings in the source, and tells English prose from the rest. */
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { ROOT } from './files.js';

/** What a recorder's commands can say. The tools for engineers, and the page, stay in English. */
const FOLDERS =
  'analysis card cli codecs eew io iso7816 keys mmt mpegts readers receiver remux satellite util'.split(' ');
const OTHER_FILES = ['src/descrambler/kernel.ts', 'src/config/text-file.ts'];
const LEFT_OUT = new RegExp(
  [
    'cli/commands/(card/call|card/send|centre|completion|conform|demo|emulator|headend|pack|play|rmp|store|watch)',
    'card/(centre-call|commands|describe|dialling|fields|own-commands)',
    'analysis/(genres|guide/xmltv)',
    'util/(loopback|markup)',
    'satellite/(assembly|codes/ldpc-tables|receive/plot)',
  ].join('|'),
);

/** All but the catalogues. */
export function sourceFiles() {
  return ['src', 'card-emulator']
    .flatMap((top) =>
      readdirSync(join(ROOT, top), { recursive: true }).map((name) => `${top}/${name.replaceAll('\\', '/')}`),
    )
    .filter((path) => /\.c?tsx?$/.test(path) && !/^src\/messages\/(en|ja)\//.test(path))
    .sort();
}

export function isForRecorders(path) {
  const isInFolder = FOLDERS.some((folder) => path.startsWith(`src/${folder}/`));
  return OTHER_FILES.includes(path) || (isInFolder && !LEFT_OUT.test(path));
}

/** A string, with {} for each value in it. A text of the help is given as it is named, such as "texts.demo". */
function templateOf(node) {
  if (ts.isPropertyAccessExpression(node) && /\btexts$/.test(node.expression.getText()))
    return `texts.${node.name.text}`;
  if (ts.isStringLiteralLike(node)) return node.text;
  if (!ts.isTemplateExpression(node)) return undefined;
  return [node.head, ...node.templateSpans.map(({ literal }) => literal)].map(({ text }) => text).join('{}');
}

const calleeOf = ({ parent }) =>
  ts.isCallExpression(parent) || ts.isNewExpression(parent)
    ? parent.expression.getText().split('.').at(-1)
    : '';

/** A word beside a space, unless it is syntax or a fault in dird itself. */
function isProse(node, text) {
  if (/^(Error|LayoutError|RangeError|TypeError|func|proto|struct|RegExp)$/.test(calleeOf(node)))
    return false;
  if (ts.isPropertyAccessExpression(node.parent) || ts.isLiteralTypeNode(node.parent)) return false;
  if (/^(dird|dird-b25|eval) [^.]*(\.\w[^.]*)*$/.test(text.trim())) return false;
  if (/^(-\w, )?--[\w-]+( [<[].*)?$/.test(text)) return false;

  return /\s/.test(text) && /(^|[\s(])[A-Za-z][a-z]+([\s.,:;)]|$)/.test(text);
}

/** Each line of each string in a file, without the spaces around it. */
export function literalsOf(path, source = readFileSync(join(ROOT, path), 'utf8')) {
  const found = [];
  const visit = (node) => {
    const text = templateOf(node);
    for (const line of text?.split('\n') ?? [])
      if (line.trim()) found.push({ path, text: line.trim(), isProse: isProse(node, line) });
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(path, source, ts.ScriptTarget.Latest, true));
  return found;
}
