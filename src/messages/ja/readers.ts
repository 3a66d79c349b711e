import type { READERS as ENGLISH } from '../en/readers.js';

export const READERS: Record<keyof typeof ENGLISH, string> = {
  cardAnswerLost:
    'カードの応答が失われました。コマンドが実行されたかどうか分かりません。カードの状態を確かめてからやり直してください。',
  serialCardDead: 'カードが応答しません。リセットしても直りません。カードを挿し直してください。',
  serialCardNotInserted: 'シリアルポートのカードが応答しません。dird を起動してからカードを挿してください。',
  serialCardSilent:
    'シリアルポートのカードが応答しません。カードを確認し、reset=rts、dtr、none を試してください。',
  cardBusy:
    'カードは別のプログラムが占有しています。終わるのを待つか、そのプログラムを終了するか、共有モードに設定してください。',
  cardInReaderBusy:
    'カード（"{reader}"）は別のプログラムが占有しています。終わるのを待つか、そのプログラムを終了するか、共有モードに設定してください。',
  cardConnectionClosed: 'カードとの接続は終了しています。接続し直してください。',
  readerNameUnknown: '"{name}" という名前のカードリーダーはありません。次から選んでください: {readers}',
  noCardInReaders: '{readers} にカードがありません。カードを挿してください。',
  pcscBindingUnknown:
    'DIRD_PCSC が "{value}" になっています。koffi か pcsclite にするか、設定を外してください。',
  pcscdSilent: 'pcscd が応答しません。再起動してください: sudo systemctl restart pcscd',
  readerUnplugged: 'カードリーダーが外れています。接続し直してください。',
  cardMute:
    'カードが応答しません。B-CAS カードは多くのカードリーダーで裏向きに挿します。向きを確かめ、端子を拭いてください。',
  pcscdConnectionEnded: 'pcscd との接続が切れました。止まっていれば起動し直してください。',
  pcscdFull:
    'pcscd の接続数が上限に達しています。カードを使うプログラムをいくつか終了するか、pcscd を再起動してください: sudo systemctl restart pcscd',
  apduTooLongForPcsc: 'コマンドまたは応答が長すぎて、PC/SC で扱えません。一度に送る量を減らしてください。',
  cardProtocolMismatch:
    'カードが T=0 にも T=1 にも対応していないか、別のプログラムがほかのプロトコルを設定しています。そのプログラムを終了し、B-CAS、C-CAS、ACAS のいずれかのカードを挿してください。',
  noCardInReader: 'カードリーダーにカードがありません。カードを挿してください。',
  cardPulled: 'カードが抜かれました。挿し直してください。',
  cardKeepsBeingReset:
    'カードが使用中です。別のプログラムがリセットを繰り返しています。そのプログラムを終了してください。',
  pcscdNotRunning:
    'PC/SC サービス（pcscd）が動いていません。pcscd パッケージをインストールして起動してください: sudo systemctl start pcscd.socket',
  pcscdVersionMismatch:
    'pcscd と libpcsclite のバージョンが合っていません。更新した直後なら pcscd を再起動してください。コンテナでは、ホストと同じディストリビューション・同じリリースのイメージを使うか、コンテナ内で pcscd を動かしてください。',
  readerDriverUnfit:
    'カードリーダーのドライバーが、このカードに必要な機能に対応していません。ドライバーを更新するか、別のカードリーダーを使ってください。',
  pcscdAccessDenied:
    'pcscd がこのユーザーのアクセスを拒否しています（polkit）。docs/guide/cards.md を参考に、org.debian.pcsc-lite.access_pcsc と access_card を許可する polkit ルールを追加してください。',
  smartCardServiceNotRunning:
    'スマートカードサービスが動いていません。カードリーダーを接続すると起動します。',
  smartCardServiceSilent: 'スマートカードサービスが応答しません。カードリーダーを接続し直してください。',
  cardUnresponsive:
    '"{reader}" のカードは、リセットしても応答しません。端子を拭いて挿し直すか、カードリーダーを接続し直してください。',
  pcscdSeesNoReader:
    'pcscd がカードリーダーを認識していません。カードリーダーを接続し、ドライバー（通常は libccid）をインストールしてください。',
  systemSeesNoReader:
    'カードリーダーが認識されていません。カードリーダーを接続し、ドライバーをインストールしてください。',
  pcscliteNotBuilt:
    'pcsclite バインディングがこの Node 用にビルドされていません。DIRD_PCSC の設定を外すか、docs/guide/install.md の手順でビルドしてください。',
  noPcscBinding:
    'PC/SC バインディングを読み込めません。{platform}-{architecture} 用の koffi がなく、pcsclite もビルドされていません。--omit=optional を付けずに dird をインストールし直すか、docs/guide/install.md の手順で pcsclite をビルドしてください。',
  libpcscliteMissing:
    'PC/SC ライブラリ（libpcsclite）がありません。pcscd と一緒にインストールしてください: sudo apt install pcscd libccid（コンテナでは libpcsclite1 だけで足ります）',
  pcscLibraryBroken:
    'システムの PC/SC ライブラリを読み込めません（{cause}）。システムのスマートカード機能を修復してください。',
  pcscFailed:
    'カードリーダーでエラーが起きました（{cause}）。カードを挿し直し、カードリーダーを接続し直してください。',
  pcscReaderNotListed: 'SCardConnect: カードリーダーが一覧にありません',
  pcscContextClosed: '{call}: コンテキストが閉じられています',
  pcscCallFailed: '{call} エラー 0x{result}',
  pcscliteProcessEnded: 'pcscd との接続が切れました',
  serialPortUnnamed: 'シリアルポートの名前がありません。serial:/dev/ttyUSB0 のように指定してください。',
  serialSettingUnknown:
    '"{name}={value}" というシリアル設定はありません。reset=rts|dtr|none、echo=on|off、clock=HZ（1000000〜100000000）が使えます。',
  atrBad:
    'カードの ATR（{atr}）が不正です: {problem}。端子を清掃してください。直らなければカードの故障です。',
  atrGarbled:
    'カードの ATR（{atr}）が不正です: {problem}。カードと、カードリーダーのクロック設定を確認してください。',
  serialResetLineMissing:
    'このポートには、カードをリセットする {line} 線がありません。ポート名に ?reset=none を付けてください。',
  atrNotDirect: '先頭が 3B ではありません',
  atrConventionUnknown: '先頭が 3B でも 3F でもありません',
  atrCutShort: '途中で切れています',
  atrTooLong: '長すぎます',
  atrCheckWrong: 'チェックバイト TCK が一致しません',
  atrRatesReserved: 'TA1 が予約値です',
  atrT1ValueReserved: 'IFSC または BWI が予約値です',
  cardNotT1:
    'カードの種類が違います（LRC 付きの T=1 で起動しません）。B-CAS、C-CAS、ACAS のいずれかのカードを挿してください。',
  cardWaitsTooLong:
    '{seconds} 秒たってもカードが待ち時間の延長を要求しています。カードを挿し直してください。',
  cardRefusedChain:
    '{size} バイトの APDU はカードの IFSC（{ifsc}）を超えており、カードはチェイニングを受け付けません。一度に送る量を減らしてください。',
  noOtherSerialCard: '"{path}" にほかのカードはありません。',
  serialportNotInstalled:
    'シリアル通信の機能がありません。オプションの serialport パッケージを含めて dird をインストールし直してください。',
  serialPortMissing:
    'シリアルポート "{path}" がありません。機器を接続し、名前（/dev/ttyUSB0 など）を確認してください。',
  serialPortDenied:
    '"{path}" を開く権限がありません。このユーザーをポートのグループ（通常は dialout）に追加してください。',
  serialPortBusy: '"{path}" は別のプログラムが使用中です。そのプログラムを終了してください。',
  serialPortUnusable: '"{path}" はシリアルポートとして使えません（{cause}）。名前を確認してください。',
  serialPortGone: 'シリアルポート "{path}" が外れています。機器を接続し直してください。',
};
