/** Which names in the folder of `--out-dir` an output may take. */
import { lstatSync, type Stats } from 'node:fs';
import { basename, extname, sep } from 'node:path';
import { systemErrorCode } from '../../../../util/errors.js';
import { NAME_LIMIT, byteLengthOf, fittedName, hasRawBytes, systemPath } from '../../../../io/file-names.js';
import { beside } from '../../../../io/paths.js';

/** What follows a dot and is longer than this is part of the title. */
const EXTENSION_LIMIT = 16;

/** Some file systems take these for one name. In Shift_JIS a letter may be half of a character. */
const folded = (path: string): string => (hasRawBytes(path) ? path : path.normalize().toLowerCase());

export const entryAt = (path: string): Stats | undefined =>
  lstatSync(systemPath(path), { throwIfNoEntry: false });

export class OutputNames {
  /** It ends in a separator. */
  readonly folder: string;
  /** How many inputs want each path. */
  private readonly wanted = new Map<string, number>();
  /** By outputs of this run. */
  private readonly taken = new Set<string>();

  constructor(folder: string, names: readonly string[]) {
    this.folder = folder.endsWith(sep) ? folder : folder + sep;
    for (const path of names.map((name) => folded(this.folder + name)))
      this.wanted.set(path, (this.wanted.get(path) ?? 0) + 1);
  }

  /** A path below the folder, the same on every system. */
  relative(path: string): string {
    return path.slice(this.folder.length).split(sep).join('/');
  }

  absolute(name: string): string {
    return this.folder + name.split('/').join(sep);
  }

  take(path: string): string {
    this.taken.add(folded(path));
    return path;
  }

  isTaken(path: string): boolean {
    return this.taken.has(folded(path));
  }

  /** NAME.ts, NAME-2.ts and so on without end, less those that this run has used or that another input wants. */
  *candidates(preferredPath: string): Generator<string, never> {
    for (let number = 1; ; number++) {
      const path = this.numbered(preferredPath, number);
      if (!this.isTaken(path) && (path === preferredPath || !this.wanted.has(folded(path)))) yield path;
    }
  }

  /** Where an earlier run may have put the output. */
  *earlierPlaces(preferredPath: string): Generator<string> {
    for (let number = 1; ; number++) {
      const path = this.numbered(preferredPath, number);
      if (!this.isTaken(path)) yield path;
      if (!entryAt(path) && number >= (this.wanted.get(folded(preferredPath)) ?? 0)) return;
    }
  }

  private numbered(preferredPath: string, number: number): string {
    const name = basename(preferredPath);
    const extension = extname(name).length > EXTENSION_LIMIT ? '' : extname(name);
    const stem = name.slice(0, name.length - extension.length);
    const ending = number === 1 ? extension : `-${number}${extension}`;
    if (this.isTooLong(stem + ending)) return beside(preferredPath, fittedName(stem, ending));
    return preferredPath.slice(0, preferredPath.length - extension.length) + ending;
  }

  /** The file system is asked, since some count characters and not bytes. */
  private isTooLong(name: string): boolean {
    if (byteLengthOf(name) <= NAME_LIMIT) return false;
    try {
      entryAt(this.folder + name);
      return name.length > NAME_LIMIT;
    } catch (error) {
      return systemErrorCode(error) === 'ENAMETOOLONG';
    }
  }
}
