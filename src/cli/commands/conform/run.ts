import { basename, dirname } from 'node:path';
import { fileStore } from '../../../../card-emulator/card/card-file.js';
import { parseFaults } from '../../../../card-emulator/hosts/typed-faults.js';
import { inProcessTarget } from '../../../../card-emulator/conformance/in-process-target.js';
import { lab } from '../../../../card-emulator/conformance/lab.js';
import { exampleProfile } from '../../../../card-emulator/conformance/profile-example.js';
import { readerTarget } from '../../../../card-emulator/conformance/reader-target.js';
import { UsageError } from '../../../util/errors.js';
import { packageFile } from '../../../io/package-files.js';
import type { Target } from '../../../conformance/lab.js';
import { ScriptLoader, selectScripts, type Script } from '../../../conformance/load.js';
import { givenBy, parseProfile } from '../../../conformance/profile.js';
import { CASE_NAMES, type Profile } from '../../../conformance/profile-schema.js';
import { resultLines } from '../../../conformance/reports/text.js';
import type { SuiteResult } from '../../../conformance/results.js';
import { isReadOnly, runScripts } from '../../../conformance/runner.js';
import { readTextFile } from '../../../config/text-file.js';
import { cardFileOf, cardOptionsFor, parseCardOption, slotFor } from '../../card-option.js';
import { withReports, type SuiteFlags, type Tell } from './output.js';
import { print, printJson } from '../../terminal.js';
import { message } from '../../../messages/message.js';

export interface ConformFlags extends SuiteFlags {
  allowChanges?: boolean;
  filter?: string;
  list?: boolean;
  schema?: boolean;
  exampleProfile?: boolean;
  receiver?: string;
  vpcd?: string;
  vpcdListen?: string;
}

export function loadShippedScripts(loader: ScriptLoader): Promise<Script[]> {
  return loader.load([dirname(packageFile('#first-script'))], (path) => basename(path));
}

function list(scripts: Script[], asJson: boolean | undefined): void {
  const rows = scripts.map((script) => ({
    name: script.name,
    clause: script.clause,
    file: script.file,
    line: script.line,
    card: script.card,
    readOnly: isReadOnly(script),
  }));
  if (asJson) printJson(rows);
  else
    print(
      ...rows.map(({ name, clause, file, line, card, readOnly }) =>
        `${clause}  ${name}  (${file}:${line}, ${card} card${readOnly ? ', read-only' : ''})`.trim(),
      ),
    );
}

async function targetFor(flags: ConformFlags): Promise<Target> {
  const { kind, target } = parseCardOption(flags);
  if (kind !== 'emulator') return readerTarget(await slotFor(flags), flags.allowChanges ?? false);
  const path = cardFileOf(flags);
  const state = path === undefined ? undefined : await (await fileStore(path)).transact((stored) => stored);
  return inProcessTarget({ state, faults: parseFaults(target.split('?').at(1) ?? '') });
}

/** A new test card needs no file: its profile is the example. */
async function profileFor(flags: ConformFlags, loader: ScriptLoader): Promise<Profile> {
  if (flags.profile !== undefined)
    return parseProfile(await readTextFile(flags.profile), flags.profile, loader);
  const isNewTestCard = parseCardOption(flags).kind === 'emulator' && cardFileOf(flags) === undefined;
  return isNewTestCard ? parseProfile(exampleProfile(), 'the example profile', loader) : {};
}

async function run(
  scripts: Script[],
  profile: Profile,
  flags: ConformFlags,
  tell: Tell,
  signal: AbortSignal,
): Promise<SuiteResult> {
  const options = await cardOptionsFor(flags);
  const target = await targetFor(flags);
  const showKeys = flags.showKeys ?? false;
  try {
    if (flags.profile !== undefined)
      tell(`The profile gives: ${CASE_NAMES.filter((name) => profile[name]).join(', ')}`, '');
    return await runScripts(scripts, target, {
      ...options,
      lab,
      signal,
      showKeys,
      given: givenBy(profile, showKeys),
      onResult: (result) => tell(...resultLines(result)),
    });
  } finally {
    await target.close();
  }
}

export async function conform(paths: string[], flags: ConformFlags): Promise<void> {
  if (flags.vpcd !== undefined || flags.vpcdListen !== undefined)
    throw new UsageError(message('vpcdWithoutReceiver'));
  if (flags.exampleProfile) {
    print(...exampleProfile().trimEnd().split('\n'));
    return;
  }
  const loader = new ScriptLoader(lab);
  if (flags.schema) {
    printJson(loader.jsonSchema());
    return;
  }
  const scripts = selectScripts(
    await (paths.length > 0 ? loader.load(paths) : loadShippedScripts(loader)),
    flags.filter,
  );
  const profile = await profileFor(flags, loader);
  if (flags.list) {
    list(scripts, flags.json);
    return;
  }
  const files = paths.length > 0 ? [...new Set([...paths, ...scripts.map(({ file }) => file)])] : [];
  await withReports(flags, files, (tell, signal) => run(scripts, profile, flags, tell, signal));
}
