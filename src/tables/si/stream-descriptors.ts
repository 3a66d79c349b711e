/** The descriptors of one stream in a PMT (TR-B14 volume 4, 30.3.3). */
import { PID_MASK } from '../../mpegts/constants.js';
import type { FieldReader } from '../field-reader.js';

export function readStreamIdentifier(fields: FieldReader): { componentTag: number } {
  return { componentTag: fields.componentTag() };
}

export function readLanguages(fields: FieldReader): { languages: { language: string; audioType: number }[] } {
  return { languages: fields.each(() => ({ language: fields.code(), audioType: fields.uint8() })) };
}

export function readDataComponent(fields: FieldReader): { dataComponentId: number; additionalInfo: string } {
  return { dataComponentId: fields.uint16(), additionalInfo: fields.hex() };
}

export function readVideoDecodeControl(fields: FieldReader): {
  isStillPicture: boolean;
  hasSequenceEnd: boolean;
  videoFormat: number;
} {
  const flags = fields.uint8();
  return {
    isStillPicture: flags >= 0x80,
    hasSequenceEnd: (flags & 0x40) !== 0,
    videoFormat: (flags >> 2) & 0x0f,
  };
}

/** BS sends a robust copy of video and audio for heavy rain. */
export function readHierarchicalTransmission(fields: FieldReader): {
  isHighQuality: boolean;
  referencePid: number;
} {
  return { isHighQuality: (fields.uint8() & 1) === 1, referencePid: fields.uint16() & PID_MASK };
}
