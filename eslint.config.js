import { dirname, relative, resolve, sep } from 'node:path';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const STREAMS = ['mpegts', 'mmt', 'codecs', 'io', 'tables'];
const CARDS = ['iso7816', 'readers', 'card'];

/** What each folder of src may import, besides `util` and `messages`. See docs/internals/architecture.md. */
const LAYERS = {
  messages: [],
  util: [],
  mpegts: [],
  mmt: ['mpegts'],
  codecs: ['mpegts'],
  io: ['mpegts', 'mmt'],
  config: ['io'],
  tables: ['mpegts', 'mmt', 'io'],
  eew: ['mpegts'],
  satellite: ['mpegts', 'mmt', 'io'],
  descrambler: ['mpegts', 'mmt', 'io'],
  iso7816: [],
  readers: ['io', 'iso7816'],
  card: ['iso7816', 'readers'],
  centre: CARDS,
  conformance: [...CARDS, 'io', 'config'],
  keys: [...STREAMS, ...CARDS, 'descrambler'],
  remux: STREAMS,
  analysis: STREAMS,
  receiver: [...STREAMS, ...CARDS, 'descrambler', 'keys', 'remux'],
  rmp: [...STREAMS, ...CARDS, 'config', 'descrambler', 'keys'],
  playback: [...STREAMS, ...CARDS, 'config', 'keys', 'receiver'],
  viewer: [...STREAMS, ...CARDS, 'config', 'centre', 'remux', 'receiver', 'analysis'],
  web: [...STREAMS, ...CARDS, 'remux', 'viewer'],
};

const TOP_FOLDERS = [...Object.keys(LAYERS), 'cli', 'card-emulator'];

/** "keys" for a file in src/keys, "card-emulator" for one there, and "" for one directly in src. */
function layerOf(path) {
  const [top, folder] = relative(import.meta.dirname, path).split(sep);
  return [top, folder].find((name) => TOP_FOLDERS.includes(name)) ?? '';
}

function mayImport(from, to) {
  if (from === to || from === 'cli' || to === '') return true;
  if (from === 'card-emulator') return !['cli', 'receiver', 'keys'].includes(to);
  if (from === '') return !['cli', 'card-emulator'].includes(to);
  return to === 'messages' || (to === 'util' && from !== 'messages') || LAYERS[from].includes(to);
}

/** It goes by where an import leads, since a subfolder may have the name of a layer. */
const layers = {
  create: (context) => ({
    'ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration'({ source }) {
      if (!source?.value?.startsWith('.')) return;
      if (mayImport(layerOf(context.filename), layerOf(resolve(dirname(context.filename), source.value))))
        return;
      context.report({
        node: source,
        message: 'This import points up the layers. See docs/internals/architecture.md.',
      });
    },
  }),
};

function isDirdError(type) {
  return type.symbol?.name === 'DirdError' || (type.getBaseTypes() ?? []).some(isDirdError);
}

/** The constructors also take a string, for other programs' errors. One of dird's own would have no code and no Japanese. */
const errorsFromMessages = {
  create(context) {
    const { program, esTreeNodeToTSNodeMap } = context.sourceCode.parserServices;
    const checker = program?.getTypeChecker();
    const membersOf = (type) => (type.isUnion() ? type.types : [type]);
    const isMessage = (type) => type.symbol?.name === 'Message';
    return {
      'NewExpression, CallExpression[callee.type="Super"]'(node) {
        const call = esTreeNodeToTSNodeMap.get(node);
        const signature = checker?.getResolvedSignature(call);
        if (!signature || !isDirdError(signature.getReturnType())) return;
        for (const [index, argument] of (call.arguments ?? []).entries()) {
          const wanted = checker.getContextualType(argument);
          if (!wanted || !membersOf(wanted).some(isMessage)) continue;
          const given = membersOf(checker.getTypeAtLocation(argument));
          // A subclass passes on whichever of the two it is given.
          if (node.type === 'NewExpression' ? given.every(isMessage) : given.some(isMessage)) continue;
          context.report({
            node: node.arguments[index],
            message: 'Make the error from a Message. See src/messages.',
          });
        }
      },
    };
  },
};

export default defineConfig(
  { ignores: ['dist', '.stryker-tmp'] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: `VariableDeclarator[id.type='ArrayPattern'] > ArrayExpression.init:not(:has(> SpreadElement))`,
          message: 'Write one declaration for each name.',
        },
        {
          selector: `VariableDeclarator[id.type='ArrayPattern'] > TSAsExpression.init > ArrayExpression`,
          message: 'Write one declaration for each name.',
        },
      ],
    },
  },
  {
    files: ['**/*.ts', '**/*.tsx', '**/*.cts'],
    extends: [tseslint.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/restrict-template-expressions': ['error', { allowNumber: true }],
      '@typescript-eslint/no-confusing-void-expression': [
        'error',
        { ignoreArrowShorthand: true, ignoreVoidReturningFunctions: true },
      ],
    },
  },
  // AssemblyScript has its own built-in types, which its compiler checks. Only methods can be marked @inline
  // in syntax that the linter reads, so its helpers are static methods.
  {
    files: ['src/*/assembly/*.ts'],
    extends: [tseslint.configs.disableTypeChecked],
    rules: { '@typescript-eslint/no-extraneous-class': 'off' },
  },
  {
    files: ['{src,card-emulator}/**/*.{ts,tsx,cts}'],
    plugins: { dird: { rules: { layers, 'errors-from-messages': errorsFromMessages } } },
    rules: { 'dird/layers': 'error', 'dird/errors-from-messages': 'error' },
  },
);
