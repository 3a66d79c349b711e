import type { BATCHES as ENGLISH } from '../en/batches.js';

export const BATCHES: Record<keyof typeof ENGLISH, string> = {
  batchNeedsFiles: '--out-dir と --in-place は標準入力を読みません。ファイルかフォルダーを指定してください。',
  urlInPlace: 'URL はその場で置き換えられません。--out-dir を使ってください。',
  outDirNeedsFolder: '--out-dir にはフォルダーを指定してください。',
  noRecordingToDescramble:
    '録画ファイルが見つかりません。フォルダーでは .ts、.m2ts、.mts、.m2t、.mmts、.tlv のファイルだけが対象です。',
  alreadyClear: '{name}: 解除済みです。',
  alreadyInOutDir: '{name}: すでに "{output}" にあります。',
  stillBeingWritten: '{name}: 書き込み中のため、そのままにしました。あとでもう一度実行してください。',
  nothingOpened: '{name}: 解除できる部分がなかったため、何も書き出していません。',
  leftForWrongKeys:
    '{name}: 誤った鍵があったため、元のファイルをそのまま残します。解除できる部分を得るには --out-dir を使ってください。',
  descrambledInPlace: '{name}: 解除しました。',
  descrambledTo: '{name}: 解除して "{output}" に書き出しました。',
  batchTotals:
    'ファイル数: 解除 {descrambled:,}、スキップ {passedOver:,}、スクランブル残り {scrambled:,}、書き込み中 {growing:,}、失敗 {failed:,}',
  batchStopped:
    '{total:,} ファイルのうち {done:,} ファイルで中断しました。同じコマンドをもう一度実行すると続きから処理します。',
  inputIsOwnOutput:
    '"{path}" の出力先がそのファイル自身になります。別のフォルダーを指定するか、--in-place を使ってください。',
  recordingBecameShorter: 'ファイルが短くなりました。もう一度実行してください。',
  inPlaceWouldLoseBytes:
    '"{path}" を置き換えると、元の内容の一部が失われます。このファイルには --out-dir を使ってください。',
  otherHardLinksScrambled:
    '"{path}" のほかのハードリンクは、スクランブルされたファイルを指したままです。そちらも解除してください。',
  inPlaceWouldChangeOwner:
    '"{path}" を置き換えると、所有者とグループを保てません。所有者として実行するか、--out-dir を使ってください。',
  inPlaceOnContainer:
    '"{path}" はストリームではなくコンテナ（{format}）です。--in-place では壊れてしまうため、先に録画を取り出してください。',
  inPlaceOnWrapper:
    '"{path}" はストリームではなく、ストリームに長さやチェックサムを付けたファイルです。--in-place では壊れるおそれがあるため、先に録画を取り出すか、--out-dir を使ってください。',
  stoppedInFile: '"{path}" の途中で中断しました。',
  outputLogTooLarge: '"{path}" は 64 MiB を超えているため無視します。削除してください。',
  outputLogNotFile: '"{path}" は通常のファイルではないため無視します。削除してください。',
  outputLogLineIgnored:
    '"{path}" の {line} 行目は、壊れているか新しい dird が書いたものです。このような行は無視します。その行を削除してください。',
};
