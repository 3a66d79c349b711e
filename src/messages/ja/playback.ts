import type { PLAYBACK as ENGLISH } from '../en/playback.js';

export const PLAYBACK: Record<keyof typeof ENGLISH, string> = {
  cannotPlay: '{subject} を再生できません: {explanation} ({reason})。',
  contentOfBroadcaster: '事業体 {broadcaster} のコンテンツ {contentKeyId}',
  programmeOfBroadcaster: '事業体 {broadcaster} の番組 {programmeNumber}',
  purchasePrice: '{price:,} 円',
  rentalPrice: '{hours:,} 時間 {price:,} 円',
  itemAtPrice: '{item}（{price}）',
  buyableAtPrice: '{meaning}。--buy を付けると {price}で購入します',
  buyableAtSeveralPrices: '{meaning}。価格は複数あり、--list で確認できます',
  itemBought: '{item}を購入しました。',
  purchaseAnswerLost:
    'カードの応答が失われたため、{item}が課金された可能性があります。"dird play --list" で確認できます。',
  shareOfRecording: '録画の {percent}%',
  tinyShareOfRecording: '録画の 1% 未満',
  itemAmbiguous:
    '"{item}" に当たる項目が複数あるため、何も購入しませんでした。次から選んでください: {ids|, }',
  itemUnknown: '"{item}" に当たる項目がないため、何も購入しませんでした。次から選んでください: {ids|, }',
  noItemsToName: '"{item}" に当たる項目がないため、何も購入しませんでした。--item を外してください。',
  severalForSale:
    '販売中の番組が複数あるため、どれも購入しませんでした: {items|、}。--item ID または --item all で指定してください',
  itemForSale: '{id}（{price}、{share}）',
  stoppedBeforeBuying: '途中で中断したため、何も購入していません。',
  stoppedWithFileUnfinished: '途中で中断したため、書きかけの出力は残していません。',
  notStoredContent:
    '"{folder}" に蓄積コンテンツはありません。"dird store" または "dird pack" で作ったフォルダーを指定してください。',
  restoreManifest: 'コピーから復元してください。',
  storingIntoPipe:
    '蓄積コンテンツはフォルダーなので、パイプには出力できません。新しいフォルダーを指定してください。',
  storeFolderNotEmpty: '"{folder}" は空ではありません。新しいフォルダーを指定してください。',
  storedFileDamaged: '"{path}" は壊れています。コンテンツを蓄積し直してください。',
  storedFileAltered: '"{path}" は改ざんされています。コンテンツを蓄積し直してください。',
  storedStreamChanged:
    '"{path}" は途中で切れているか変更されているため、何も購入しませんでした。コンテンツを蓄積し直してください。',
  storedStreamTooShort:
    '"{path}" は 1 秒未満のため、何も購入しませんでした。コンテンツを蓄積し直してください。',
  badLicenceLink:
    '"{path}" は 1 MiB 以内のライセンスリンク情報ではありません。コンテンツを蓄積し直してください。',
  aciNotStored: '"{path}" は、一緒に蓄積された ACI を指していません。コンテンツを蓄積し直してください。',
  contentHeaderMissing: '"{path}" にコンテンツ情報ヘッダーがありません。コンテンツを蓄積し直してください。',
  downloadWithoutLicence:
    'これはダウンロードで、ライセンスは別のファイルです。そのファイルを --licence で指定してください。',
  unknownEncryptId:
    '"{path}" の encrypt_id は {encryptId} です。dird が再生できるのは "dird pack" のテスト用コンテンツだけです。',
  rmpReasonWithNotice: '{meaning}: "{notice}"',
  rmpAutomaticMessage: 'サービス {services|, } の自動表示メッセージ: {text}',
  rmpEmmDiscarded: 'ストリーム {stream} の EMM を破棄しました: {meaning} ({reason})。',
  rmpMessageDiscarded: 'ストリーム {stream} のメッセージを破棄しました: {meaning} ({reason})。',
  fileFromLaterDird: 'より新しい dird のものです。dird を更新してください。',
  hexNotWholeBytes: 'バイト単位になっていません。',
  fileNameNotPlain: '単純なファイル名ではありません。',
  badModelId: '機種 ID は 2 または 3 で始まり、00 で終わります。',
  badMakerId: 'メーカー ID は 4 または 5 で始まり、00 で終わります。',
};
