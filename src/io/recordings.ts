/** Finds the recordings among files and folders. */
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { unescape } from 'node:querystring';
import { message } from '../messages/message.js';
import { DirdError, explainSystemError } from '../util/errors.js';
import { pathFromBytes, systemPath } from './file-names.js';
import { isUrl, shownPath, statIfThere } from './paths.js';

const EXTENSIONS = /\.(ts|m2ts|mts|m2t|mmts|tlv)$/i;

export interface Recording {
  path: string;
  /** Its path below the folder that was named, or else its own name. */
  name: string;
  /** Undefined for what is no regular file, such as a pipe or a URL. */
  size?: number;
  /** Why it could not be listed, where it is a folder. */
  failure?: DirdError;
}

function fileAt(path: string, name: string): Recording {
  const stats = statIfThere(path);
  return { path, name, size: stats?.isFile() ? stats.size : undefined };
}

/** The name at the end of a URL, or else one made of its path and query. It is safe as a file's name. */
function nameOfUrl(typed: string): string {
  const { pathname = '', search = '' } = URL.canParse(typed) ? new URL(typed) : {};
  const last = unescape(pathname.slice(pathname.lastIndexOf('/') + 1));
  const name = EXTENSIONS.test(last) ? last : `${unescape(pathname + search).slice(-70)}.ts`;
  const safe = name.replace(/[\p{Cc}/\\:*?"<>|&=]+/gu, '-').replace(/^[-.]+/, '');
  return EXTENSIONS.test(safe) ? safe : 'stream.ts';
}

/** Hidden files are passed over, and so are links to folders, which could go round in a circle. */
function within(folder: string, below: string): Recording[] {
  try {
    return readdirSync(systemPath(folder), { withFileTypes: true, encoding: 'buffer' })
      .map((entry) => ({ entry, ownName: pathFromBytes(entry.name) }))
      .filter(({ ownName }) => !ownName.startsWith('.'))
      .sort((a, b) => (a.ownName < b.ownName ? -1 : 1))
      .flatMap(({ entry, ownName }) => {
        const path = join(folder, ownName);
        const name = join(below, ownName);
        if (entry.isDirectory()) return within(path, name);
        const isFile = entry.isFile() || (entry.isSymbolicLink() && (statIfThere(path)?.isFile() ?? true));
        return isFile && EXTENSIONS.test(name) ? [fileAt(path, name)] : [];
      });
  } catch (error) {
    return [
      {
        path: folder,
        name: below,
        failure: explainSystemError(message('readFile', { path: shownPath(folder) }), error),
      },
    ];
  }
}

/** What is named counts whatever it is called. In a folder and its subfolders, the extension decides. */
export function recordingsAt(paths: readonly string[]): Recording[] {
  return paths.flatMap((path) =>
    statIfThere(path)?.isDirectory()
      ? within(path, '')
      : [fileAt(path, isUrl(path) ? nameOfUrl(path) : basename(path))],
  );
}

/** As `recordingsAt`, but throws where there is none. */
export function someRecordingsAt(paths: readonly string[]): Recording[] {
  const recordings = recordingsAt(paths);
  if (recordings.length > 0) return recordings;
  throw new DirdError(message('noRecordings'));
}
