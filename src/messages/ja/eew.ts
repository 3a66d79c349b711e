import type { EEW as ENGLISH } from '../en/eew.js';

export const EEW: Record<keyof typeof ENGLISH, string> = {
  alertInputIsTs:
    '{name} は TS で、フレームは含まれていません。復調器から取り出した AC のビット列を指定してください。',
  noAlertFrameInBinary:
    '{name} のバイナリデータ {size}にフレームがありません。204 ビットのフレームを、上位ビットから詰めた形式か、1 ビットを 1 バイトにした形式で指定してください。',
  noAlertFrameInLine:
    '{name} にフレームがありません（{line} 行目: {found}）。1 行に 1 つ、2 進数 204 桁か 16 進数 51 桁で指定してください。',
  noAlertFrame:
    '{name} にフレームがありません。1 行に 1 つ、2 進数 204 桁か 16 進数 51 桁で指定してください。',
  alertFrameMalformed: 'フレームは 2 進数 {bits} 桁です。',
  alertFieldOutOfRange: '警報の {field} が {bits} ビットに収まりません。値を直してください。',
  warningAreaUnknown: '"{area}" は警報の対象地域ではありません。次から選んでください: {areas}',
  alertInformationMalformed: '警報の information は 2 進数 57 桁で指定してください。',
  strayCharacter: '使えない文字 "{character}"',
};
