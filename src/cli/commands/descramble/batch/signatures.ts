/** The signatures of formats that can hold a recording's bytes unchanged. Each is too long to turn up in noise. */

/** A format, the offset of its signature, and the signature in hex. */
const AT_START: readonly (readonly [format: string, offset: number, hex: string])[] = [
  ['zip', 0, '504b0304'],
  ['zip', 0, '504b0708'],
  ['7z', 0, '377abcaf271c'],
  ['RAR', 0, '526172211a07'],
  ['tar', 257, '7573746172'],
  ['ar', 0, '213c617263683e'],
  ['CAB', 0, '4d534346'],
  ['LHA', 2, '2d6c68'],
  ['xar', 0, '78617221'],
  ['WIM', 0, '4d5357494d'],
  ['gzip', 0, '1f8b08'],
  ['xz', 0, 'fd377a585a00'],
  ['Zstandard', 0, '28b52ffd'],
  ['LZ4', 0, '04224d18'],
  ['ISO-9660', 0x8001, '4344303031'],
  ['UDF', 0x8001, '4245413031'],
  ['SquashFS', 0, '68737173'],
  ['GPT', 512, '4546492050415254'],
  ['FAT', 54, '46415431'],
  ['FAT', 82, '4641543332'],
  ['exFAT', 3, '4558464154'],
  ['NTFS', 3, '4e544653'],
  // The magic number, and the state of a file system that was unmounted cleanly.
  ['ext4', 1080, '53ef0100'],
  ['XFS', 0, '58465342'],
  ['Btrfs', 0x10040, '5f42485266535f4d'],
  ['QCOW', 0, '514649fb'],
  ['VHDX', 0, '7668647866696c65'],
  ['VMDK', 0, '4b444d56'],
  ['MP4', 4, '66747970'],
  ['MP4', 4, '73747970'],
  ['QuickTime', 4, '6d6f6f76'],
  ['QuickTime', 4, '6d646174'],
  ['Matroska', 0, '1a45dfa3'],
  ['RIFF', 0, '52494646'],
  ['Ogg', 0, '4f676753'],
  ['ASF', 0, '3026b2758e66cf11'],
  ['MXF', 0, '060e2b34'],
  ['pcap', 0, 'd4c3b2a1'],
  ['pcap', 0, 'a1b2c3d4'],
  ['pcap', 0, '4d3cb2a1'],
  ['pcap', 0, 'a1b23c4d'],
  ['pcapng', 0, '0a0d0d0a'],
  ['SQLite', 0, '53514c69746520666f726d6174'],
  ['PDF', 0, '255044462d'],
  // Programs and scripts, which is how self-extracting archives start.
  ['ELF', 0, '7f454c46'],
  ['EXE', 0, '4d5a9000'],
  ['EXE', 0, '4d5a5000'],
  ['Mach-O', 0, 'cffaedfe'],
  ['script', 0, '23212f62696e'],
  ['script', 0, '23212f757372'],
];

/** These are read from their end, so anything may come before them. The offset counts back from there. */
const AT_END: typeof AT_START = [
  ['VHD', 512, '636f6e6563746978'],
  ['DMG', 512, '6b6f6c79'],
];

/** The end of a zip's central directory, on disk 0. A comment may follow it. */
const ZIP_END = Buffer.from('504b050600000000', 'hex');
/** The name of the last entry, in every kind of cpio. */
const CPIO_END = 'TRAILER!!!';

function hasAt(bytes: Buffer, offset: number, hex: string): boolean {
  return offset >= 0 && bytes.toString('hex', offset, offset + hex.length / 2) === hex;
}

/** `head` is the start of a file up to its first packet, and `tail` its end from its last packet on. */
export function formatOf(head: Buffer, tail: Buffer): string | undefined {
  if (tail.includes(ZIP_END)) return 'zip';
  if (tail.includes(CPIO_END)) return 'cpio';
  return (AT_START.find(([, offset, hex]) => hasAt(head, offset, hex)) ??
    AT_END.find(([, offset, hex]) => hasAt(tail, tail.length - offset, hex)))?.[0];
}
