import { contentNameOf } from '../../../playback/licences.js';
import { storeStream } from '../../../playback/store.js';
import { cardFileOf, cardOptionsFor, readerFor, type CardFlags } from '../../card-option.js';
import { commandOptions } from '../../job.js';
import { refuseOverlaps } from '../../overlaps.js';
import { ExitCode, megabytes, say, warn } from '../../terminal.js';
import { explanationIn } from '../../../messages/explanation.js';
import { message } from '../../../messages/message.js';

export async function store(input: string, folder: string, flags: CardFlags & { now?: Date }): Promise<void> {
  refuseOverlaps({ input, cardFile: cardFileOf(flags) }, { recording: flags.record });
  const { now } = flags;
  const { bytes, contents, hasSimpleScheme } = await storeStream(input, folder, {
    ...(await cardOptionsFor(flags)),
    card: await readerFor(flags),
    now: now && (() => now),
    ...commandOptions(),
  });
  say(
    `Stored ${megabytes(bytes)} as it was broadcast. Play it with: dird play ${folder} OUT${flags.card === undefined ? '' : ` --card ${flags.card}`}`,
    ...contents
      .filter(({ hasLicence }) => hasLicence)
      .map((content) => `The card has wrapped the key of ${String(contentNameOf(content))}.`),
    ...(hasSimpleScheme ? ['What has no ECM-Kc keeps its ECMs, and is judged by those when it plays.'] : []),
  );
  for (const content of contents.filter(({ hasLicence }) => !hasLicence))
    warn(
      message('noKeyYetForContent', { content: contentNameOf(content), explanation: explanationIn(content) }),
    );
  process.exitCode = contents.every(({ hasLicence }) => hasLicence) ? ExitCode.done : ExitCode.stillScrambled;
}
