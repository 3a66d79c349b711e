/** Why the head-end cannot turn a transport stream into MMT/TLV. */
export const MMT_HEADEND = {
  noHevcForMmt:
    'MMT/TLV carries HEVC, and the stream has none. Convert it first: ffmpeg -i IN -c:v libx265 -g 32 -c:a aac hevc.ts',
  noHevcKeyFrame: 'The HEVC has no key frame with its parameter sets. Give a longer recording.',
  unusualAacLayout:
    'The AAC has a layout that broadcasts do not use. Encode it again: ffmpeg -i IN -c:v copy -c:a aac -ac 2 stereo.ts',
  picturesLackOwnPes:
    'The pictures do not each have a PES with a time stamp. Pack them again: ffmpeg -i IN -c copy packed.ts',
  pictureTooLarge: 'A picture is larger than 32 MiB. Give a stream with a lower bit rate.',
  tooManyServicesForMmt:
    'MMT/TLV has room for {limit} services here. Keep fewer with "dird descramble --service".',
} as const;
