/** MMT/TLV as otya128's arib-mmt-tlv-ts reads it. It stops at MFUs, so joining them and reckoning times is done here. */
import { MMTTLVReader } from 'arib-mmt-tlv-ts';

export const textOf = (bytes) => Buffer.from(bytes).toString();
export const tagged = (descriptors, name) => descriptors.filter(({ tag }) => tag === name);

/** At 90 kHz, from 2026-01-01 20:00 JST. */
const ticksOf = ({ seconds, fractional }) => (seconds - 3_976_254_000 + fractional / 2 ** 32) * 90_000;

function noteTimes(asset, descriptors) {
  for (const { timestamps } of tagged(descriptors, 'mpuTimestamp'))
    for (const { mpuSequenceNumber, mpuPresentationTime } of timestamps)
      asset.starts.set(mpuSequenceNumber, ticksOf(mpuPresentationTime));
  for (const { timestamps, timescale, defaultPTSOffset } of tagged(descriptors, 'mpuExtendedTimestamp'))
    for (const { mpuSequenceNumber, mpuDecodingTimeOffset, accessUnits } of timestamps) {
      const at = (offset) => asset.starts.get(mpuSequenceNumber) + (offset * 90_000) / timescale;
      const times = accessUnits.map(({ dtsPTSOffset }, index) => {
        const offset = index * defaultPTSOffset - mpuDecodingTimeOffset;
        return { dts: at(offset), pts: at(offset + dtsPTSOffset) };
      });
      asset.times.set(mpuSequenceNumber, times);
    }
}

/** A frame whose times have not come ahead of it has none. */
function noteMfu(asset, sequence, data, isKey) {
  const isVideo = asset.type === 'hev1';
  if (isVideo && data.readUInt32BE() !== data.length - 4) throw new Error('a NAL unit has a wrong length');
  if (!isVideo || data[4] >> 1 === 35) {
    const last = asset.frames.at(-1);
    const index = last?.sequence === sequence ? last.index + 1 : 0;
    asset.frames.push({ sequence, index, isKey, parts: [], ...asset.times.get(sequence)?.[index] });
  }
  asset.frames.at(-1).parts.push(isVideo ? data.subarray(4) : data);
}

/** Every table by its kind, and the frames of each asset by its packet id. */
export function readOutside(bytes, { readsMedia = true } = {}) {
  const reader = new MMTTLVReader();
  const assets = new Map();
  const tables = { nit: [], plt: [], mpt: [], sdt: [], eit: [], tot: [] };
  for (const [kind, list] of Object.entries(tables))
    reader.addEventListener(kind, ({ table, packetId }) => list.push({ ...table, packetId }));
  reader.addEventListener('mpt', ({ table }) => {
    for (const { assetType, locations, assetDescriptors } of table.assets) {
      const type = Buffer.from(assetType.toString(16), 'hex').toString();
      const { packetId } = locations[0];
      if (!assets.has(packetId))
        assets.set(packetId, { type, starts: new Map(), times: new Map(), frames: [], pieces: [] });
      noteTimes(Object.assign(assets.get(packetId), { descriptors: assetDescriptors }), assetDescriptors);
    }
  });
  reader.addEventListener('mpu', ({ mmtHeader, mpu }) => {
    const asset = assets.get(mmtHeader.packetId);
    for (const { mfuData } of readsMedia ? mpu.mfuList : []) {
      asset.pieces.push(Buffer.from(mfuData));
      if (mpu.fragmentationIndicator % 3 === 0)
        noteMfu(asset, mpu.mpuSequenceNumber, Buffer.concat(asset.pieces.splice(0)), mmtHeader.rapFlag);
    }
  });
  reader.push(bytes);
  return { ...tables, assets };
}
