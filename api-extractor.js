/**
 * Reads the declarations that tsc has written, and refuses a public member that has no doc comment. It writes an API
 * report for each entry point, into dist/api or the folder that is named. A test compares them with those in test/api.
 */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { posix, relative, resolve } from 'node:path';
import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import ts from 'typescript';

const [folder = 'dist/api'] = process.argv.slice(2);
const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const entryPoints = Object.entries(manifest.exports).map(([path, { types }]) => ({
  name: posix.join(manifest.name, path),
  file: resolve(types),
}));

const configOf = ({ name, file }) =>
  ExtractorConfig.prepare({
    packageJsonFullPath: resolve('package.json'),
    configObject: {
      projectFolder: resolve(),
      mainEntryPointFilePath: file,
      newlineKind: 'lf',
      compiler: {
        overrideTsconfig: {
          compilerOptions: {
            strict: true,
            target: 'ES2023',
            module: 'NodeNext',
            types: ['node'],
            skipLibCheck: true,
          },
          files: entryPoints.map((entryPoint) => entryPoint.file),
        },
      },
      apiReport: {
        enabled: true,
        reportFileName: name.replace('/', '-'),
        reportFolder: resolve(folder),
        reportTempFolder: resolve(folder),
        // A type that an export reaches is promised too, though it cannot be imported by name.
        includeForgottenExports: true,
      },
      messages: {
        extractorMessageReporting: {
          default: { logLevel: 'error' },
          'ae-forgotten-export': { logLevel: 'none' },
          'ae-missing-release-tag': { logLevel: 'none' },
          'ae-undocumented': { logLevel: 'error' },
        },
        // The comments are plain prose, in which braces and ">" are not markup.
        tsdocMessageReporting: { default: { logLevel: 'none' } },
      },
    },
  });

/**
 * tsc writes the members of an inferred type in the order in which it first met their names, anywhere in the program.
 * This sorts them, so that a report changes only when the API does.
 */
function sorted(code) {
  const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });
  const source = ts.createSourceFile('report.d.ts', code, ts.ScriptTarget.Latest);
  const inOrder = (nodes) =>
    nodes
      .map((node) => ({ node, text: printer.printNode(ts.EmitHint.Unspecified, node, source) }))
      .sort((one, other) => (one.text < other.text ? -1 : 1))
      .map(({ node }) => node);
  function visit(original) {
    const node = ts.visitEachChild(original, visit, undefined);
    if (ts.isStringLiteral(node)) return ts.factory.createStringLiteral(node.text);
    if (ts.isUnionTypeNode(node)) return ts.factory.createUnionTypeNode(inOrder(node.types));
    if (ts.isTypeLiteralNode(node)) return ts.factory.createTypeLiteralNode(inOrder(node.members));
    return node;
  }
  return printer.printFile(visit(source));
}

const faults = new Set();

function onMessage(message) {
  message.handled = true;
  if (message.logLevel !== 'error') return;
  const source = relative('dist', message.sourceFilePath ?? '').replace(/\.d(\.c?ts)$/, '$1');
  faults.add(`${source}: ${message.text}`);
}

mkdirSync(folder, { recursive: true });
const configs = entryPoints.map(configOf);
const compilerState = CompilerState.create(configs[0]);
for (const config of configs) {
  Extractor.invoke(config, { compilerState, localBuild: true, messageCallback: onMessage });
  const path = resolve(folder, config.reportConfigs[0].fileName);
  const report = readFileSync(path, 'utf8');
  writeFileSync(path, report.replace(/(?<=^```ts\n)[^]*(?=^```$)/m, sorted));
}

for (const fault of [...faults].sort()) console.error(fault);
if (faults.size > 0) {
  console.error(
    'Whatever an entry point exports needs a doc comment, and so does every type that it reaches.',
  );
  process.exitCode = 1;
}
