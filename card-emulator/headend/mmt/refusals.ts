/** What cannot become MMT/TLV as it is, and the ffmpeg command that cures it. */
import { DirdError } from '../../../src/util/errors.js';

export function noHevc(): DirdError {
  return new DirdError(
    'MMT/TLV carries HEVC, and the stream has none. Convert it first: ffmpeg -i IN -c:v libx265 -g 32 -c:a aac hevc.ts',
  );
}

export function unusualSound(): DirdError {
  return new DirdError(
    'The AAC has a layout that broadcasts do not use. Encode it again: ffmpeg -i IN -c:v copy -c:a aac -ac 2 stereo.ts',
  );
}

export function unusualPacking(): DirdError {
  return new DirdError(
    'The pictures do not each have a PES with a time stamp. Pack them again: ffmpeg -i IN -c copy packed.ts',
  );
}
