import { stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { z } from 'zod';
import { message, type Message } from '../messages/message.js';
import { DirdError, UsageError, attempt } from '../util/errors.js';
import { namesIn } from '../io/paths.js';
import { COMMAND_NAMES, specOf } from '../card/commands.js';
import { TypedDocument } from '../config/document.js';
import { readTextFile } from '../config/text-file.js';
import type { Lab } from './lab.js';
import { Linter } from './lint.js';
import { isScriptList, scriptSchema, type TypedScript } from './schema.js';
import { looksLikeScriptor, parseScriptor } from './scriptor.js';

export interface Script extends TypedScript {
  file: string;
  line: number;
}

const REQUEST_FIELDS = [...new Set(COMMAND_NAMES.flatMap((name) => Object.keys(specOf(name).request)))];

/** Reads script files. Each method throws a DirdError that gives the file and line of the first mistake. */
export class ScriptLoader {
  private readonly schema: z.ZodType<TypedScript[]>;

  constructor(lab: Lab) {
    this.schema = scriptSchema(lab, REQUEST_FIELDS);
  }

  jsonSchema(): object {
    return {
      title: 'dird conformance script',
      ...z.toJSONSchema(this.schema, { io: 'input', reused: 'ref', target: 'draft-7' }),
    };
  }

  parse(text: string, file: string): Script[] {
    if (looksLikeScriptor(text))
      return [
        {
          name: basename(file),
          clause: '',
          card: 'any',
          level: 'standard',
          needs: [],
          steps: parseScriptor(text, file),
          file,
          line: 1,
        },
      ];
    const document = new TypedDocument(text, file);
    const scripts = document.validate(this.schema);
    const fail = (path: PropertyKey[], problem: Message): never => {
      throw new DirdError(message('mistakeInFile', { file, line: document.lineOf(path), problem }));
    };
    return scripts.map((script, index) => {
      const path = isScriptList(document.content) ? ['scripts', index] : [];
      new Linter((at) => document.lineOf(at), fail).lintScript(script, path);
      return { ...script, name: script.name || basename(file), file, line: document.lineOf(path) };
    });
  }

  /** A folder stands for the .yaml and .yml files in it. `nameOf` gives a file's name in reports. */
  async load(paths: readonly string[], nameOf = (path: string): string => path): Promise<Script[]> {
    const scripts: Script[] = [];
    for (const path of paths)
      for (const file of await filesAt(path))
        scripts.push(...this.parse(await readTextFile(file), nameOf(file)));
    return scripts;
  }
}

export async function filesAt(path: string): Promise<string[]> {
  if (!(await stat(path).catch(() => undefined))?.isDirectory()) return [path];
  const names = (await attempt(message('readFile', { path }), () => Promise.resolve(namesIn(path)))).filter(
    (name) => /^[^.].*\.ya?ml$/i.test(name),
  );
  if (names.length === 0) throw new DirdError(message('folderWithoutScripts', { path }));
  return names.sort().map((name) => join(path, name));
}

export function selectScripts<Named extends Pick<Script, 'name' | 'clause' | 'file'>>(
  scripts: Named[],
  filter = '',
): Named[] {
  const selected = scripts.filter(({ name, clause, file }) =>
    [name, clause, file].some((text) => text.toLowerCase().includes(filter.toLowerCase())),
  );
  if (selected.length === 0) throw new UsageError(message('noScriptMatches', { filter }));
  return selected;
}
