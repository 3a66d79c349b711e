import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { atEnd } from './clean-up.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
export const CLIP = join(ROOT, 'card-emulator/headend/clip.m2ts');
export const fixture = (name) => join(ROOT, 'test/fixtures', name);

/** A folder that is removed when the test ends. Returns a function that names a file in it. */
export function scratch(parent = tmpdir()) {
  const folder = mkdtempSync(join(parent, 'dird-test-'));
  atEnd(() => rmSync(folder, { recursive: true, force: true }));
  return (name = '') => join(folder, name);
}

/** A broadcast capture. They are not ours to ship, so the test skips where they are absent. */
export function sample(context, name) {
  const path = join(ROOT, '../shared/samples', name);
  context.skip(!existsSync(path), 'the broadcast captures in ../shared/samples are absent');
  return readFileSync(path);
}
