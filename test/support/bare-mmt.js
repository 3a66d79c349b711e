/** The least that is MMT/TLV: any bytes as MFUs, and an MP table on packet id 0 with no PLT. For a stream that plays, see mmt.js. */
import { uint16Bytes } from '../../src/util/bytes.js';
import { buildSection } from '../../src/mpegts/section.js';
import { MmtTableId, PayloadType, TlvType } from '../../src/mmt/constants.js';
import { TableId } from '../../src/mpegts/constants.js';
import { buildMmtp } from '../../src/mmt/mux.js';
import { messagePackets, paMessage, table, tlv } from '../../card-emulator/headend/mmt-packets.js';
import { sized } from '../../card-emulator/headend/sized.js';

const SERVICE = uint16Bytes(1024);
const ASSET_ID = 0xf100;
/** Addresses for documentation (RFC 3849, RFC 6676). */
const [SOURCE, DESTINATION] = ['20010db8000000000000000000000001', 'ff0e00000000000000000db800000001'].map(
  (text) => Buffer.from(text, 'hex'),
);
const FULL_HEADER = Buffer.of(0x60, 0x60, 0, 0, 0, 17, 64, ...SOURCE, ...DESTINATION, 0xc0, 0, 0xc0, 0);
const ASSET = Buffer.of(0, 0, 0, 0, 0, 0, ...Buffer.from('test'), 0xfe, 1, 0, ...uint16Bytes(ASSET_ID), 0, 0);
const PA = paMessage([table(MmtTableId.completeMp, Buffer.of(0xfc, 2, ...SERVICE, 0, 0, 1), ASSET)]);
const TLV_SI = [
  {
    tableId: TableId.nit,
    tableIdExtension: 0x7fff,
    body: Buffer.of(0xf0, 6, 0x40, 4, ...Buffer.from('dird'), 0xf0, 6, 0, 1, 0x7f, 0xff, 0xf0, 0),
  },
  {
    tableId: MmtTableId.amt,
    body: Buffer.of(0, 0x7f, ...SERVICE, 0xfc, 34, ...SOURCE, 128, ...DESTINATION, 128),
  },
].map((section) => tlv(TlvType.signalling, buildSection(section)));

/** Each piece becomes one MFU, sent at `bytesASecond`. */
export function* bareMmt(pieces, bytesASecond) {
  let sent = 0;
  let sequence = 0;
  let tablesSent = 0;
  for (const piece of pieces) {
    const seconds = sent / bytesASecond;
    const timestamp = Math.round(seconds * 0x10000);
    if (seconds >= tablesSent / 10) {
      yield* TLV_SI;
      for (const packet of messagePackets(PA, 0, timestamp, () => tablesSent++))
        yield tlv(TlvType.compressed, Buffer.of(0, 0x10), FULL_HEADER, packet);
    }
    // A timed MFU in MPU 0, and its header of 14 bytes.
    const payload = sized(Buffer.of(0x28), Buffer.alloc(5 + 14), piece);
    yield tlv(
      TlvType.compressed,
      Buffer.of(0, 0x10, 0x61),
      buildMmtp({ type: PayloadType.mpu, packetId: ASSET_ID, timestamp, sequence: sequence++ }, payload),
    );
    sent += piece.length;
  }
}
