import type { Catalogue } from '../translator.js';

/** Inputs and settings that are refused, and the limits of a guide. */
export const INPUTS: Catalogue = {
  '"{}" is not a stream but a container ({}), which --in-place would corrupt. Take the recording out of it first.':
    '"{1}" はストリームではなくコンテナ（{2}）です。--in-place では壊れてしまうため、先に録画を取り出してください。',
  '"{}" is not a stream: it wraps one with its length or checksum, which --in-place could corrupt. Take the recording out of it first, or use --out-dir.':
    '"{1}" はストリームではなく、ストリームに長さやチェックサムを付けたファイルです。--in-place では壊れるおそれがあるため、先に録画を取り出すか、--out-dir を使ってください。',
  'The inputs list more than a guide can hold, which is {} MB of tables in memory. The rest was not read. Give fewer at a time.':
    '入力の番組情報が、番組表の上限（メモリー上で {#1} MB）を超えました。残りは読み込んでいません。一度に指定する入力を減らしてください。',
  'The tables list more than dird keeps of one stream, so some services or programmes are left out.':
    'テーブルの内容が 1 つのストリームの上限を超えたため、一部のサービスや番組を省きました。',
  'DIRD_EMM is "{}". Give 1 to send EMMs to the card, or 0.':
    'DIRD_EMM が "{1}" になっています。EMM をカードに送るなら 1、送らないなら 0 を指定してください。',
  '{} Add {}, or set DIRD_EMM=1 where no argument can be given, to send the card its EMMs.':
    '{!1}{2} を付けるか、引数を渡せない場合は DIRD_EMM=1 を設定すると、EMM をカードに送ります。',
  "DIRD_OVERWRITE=1 keeps no backup of a file in DST's place.":
    'DIRD_OVERWRITE=1 にすると、DST にあるファイルのバックアップを残しません。',
  'DIRD_EMM=1 is -m 1 for a server that gives no arguments.':
    '引数を渡せないサーバーでは、DIRD_EMM=1 が -m 1 の代わりになります。',
};
