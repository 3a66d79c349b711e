import { basename, dirname } from 'node:path';
import { packageFile } from '../../../src/io/package-files.js';
import { filesAt } from '../../../src/conformance/load.js';
import { readTextFile } from '../../../src/config/text-file.js';
import { parseReceiverScripts, type ReceiverScript } from './script.js';

/** A folder stands for the .yaml and .yml files in it, and no path at all for the shipped suite. */
export async function loadReceiverScripts(paths: readonly string[]): Promise<ReceiverScript[]> {
  const isShipped = paths.length === 0;
  const scripts: ReceiverScript[] = [];
  for (const path of isShipped ? [dirname(packageFile('#first-receiver-script'))] : paths)
    for (const file of await filesAt(path))
      scripts.push(...parseReceiverScripts(await readTextFile(file), isShipped ? basename(file) : file));
  return scripts;
}
