/**
 * Replacing a file that other processes may replace too. A lock alone cannot make that safe: its holder may be
 * suspended at any moment, lose it as stale, and resume.
 */
import { createHash } from 'node:crypto';
import { readdir, rm } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { DirdError, asError, systemErrorCode } from '../util/errors.js';
import { writeWholeFile } from '../io/output.js';
import { beside, followLinks, statIfThere } from '../io/paths.js';

/** A crash leaves either the old file or the new one, and the old one is not kept. */
export const REPLACE_DURABLY = { durable: true, overwrite: true };

class Overtaken extends DirdError {}

/**
 * Resolves false, having written nothing, if `isUnchanged` says no or another writer comes in between.
 *
 * A writer makes its draft, removes all other drafts, asks `isUnchanged`, and renames. So of two writers, the later
 * either sees the other's change, or has removed the other's draft before it could be renamed.
 */
export async function replaceIfUnchanged(
  path: string,
  text: string,
  isUnchanged: () => Promise<boolean>,
): Promise<boolean> {
  const hash = createHash('sha256')
    .update(basename(followLinks(path)))
    .digest('hex');
  const draftPrefix = `.dird-${hash.slice(0, 16)}.`;
  const check = async (draft: string): Promise<void> => {
    for (const name of await readdir(dirname(draft)))
      if (name.startsWith(draftPrefix) && name !== basename(draft))
        await rm(beside(draft, name), { force: true });
    if (!(await isUnchanged())) throw new Overtaken();
  };
  try {
    await writeWholeFile(path, text, { ...REPLACE_DURABLY, guard: { draftPrefix, check } });
    return true;
  } catch (error) {
    const hasLostDraft = systemErrorCode(asError(error).cause) === 'ENOENT' && statIfThere(dirname(path));
    if (error instanceof Overtaken || hasLostDraft) return false;
    throw error;
  }
}
