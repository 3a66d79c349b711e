/** Earthquake early warnings. */
export const EEW = {
  alertInputIsTs:
    '{name} is a transport stream, which holds no frame. Give the bits of the AC channel, from a demodulator.',
  noAlertFrameInBinary:
    '{name} holds no frame in {size} of binary data. Give frames of 204 bits, packed with the high bit first, or with a byte for each bit.',
  noAlertFrameInLine:
    '{name} holds no frame: line {line} has {found}. Give one a line, as 204 binary or 51 hex digits.',
  noAlertFrame: '{name} holds no frame. Give one a line, as 204 binary or 51 hex digits.',
  alertFrameMalformed: 'A frame is {bits} binary digits.',
  alertFieldOutOfRange: "The alert's {field} is out of range for its {bits} bits. Correct it.",
  warningAreaUnknown: '"{area}" is not a warning area. Use one of: {areas}.',
  alertInformationMalformed: "The alert's information must be 57 binary digits.",
  strayCharacter: 'the character "{character}"',
} as const;
