/** Enciphers files for test cards, and lays them out as a receiver would have stored them. */
import { createHash } from 'node:crypto';
import { basename, join } from 'node:path';
import { toHex } from '../../src/util/bytes.js';
import { UsageError } from '../../src/util/errors.js';
import { Output, writeWholeFile } from '../../src/io/output.js';
import { suggestion } from '../../src/util/suggest.js';
import { areDistinct } from '../../src/config/schema.js';
import {
  COUNTER_SIZE,
  ENCRYPT_IDS,
  digestOf,
  eachChunk,
  fileCipher,
  fileTag,
} from '../../src/playback/file-cipher.js';
import { MediaType } from '../../src/playback/file-layouts.js';
import {
  ENTRY_LIMIT,
  MANIFEST_NAME,
  claimFolder,
  isPlainName,
  writeManifest,
  type StoredFile,
} from '../../src/playback/manifest.js';
import { ARIB_CA_SYSTEM } from '../../src/tables/psi/ca-descriptors.js';
import { hmac } from '../crypto/cipher.js';
import { sealAci, sealDownloadLicence } from '../crypto/playback.js';
import { encodeAribText } from '../../src/tables/text/arib-encoder.js';
import { message } from '../../src/messages/message.js';
import { acgDescriptor, acgList, contentHeader, encryptDescriptor, licenceLinkXml } from './file-layouts.js';
import { grantOf } from './grants.js';
import { checkPackPlan, type CheckedPackPlan, type PackPlan } from './pack-plan.js';

const ACG_LIST_NAME = 'units.acg';
/** Leaves room in the manifest for the files of 64 units. */
const FILE_LIMIT = ENTRY_LIMIT - 256;

type Unit = CheckedPackPlan['units'][number];
/** Changes each chunk, and adds to both ends. */
type Wrapper = { head: Buffer; convert: (chunk: Buffer) => Buffer; tail: () => Buffer };

function checkNames(names: string[], { units }: CheckedPackPlan): void {
  if (names.length === 0 || names.length > FILE_LIMIT)
    throw new UsageError(message('packFileCountOutOfRange', { limit: FILE_LIMIT }));
  // Letter case is ignored, because some file systems ignore it.
  const taken = new Set([
    MANIFEST_NAME,
    ACG_LIST_NAME,
    ...units.flatMap(({ id }) => [`unit-${id}.aci`, `unit-${id}.lli`]),
  ]);
  for (const name of names) {
    if (!isPlainName(name) || name !== name.trim() || /[\p{Zl}\p{Zp}\p{Bidi_Control}]/u.test(name))
      throw new UsageError(message('packNameNotPlain', { name }));
    if (taken.has(name.toLowerCase())) throw new UsageError(message('packNameTaken', { name }));
    taken.add(name.toLowerCase());
  }
  const planned = units.flatMap(({ files = [] }) => files);
  const absent = planned.find((name) => !names.includes(name));
  if (absent !== undefined)
    throw new UsageError(
      message('plannedFileMissing', { name: absent, suggestion: suggestion(absent, names) }),
    );
  if (!areDistinct(planned)) throw new UsageError(message('fileInTwoUnits'));
}

class Packer {
  readonly files: StoredFile[] = [];
  readonly acgs: Buffer[] = [];
  licence: Buffer | undefined;

  constructor(
    private readonly folder: string,
    private readonly plan: CheckedPackPlan,
    private readonly signal: AbortSignal | undefined,
  ) {}

  async addUnit(unit: Unit, paths: string[]): Promise<void> {
    const { plan } = this;
    const grant = { ...grantOf(plan.broadcaster, unit), isFile: true };
    const encryptId = ENCRYPT_IDS[plan.cipher];
    const aciUri = `unit-${unit.id}.aci`;
    const crid = `crid://dird.test/${plan.broadcaster}/${unit.id}`;
    const resources = paths.map((path) => basename(path));
    const acg = acgDescriptor(unit.id, aciUri, unit.name ?? encodeAribText(`Unit ${unit.id}`), resources[0]);
    const facts = {
      header: { moduleInfo: toHex(Buffer.concat([encryptDescriptor(encryptId), acg])) },
      link: {},
      download: { moduleInfo: toHex(encryptDescriptor(encryptId)), crid },
    }[plan.form];
    for (const path of paths) {
      // The counter is derived from the content, so that the same input gives the same bytes, and no two files share a
      // key stream.
      const counter = hmac(grant.key, await digestOf(path, this.signal)).subarray(0, COUNTER_SIZE);
      const head = Buffer.concat([
        plan.form === 'header' ? contentHeader(encryptId, unit.id, aciUri) : Buffer.of(),
        counter,
      ]);
      const cipher = fileCipher(plan.cipher, grant.key, counter);
      const tag = fileTag(grant.key).update(head);
      const convert = (chunk: Buffer): Buffer => {
        const ciphered = cipher.update(chunk);
        tag.update(ciphered);
        return ciphered;
      };
      await this.copy(path, facts, { head, convert, tail: () => tag.digest() });
    }
    if (plan.form === 'download') this.licence = sealDownloadLicence({ ...plan, crid }, grant);
    else await this.add(aciUri, MediaType.aci, sealAci(plan, grant));
    if (plan.form === 'header') this.acgs.push(acg);
    if (plan.form === 'link') {
      const link = licenceLinkXml({
        crid,
        caSystemId: ARIB_CA_SYSTEM,
        aciUri,
        keyId: unit.id,
        encryptId,
        resources,
      });
      await this.add(`unit-${unit.id}.lli`, MediaType.licenceLink, Buffer.from(link));
    }
  }

  async add(name: string, mediaType: string, content: Buffer): Promise<void> {
    await writeWholeFile(join(this.folder, name), content);
    this.files.push({
      name,
      mediaType,
      sha256: createHash('sha256').update(content).digest('hex'),
      moduleInfo: '',
    });
  }

  async copy(path: string, facts: Partial<StoredFile> = {}, wrapper?: Wrapper): Promise<void> {
    const name = basename(path);
    const hash = createHash('sha256');
    const output = await Output.open(join(this.folder, name));
    const write = (bytes: Buffer): Promise<void> => {
      hash.update(bytes);
      return output.write([bytes]);
    };
    try {
      if (wrapper) await write(wrapper.head);
      await eachChunk(path, (chunk) => write(wrapper?.convert(chunk) ?? chunk), { signal: this.signal });
      if (wrapper) await write(wrapper.tail());
      await output.finish();
    } finally {
      await output.close();
    }
    this.files.push({
      name,
      mediaType: MediaType.content,
      sha256: hash.digest('hex'),
      moduleInfo: '',
      ...facts,
    });
  }
}

/**
 * Makes file content in a new or empty folder, whole or not at all. A file in no unit stays clear. A download needs
 * `licence`, the path of a new file for its licence. Rejects with a DirdError.
 */
export async function packFiles(
  paths: string[],
  folder: string,
  {
    plan: typedPlan = {},
    licence,
    signal,
  }: {
    /** How to encipher the files, and on what terms. The default is one unit in tier 1. */
    plan?: PackPlan;
    /** The path of a new file for the licence of a download. */
    licence?: string;
    /** Stops the job. */
    signal?: AbortSignal;
  } = {},
): Promise<void> {
  const plan = checkPackPlan(typedPlan);
  checkNames(
    paths.map((path) => basename(path)),
    plan,
  );
  if ((plan.form === 'download') !== (licence !== undefined))
    throw new UsageError(message('downloadNeedsLicenceFile'));
  const unitOf = (path: string): Unit | undefined =>
    plan.units.find(({ files }) => files?.includes(basename(path))) ?? plan.units.find(({ files }) => !files);
  const empty = plan.units.find((unit) => !paths.some((path) => unitOf(path) === unit));
  if (empty) throw new UsageError(message('unitWithoutFile', { unit: empty.id }));

  const undo = await claimFolder(folder);
  const packer = new Packer(folder, plan, signal);
  try {
    for (const path of paths) if (!unitOf(path)) await packer.copy(path);
    for (const unit of plan.units)
      await packer.addUnit(
        unit,
        paths.filter((path) => unitOf(path) === unit),
      );
    if (packer.acgs.length > 0) await packer.add(ACG_LIST_NAME, MediaType.acgList, acgList(packer.acgs));
    await writeManifest(folder, { kind: 'files', files: packer.files });
    if (licence !== undefined && packer.licence)
      await writeWholeFile(licence, packer.licence, { exclusive: true });
  } catch (error) {
    await undo(packer.files.map(({ name }) => name));
    throw error;
  }
}
