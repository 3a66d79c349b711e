/** Replaces a recording by one that differs only in the packets that were opened. */
import { message } from '../../../../messages/message.js';
import { renameSync, type Stats } from 'node:fs';
import { link, rename, stat, type FileHandle } from 'node:fs/promises';
import { dirname } from 'node:path';
import { DirdError, attempt } from '../../../../util/errors.js';
import { accessOf, giveAccess, giveOwner } from '../../../../io/file-access.js';
import { withFile } from '../../../../io/file-bytes.js';
import { systemPath } from '../../../../io/file-names.js';
import { Input } from '../../../../io/input.js';
import { syncFolder } from '../../../../io/output.js';
import { followLinks, shownPath, statIfThere } from '../../../../io/paths.js';
import { Reasons } from '../../../../keys/reasons.js';
import type { DescrambleReport } from '../../../../receiver/report.js';
import { warn } from '../../../terminal.js';
import { refuseContainer } from './containers.js';
import { copyTimes, createDraft, removeStaleDrafts, withDraft, writeTo } from './draft.js';
import { isOpenForWriting, isUnchanged } from './growth.js';
import { hasScrambledPacket, packetRangesOf, type ByteRange } from './scanning.js';
import { descrambleWith, type Outcome, type Work } from './work.js';

const COPY_SIZE = 1 << 20;

const fileBehind = (path: string): string => followLinks(path, { inAnyEncoding: true });

/** Copies from the end backwards, so that a range may move up within one file. */
async function copyRange(
  from: FileHandle,
  { start, end }: ByteRange,
  to: FileHandle,
  shift = 0,
): Promise<void> {
  const buffer = Buffer.allocUnsafe(Math.min(COPY_SIZE, end - start));
  for (let at = end; at > start;) {
    const length = Math.min(COPY_SIZE, at - start);
    at -= length;
    const { bytesRead } = await from.read(buffer, 0, length, at);
    if (bytesRead < length) throw new DirdError(message('recordingBecameShorter'));
    for (let done = 0; done < length;)
      done += (await to.write(buffer, done, length - done, at + shift + done)).bytesWritten;
  }
}

/** The engine leaves out junk and a cut-off last packet. Here the original is about to go, so they are put back. */
async function restoreJunk(
  path: string,
  draft: FileHandle,
  { bytesRead, junkBytes, cutOffBytes }: DescrambleReport,
  work: Work,
): Promise<void> {
  const ranges =
    junkBytes > 0 ? await packetRangesOf(path, work) : [{ start: 0, end: bytesRead - cutOffBytes }];
  let packed = (await draft.stat()).size;
  if (packed !== ranges.reduce((sum, { start, end }) => sum + end - start, 0))
    throw new DirdError(message('inPlaceWouldLoseBytes', { path }));
  await withFile(path, 'r', async (original) => {
    let junkEnd = bytesRead;
    for (const { start, end } of ranges.reverse()) {
      if (end > packed)
        await copyRange(draft, { start: packed - (end - start), end: packed }, draft, end - packed);
      await copyRange(original, { start: end, end: junkEnd }, draft);
      packed -= end - start;
      junkEnd = start;
    }
    await copyRange(original, { start: 0, end: junkEnd }, draft);
  });
}

/** Other names of the old file, where they were given too, become names of the new one. */
async function relink(target: string, old: Stats, aliases: readonly string[]): Promise<void> {
  let left = old.nlink - 1;
  for (const alias of aliases.map(fileBehind)) {
    if (!isUnchanged(old, statIfThere(alias))) continue;
    await removeStaleDrafts(alias);
    await withDraft(alias, async (draft) => {
      await link(systemPath(target), systemPath(draft));
      await rename(systemPath(draft), systemPath(alias));
    }).then(
      () => left--,
      () => undefined,
    );
  }
  if (left > 0) warn(message('otherHardLinksScrambled', { path: shownPath(target) }));
}

async function replace(
  path: string,
  target: string,
  old: Stats,
  draft: string,
  work: Work,
): Promise<Outcome> {
  await createDraft(draft, 0o600);
  if (!(await giveOwner(draft, old))) throw new DirdError(message('inPlaceWouldChangeOwner', { path }));
  const input = await Input.open(path);
  const counts = await writeTo(draft, path, (output) => descrambleWith(work, input, output)).finally(() =>
    input.close(),
  );
  if (counts.bytesRead !== old.size) return { result: 'growing' };
  // A card that gave wrong keys for video may have given them for data too, where nothing shows it.
  if (counts.descrambled === 0 || Reasons.wrongKey.name in counts.reasons)
    return { result: 'unopened', counts };
  const warning = await withFile(draft, 'r+', async (file) => {
    await restoreJunk(path, file, counts, work);
    const shortfall = await giveAccess(draft, await accessOf(target), `"${shownPath(path)}"`);
    await copyTimes(old, draft);
    await file.sync();
    return shortfall;
  });
  // Nothing is awaited between the last check and the rename, so that no writer can come in between.
  if (isOpenForWriting(target) || !isUnchanged(old, statIfThere(target))) return { result: 'growing' };
  renameSync(systemPath(draft), systemPath(target));
  if (warning !== undefined) warn(warning);
  await syncFolder(dirname(target));
  return { result: 'descrambled', output: path, counts };
}

/** A symbolic link stays, and the file that it leads to is replaced. */
export async function descrambleInPlace(
  path: string,
  aliases: readonly string[],
  work: Work,
): Promise<Outcome> {
  const old = await attempt(message('readFile', { path }), () => stat(systemPath(path)));
  if (!old.isFile()) throw new DirdError(message('fileIsPipeOrDevice', { path }));
  const target = fileBehind(path);
  await removeStaleDrafts(target);
  if (old.size === 0 && (await work.growth.isGrowing(path, old))) return { result: 'growing' };
  if (!(await hasScrambledPacket(path, work)))
    return { result: isUnchanged(old, statIfThere(path)) ? 'clear' : 'growing' };
  if (await work.growth.isGrowing(path, old)) return { result: 'growing' };
  await refuseContainer(path, work);
  const outcome = await withDraft(target, (draft) => replace(path, target, old, draft, work));
  if (outcome.result === 'descrambled') await relink(target, old, aliases);
  return outcome;
}
