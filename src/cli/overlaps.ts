import { UsageError } from '../util/errors.js';
import { isSameFile, sharesStandardOutput } from '../io/paths.js';
import { message, type PlainCode } from '../messages/message.js';

/** What a file can be to the user. */
const ROLES = {
  input: 'inputRole',
  output: 'outputRole',
  cardFile: 'cardFileRole',
  receiverFile: 'receiverFileRole',
  recording: 'recordingRole',
  report: 'reportRole',
  plot: 'plotRole',
  plan: 'planRole',
  licence: 'licenceRole',
  state: 'stateRole',
  script: 'scriptRole',
  profile: 'profileRole',
  junitReport: 'junitReportRole',
  htmlReport: 'htmlReportRole',
  jsonOutput: 'jsonOutputRole',
} satisfies Record<string, PlainCode>;

type Role = keyof typeof ROLES;

/** The paths that were given for each role. */
type Files = Partial<Record<Role, string | readonly string[] | undefined>>;

function listOf(files: Files, fd: number): { role: PlainCode; path: string; fd: number }[] {
  return (Object.keys(files) as Role[]).flatMap((role) =>
    [files[role] ?? []].flat().map((path) => ({ role: ROLES[role], path, fd })),
  );
}

/** No file that a command reads may be written by it, and none may be written twice. */
export function refuseOverlaps(read: Files, written: Files): void {
  const earlier = listOf(read, 0);
  for (const file of listOf(written, 1)) {
    for (const other of earlier) {
      const sharesStdout = other.fd === 1 && [file.path, other.path].every(sharesStandardOutput);
      if (sharesStdout || isSameFile([other.path, other.fd], [file.path, file.fd]))
        throw new UsageError(
          message('filesOverlap', { role: message(file.role), other: message(other.role) }),
        );
    }
    earlier.push(file);
  }
}
