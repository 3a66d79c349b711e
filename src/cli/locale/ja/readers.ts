import type { Catalogue } from '../translator.js';

/** Card readers, and what doctor finds. */
export const READERS: Catalogue = {
  'PC/SC binding': 'PC/SC 接続',
  'Serial binding': 'シリアル接続',
  'pcsclite, in a second process and without transactions':
    'pcsclite（別プロセスで動作、トランザクションなし）',
  ', odd: {}': '、異常あり: {!1}',
  ', without T=1': '、T=1 に非対応',
  'The card works. If a stream stays scrambled, the summary of "dird descramble" says why.':
    'カードは正常です。スクランブルが解除されないときは、"dird descramble" の結果に理由が表示されます。',
  'card, ATR {}': 'カードあり、ATR {@1}',
  'it does not start with 3B': '先頭が 3B ではありません',
  'it does not start with 3B or 3F': '先頭が 3B でも 3F でもありません',
  'it is cut short': '途中で切れています',
  'it is too long': '長すぎます',
  'its check character TCK is wrong': 'チェックバイト TCK が一致しません',
  'TA1 has a reserved value': 'TA1 が予約値です',
  'its IFSC or BWI has a reserved value': 'IFSC または BWI が予約値です',
  ', checksum error': '、チェックサムエラー',
  ', other error': '、その他のエラー',
  'a block with a wrong LRC': 'LRC が一致しないブロック',
  'a malformed block': '形式が不正なブロック',
  'The card does not answer': 'カードが応答しません',
  'The card still asks for more time after {} s. Insert it again.':
    '{1} 秒たってもカードが待ち時間の延長を要求しています。カードを挿し直してください。',
  "The APDU of {} bytes exceeds the card's IFSC of {}, and the card takes no chain of blocks. Send less at a time.":
    '{1} バイトの APDU はカードの IFSC（{2}）を超えており、カードはチェイニングを受け付けません。一度に送る量を減らしてください。',
  "{} The APDU of {} bytes exceeds the card's IFSC of {}, which may be the cause.":
    '{@1}{2} バイトの APDU がカードの IFSC（{3}）を超えていることが原因かもしれません。',
  "The card's answer was lost": 'カードの応答が失われました',
  'The card reader has gone. Plug it in again.': 'カードリーダーが外れています。接続し直してください。',
  'The card does not answer. Turn it over, since a B-CAS card goes into most readers label down, and clean its contacts.':
    'カードが応答しません。B-CAS カードは多くのカードリーダーで裏向きに挿します。向きを確かめ、端子を拭いてください。',
  'The card in "{}" does not answer, even after a reset. Clean its contacts and insert it again, or plug the reader in again.':
    '"{1}" のカードは、リセットしても応答しません。端子を拭いて挿し直すか、カードリーダーを接続し直してください。',
  'pcscd has no room for another connection. Close some programs that use the card, or restart it: sudo systemctl restart pcscd':
    'pcscd の接続数が上限に達しています。カードを使うプログラムをいくつか終了するか、pcscd を再起動してください: sudo systemctl restart pcscd',
  'The command or its answer is too long for PC/SC. Send less at a time.':
    'コマンドまたは応答が長すぎて、PC/SC で扱えません。一度に送る量を減らしてください。',
  'The card speaks neither T=0 nor T=1, or another program has set another protocol. Close that program, and insert a B-CAS, C-CAS or ACAS card.':
    'カードが T=0 にも T=1 にも対応していないか、別のプログラムがほかのプロトコルを設定しています。そのプログラムを終了し、B-CAS、C-CAS、ACAS のいずれかのカードを挿してください。',
  "The reader's driver cannot do what the card needs. Update the driver, or use another reader.":
    'カードリーダーのドライバーが、このカードに必要な機能に対応していません。ドライバーを更新するか、別のカードリーダーを使ってください。',
  'There is no card in the reader. Insert your card.':
    'カードリーダーにカードがありません。カードを挿してください。',
  'The card was pulled out. Insert it again.': 'カードが抜かれました。挿し直してください。',
  'The card is busy: another program keeps resetting it. Close that program.':
    'カードが使用中です。別のプログラムがリセットを繰り返しています。そのプログラムを終了してください。',
  'The PC/SC service (pcscd) is not running. Install the pcscd package and start it: sudo systemctl start pcscd.socket':
    'PC/SC サービス（pcscd）が動いていません。pcscd パッケージをインストールして起動してください: sudo systemctl start pcscd.socket',
  'The versions of pcscd and libpcsclite do not match. After an upgrade, restart pcscd. In a container, use an image of the same distribution release as the host, or run pcscd in the container.':
    'pcscd と libpcsclite のバージョンが合っていません。更新した直後なら pcscd を再起動してください。コンテナでは、ホストと同じディストリビューション・同じリリースのイメージを使うか、コンテナ内で pcscd を動かしてください。',
  'The connection to pcscd ended. Start it again if it has stopped.':
    'pcscd との接続が切れました。止まっていれば起動し直してください。',
  'pcscd denies this user access (polkit). Add a polkit rule that allows org.debian.pcsc-lite.access_pcsc and access_card, as docs/guide/cards.md shows.':
    'pcscd がこのユーザーのアクセスを拒否しています（polkit）。docs/guide/cards.md を参考に、org.debian.pcsc-lite.access_pcsc と access_card を許可する polkit ルールを追加してください。',
  "The system's smart card service is not running. Plug in a card reader, which starts it.":
    'スマートカードサービスが動いていません。カードリーダーを接続すると起動します。',
  'in "{}"': '（"{1}"）',
  'The card{} is busy: another program holds it. Wait until that program is done, close it, or set it to shared mode.':
    'カード{!1}は別のプログラムが占有しています。終わるのを待つか、そのプログラムを終了するか、共有モードに設定してください。',
  'pcscd does not answer. Restart it: sudo systemctl restart pcscd':
    'pcscd が応答しません。再起動してください: sudo systemctl restart pcscd',
  "The system's smart card service does not answer. Plug the reader in again.":
    'スマートカードサービスが応答しません。カードリーダーを接続し直してください。',
  'pcscd sees no card reader. Plug one in, and install its driver (usually libccid).':
    'pcscd がカードリーダーを認識していません。カードリーダーを接続し、ドライバー（通常は libccid）をインストールしてください。',
  'The system sees no card reader. Plug one in, and install its driver.':
    'カードリーダーが認識されていません。カードリーダーを接続し、ドライバーをインストールしてください。',
  'The pcsclite binding is not built for this Node. Unset DIRD_PCSC, or build it as docs/guide/install.md shows.':
    'pcsclite バインディングがこの Node 用にビルドされていません。DIRD_PCSC の設定を外すか、docs/guide/install.md の手順でビルドしてください。',
  'No PC/SC binding loads: koffi is not installed for {}-{}, and pcsclite is not built. Install dird again without --omit=optional, or build pcsclite as docs/guide/install.md shows.':
    'PC/SC バインディングを読み込めません。{1}-{2} 用の koffi がなく、pcsclite もビルドされていません。--omit=optional を付けずに dird をインストールし直すか、docs/guide/install.md の手順で pcsclite をビルドしてください。',
  'The PC/SC library, libpcsclite, is not installed. Install it with pcscd: sudo apt install pcscd libccid. In a container, libpcsclite1 is enough.':
    'PC/SC ライブラリ（libpcsclite）がありません。pcscd と一緒にインストールしてください: sudo apt install pcscd libccid（コンテナでは libpcsclite1 だけで足ります）',
  "The system's PC/SC library does not load ({}). Repair the system's smart card support.":
    'システムの PC/SC ライブラリを読み込めません（{1}）。システムのスマートカード機能を修復してください。',
  'The card reader failed ({}). Insert the card and plug in the reader again.':
    'カードリーダーでエラーが起きました（{@1}）。カードを挿し直し、カードリーダーを接続し直してください。',
  'SCardConnect: the reader is not listed': 'SCardConnect: カードリーダーが一覧にありません',
  '{}: the context is closed': '{1}: コンテキストが閉じられています',
  '{} error 0x{}': '{1} エラー 0x{2}',
  'No reader is named "{}". Use one of: {}.':
    '"{1}" という名前のカードリーダーはありません。次から選んでください: {2}',
  'There is no card in {}. Insert your card.': '{1} にカードがありません。カードを挿してください。',
  'the connection to pcscd ended': 'pcscd との接続が切れました',
  'DIRD_PCSC is "{}". Set it to koffi or pcsclite, or unset it.':
    'DIRD_PCSC が "{1}" になっています。koffi か pcsclite にするか、設定を外してください。',
  'The connection to the card has been closed. Connect again.':
    'カードとの接続は終了しています。接続し直してください。',
  'This port has no {} line to reset the card with. Add ?reset=none to its name.':
    'このポートには、カードをリセットする {1} 線がありません。ポート名に ?reset=none を付けてください。',
  'Insert the card after dird has started': 'dird を起動してからカードを挿してください',
  'Check the card, and try reset=rts, dtr or none': 'カードを確認し、reset=rts、dtr、none を試してください',
  'No card answers on the serial port. {}.': 'シリアルポートのカードが応答しません。{@1}。',
  "The card's ATR ({}) is bad: {}. Clean its contacts; if that does not help, the card is faulty.":
    'カードの ATR（{1}）が不正です: {@2}。端子を清掃してください。直らなければカードの故障です。',
  "The card's ATR ({}) is bad: {}. Check the card, and the reader's clock setting.":
    'カードの ATR（{1}）が不正です: {@2}。カードと、カードリーダーのクロック設定を確認してください。',
  'The card is of another kind: it does not start in T=1 with an LRC. Insert a B-CAS, C-CAS or ACAS card.':
    'カードの種類が違います（LRC 付きの T=1 で起動しません）。B-CAS、C-CAS、ACAS のいずれかのカードを挿してください。',
  'Serial support is not installed. Install dird again with its optional package serialport.':
    'シリアル通信の機能がありません。オプションの serialport パッケージを含めて dird をインストールし直してください。',
  'There is no serial port "{}". Plug the device in, and check the name, such as /dev/ttyUSB0.':
    'シリアルポート "{1}" がありません。機器を接続し、名前（/dev/ttyUSB0 など）を確認してください。',
  'Permission to open "{}" is denied. Add this user to the port\'s group, usually dialout.':
    '"{1}" を開く権限がありません。このユーザーをポートのグループ（通常は dialout）に追加してください。',
  'Another program is using "{}". Close it.':
    '"{1}" は別のプログラムが使用中です。そのプログラムを終了してください。',
  '"{}" cannot be used as a serial port ({}). Check the name.':
    '"{1}" はシリアルポートとして使えません（{2}）。名前を確認してください。',
  'The serial port "{}" has gone. Plug the device in again.':
    'シリアルポート "{1}" が外れています。機器を接続し直してください。',
  '{}, even after a reset. Insert it again.': '{!1}。リセットしても直りません。カードを挿し直してください。',
  '{}, so it may or may not have carried out the command. Check its state before you repeat it.':
    '{!1}。コマンドが実行されたかどうか分かりません。カードの状態を確かめてからやり直してください。',
  'There is no other card at "{}".': '"{1}" にほかのカードはありません。',
  'The serial port has no name. Give one, such as serial:/dev/ttyUSB0.':
    'シリアルポートの名前がありません。serial:/dev/ttyUSB0 のように指定してください。',
  '"{}={}" is not a serial setting. Use reset=rts|dtr|none, echo=on|off, and clock=HZ from 1000000 to 100000000.':
    '"{1}={2}" というシリアル設定はありません。reset=rts|dtr|none、echo=on|off、clock=HZ（1000000〜100000000）が使えます。',
  Permission: 'アクセス権',
  absent: 'なし',
  empty: 'カードなし',
  direct: '順方向規約',
  inverse: '逆方向規約',
};
