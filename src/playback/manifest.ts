/** Stored content is a folder, and this file says what it holds. Format version 2; see docs/reference/formats.md. */
import { mkdir, readdir, rm, rmdir } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { DirdError, UsageError, attempt, succeeds } from '../util/errors.js';
import { STANDARD_STREAM } from '../io/paths.js';
import { readStateFile, writeStateFile } from '../config/state-file.js';
import { message } from '../messages/message.js';
import { refusal } from '../config/schema.js';

export const MANIFEST_NAME = 'stored.json';
export const STREAM_NAME = 'stream.m2ts';
/** Of files in a folder, and of programmes in a stream. */
export const ENTRY_LIMIT = 4096;
/** What an APDU has room for beside the time. */
export const LICENCE_LIMIT = 250;
const HEAD = { format: 'dird-stored', version: 2 } as const;

const head = {
  format: z.literal(HEAD.format),
  version: z.literal([1, HEAD.version], refusal(message('fileFromLaterDird'))),
};
const bytes = z
  .hex()
  .max(8192)
  .refine(({ length }) => length % 2 === 0, refusal(message('hexNotWholeBytes')));

const forCard = bytes.max(2 * LICENCE_LIMIT);

/** A name that cannot lead out of the folder, and that a URI of 255 bytes can hold. */
export function isPlainName(name: string): boolean {
  return !/^\.*$|[/\\:\p{Cc}]/u.test(name) && Buffer.byteLength(name) <= 255;
}

const storedStream = z.strictObject({
  ...head,
  kind: z.literal('stream'),
  /** The content key under Km', or null where the card had none. */
  contents: z
    .array(
      z.strictObject({
        broadcaster: z.int().min(0).max(0xffff),
        contentKeyId: z.uint32(),
        licence: forCard.nullable(),
      }),
    )
    .max(ENTRY_LIMIT),
  /** ECMs with a content key that the card could not open yet. */
  keyEcms: z.array(forCard).max(ENTRY_LIMIT),
  /** Whether some of it has the ECM of Part 1 alone (Part 2, 2.4), or none. */
  hasSimpleScheme: z.boolean(),
  /** Of the stream. Absent in version 1, and where storing was killed. */
  sha256: z.hex().length(64).optional(),
});

const storedFile = z.strictObject({
  name: z.string().refine(isPlainName, refusal(message('fileNameNotPlain'))),
  mediaType: z.string(),
  sha256: z.hex().length(64),
  /** The descriptors that a data carousel would carry for it (Part 2, table 3-7). */
  moduleInfo: bytes,
  /** Set for a download, whose licence comes apart from it (Part 4, 3.4.2.1). */
  crid: z.string().optional(),
});

const storedFiles = z.strictObject({
  ...head,
  kind: z.literal('files'),
  files: z.array(storedFile).max(ENTRY_LIMIT),
});
const manifest = z
  .object(head)
  .loose()
  .pipe(z.discriminatedUnion('kind', [storedStream, storedFiles]));

export type StoredStream = z.output<typeof storedStream>;
export type StoredFiles = z.output<typeof storedFiles>;
export type StoredFile = z.output<typeof storedFile>;
export type StreamFacts = Omit<StoredStream, keyof typeof HEAD>;

export async function readManifest(folder: string): Promise<StoredStream | StoredFiles> {
  const stored = (await succeeds(readdir(folder)))
    ? await readStateFile(join(folder, MANIFEST_NAME), manifest, message('restoreManifest'))
    : undefined;
  if (!stored) throw new DirdError(message('notStoredContent', { folder }));
  return stored;
}

export function writeManifest(
  folder: string,
  facts: StreamFacts | Omit<StoredFiles, keyof typeof HEAD>,
): Promise<void> {
  return writeStateFile(join(folder, MANIFEST_NAME), { ...HEAD, ...facts });
}

/** Makes the folder, or takes an empty one. Returns a function that undoes it, given the files written since. */
export function claimFolder(folder: string): Promise<(names: string[]) => Promise<void>> {
  return attempt(message('makeFolder', { path: folder }), async () => {
    if (folder === STANDARD_STREAM) throw new UsageError(message('storingIntoPipe'));
    const made = await mkdir(folder, { recursive: true });
    if ((await readdir(folder)).length > 0) throw new DirdError(message('storeFolderNotEmpty', { folder }));
    return async (names) => {
      for (const name of [...names, MANIFEST_NAME]) await rm(join(folder, name), { force: true });
      if (made !== undefined) await rmdir(folder).catch(() => undefined);
    };
  });
}
