import { z } from 'zod';
import { loadReceiverScripts } from '../../../../card-emulator/conformance/receiver/load.js';
import { runReceiverScripts } from '../../../../card-emulator/conformance/receiver/runner.js';
import { receiverScriptsSchema } from '../../../../card-emulator/conformance/receiver/script.js';
import { UsageError } from '../../../util/errors.js';
import { parseLoopbackAddress } from '../../../util/loopback.js';
import { selectScripts } from '../../../conformance/load.js';
import { resultLines } from '../../../conformance/reports/text.js';
import { withReports, type SuiteFlags } from './output.js';
import { print, printJson } from '../../terminal.js';
import { message } from '../../../messages/message.js';

export interface ReceiverFlags extends SuiteFlags {
  receiver?: string;
  vpcd?: string;
  vpcdListen?: string;
  filter?: string;
  list?: boolean;
  schema?: boolean;
}

export async function conformReceiver(paths: string[], flags: ReceiverFlags): Promise<void> {
  if (flags.schema) {
    const schema = z.toJSONSchema(receiverScriptsSchema, { io: 'input', reused: 'ref', target: 'draft-7' });
    printJson({ title: 'dird receiver script', ...schema });
    return;
  }
  const { receiver: command = '' } = flags;
  const loaded = await loadReceiverScripts(paths);
  const scripts = selectScripts(loaded, flags.filter);
  if (flags.list) {
    const rows = scripts.map(({ name, clause, level, file, line }) => ({ name, clause, level, file, line }));
    if (flags.json) printJson(rows);
    else
      print(
        ...rows.map(({ name, clause, level, file, line }) =>
          `${clause}  ${name}  (${file}:${line}, ${level})`.trim(),
        ),
      );
    return;
  }

  const address = flags.vpcd ?? flags.vpcdListen;
  if (command.trim() === '') throw new UsageError(message('receiverCommandEmpty'));
  if (address === undefined) throw new UsageError(message('vpcdAddressMissing'));
  parseLoopbackAddress(address);
  if (process.platform === 'win32') throw new UsageError(message('receiverNeedsPosix'));
  const files = paths.length > 0 ? [...new Set([...paths, ...loaded.map(({ file }) => file)])] : [];
  await withReports(flags, files, (tell, signal) =>
    runReceiverScripts(scripts, {
      command,
      address,
      listen: flags.vpcd === undefined,
      showKeys: flags.showKeys,
      signal,
      onResult: (result) => tell(...resultLines(result)),
    }),
  );
}
