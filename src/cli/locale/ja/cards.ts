import type { Catalogue } from '../translator.js';

/** What a card says, and what goes wrong with one. */
export const CARDS: Catalogue = {
  'The card has been closed. Connect again.': 'カードとの接続は終了しています。接続し直してください。',
  'There is no card. Insert one.': 'カードがありません。カードを挿してください。',
  'The card has gone. Insert it again.': 'カードが抜けています。挿し直してください。',
  'There is no other card. Insert one.': 'ほかのカードがありません。カードを挿してください。',
  'The card refused {} with {}.': 'カードが {1} を拒否しました（{@2}）。',
  'This needs commands that only the test card has. Use --card emulator, or emulator:FILE.':
    'テストカード専用のコマンドが必要です。--card emulator か emulator:FILE を指定してください。',
  'The card in "{}" is of another kind: it does not answer INT. Insert a B-CAS, C-CAS or ACAS card.':
    '"{1}" のカードは種類が違います（INT に応答しません）。B-CAS、C-CAS、ACAS のいずれかのカードを挿してください。',
  'The card gave power-on entry {} when asked for {}.':
    '通電制御情報の {#2} 番を要求しましたが、カードは {#1} 番を返しました。',
  'The card reader failed: {}.': 'カードリーダーでエラーが起きました: {@1}。',
  'The card did not answer within {} s. Insert it again.':
    'カードが {#1} 秒以内に応答しませんでした。挿し直してください。',
  "The card's answers keep getting lost. Clean its contacts, or try another reader or USB port.":
    'カードの応答が繰り返し失われています。端子を拭くか、別のカードリーダーや USB ポートを試してください。',
  'The card refused {} with status {}.': 'カードが {1} を拒否しました（ステータス {@2}）。',
  "The card's answer to {} is cut short or malformed. Clean its contacts and insert it again.":
    '{1} に対するカードの応答が途切れているか、壊れています。端子を拭いて挿し直してください。',
  'the command was understood': 'コマンドは正常に終了しました',
  "the card's memory is corrupt; ask the operator for a new card":
    'カードのメモリーが壊れています。事業者にカードの交換を依頼してください',
  'the card could not write to its memory; ask the operator for a new card':
    'カードがメモリーに書き込めませんでした。事業者にカードの交換を依頼してください',
  'the length of the command, its Lc or its Le is wrong':
    'コマンドの長さ、Lc、Le のいずれかが正しくありません',
  'the low half of CLA is not 0': 'CLA の下位 4 ビットが 0 ではありません',
  'P1 or P2 is wrong': 'P1 または P2 が正しくありません',
  'the card does not know this INS': 'カードはこの INS に対応していません',
  'the high half of CLA is not 9': 'CLA の上位 4 ビットが 9 ではありません',
  'the card is out of service; ask the operator for a new one':
    'このカードは使用できません。事業者にカードの交換を依頼してください',
  'the card reports an error that it does not name': 'カードが詳細不明のエラーを返しました',
  'the card holds no such data': 'カードに該当するデータがありません',
  'the card does not know this protocol number; real broadcasts need a real card, and test streams the test card':
    'カードはこのプロトコル番号に対応していません。実際の放送には本物のカードが、テストストリームにはテストカードが必要です',
  'the card has no work key for this broadcaster; let it receive EMMs on this channel':
    'カードにこの放送局のワーク鍵がありません。このチャンネルで EMM を受信させてください',
  'the contract information was altered or damaged': '契約情報が改ざんされているか、壊れています',
  'the message was altered or damaged': 'メッセージが改ざんされているか、壊れています',
  'the ECM was altered or damaged': 'ECM が改ざんされているか、壊れています',
  'the EMM was altered or damaged': 'EMM が改ざんされているか、壊れています',
  'the contract covers this programme': 'この番組は契約済みです',
  'the card has no contract for this service; subscribe, then let it receive EMMs':
    'このサービスは未契約です。契約してから、カードに EMM を受信させてください',
  'the contract has expired; renew it, then let the card receive EMMs':
    '契約の期限が切れています。更新してから、カードに EMM を受信させてください',
  'the operator has restricted viewing with this card': '事業者がこのカードでの視聴を制限しています',
  'the prepaid pay-per-view programme has been bought': 'この前払い PPV 番組は購入済みです',
  'a preview of a prepaid pay-per-view programme': '前払い PPV 番組のプレビュー中です',
  'the prepaid pay-per-view programme has not been bought': 'この前払い PPV 番組は未購入です',
  'the card has no contract for prepaid pay-per-view': '前払い PPV は未契約です',
  'the contract for prepaid pay-per-view has expired': '前払い PPV の契約の期限が切れています',
  'the operator has restricted prepaid pay-per-view with this card':
    '事業者がこのカードでの前払い PPV を制限しています',
  'the prepaid balance is too low': '前払い残高が足りません',
  'the pay-per-view programme has been bought': 'この PPV 番組は購入済みです',
  'a preview of a pay-per-view programme': 'PPV 番組のプレビュー中です',
  'the pay-per-view programme has not been bought': 'この PPV 番組は未購入です',
  'the card has no contract for pay-per-view': 'PPV は未契約です',
  'the contract for pay-per-view has expired': 'PPV の契約の期限が切れています',
  'the operator has restricted pay-per-view with this card': '事業者がこのカードでの PPV を制限しています',
  'the programme is no longer on sale': 'この番組の購入受付は終了しました',
  'the viewing log is full; let the card call the centre':
    '視聴履歴がいっぱいです。カードをセンターと通信させてください',
  'another programme is on, and it cannot be watched': '別の番組を放送中で、視聴できません',
  'another programme is on, and it can be watched': '別の番組を放送中で、視聴できます',
  'the centre is ready for DIRD data': 'センターは DIRD データを受信できます',
  'the card sees no reason to call now': 'いまはセンターに発呼する必要がありません',
  'the card may not call this centre': 'このセンターには発呼できません',
  'the exchange with the centre failed': 'センターとの通信に失敗しました',
  'the command does not fit the state of the call': 'コマンドが通信の状態に合っていません',
  'the PDU number is out of sequence': 'PDU 番号の順序が正しくありません',
  'the card has not received the content key; let it receive EMMs on this channel':
    'カードがコンテンツ鍵を受信していません。このチャンネルで EMM を受信させてください',
  'the content was stored by a card of another household; use one of that household':
    '別の世帯のカードで蓄積されたコンテンツです。その世帯のカードを使ってください',
  "the card's household key has expired; let it receive an EMM that renews it":
    'カードの世帯鍵の期限が切れています。更新用の EMM を受信させてください',
  'the licence has expired; get a new one from the broadcaster':
    'ライセンスの期限が切れています。放送局から取得し直してください',
  'the licence was altered or damaged, or is for other content':
    'ライセンスが改ざんされているか、壊れているか、別のコンテンツのものです',
  'the rental period has ended': 'レンタル期間が終了しました',
  'the licence was issued to another card; use that one':
    '別のカードに発行されたライセンスです。そのカードを使ってください',
  'the receiver has no work key for this station; it needs an EMM, and only test streams have one for it':
    '受信機にこの放送局のワーク鍵がありません。EMM が必要ですが、この受信機宛ての EMM はテストストリームにしかありません',
  'the station has revoked this receiver': '放送局がこの受信機を無効にしています',
  'the copy control in the PMT is not what the station sent':
    'PMT のコピー制御情報が、放送局の送ったものと違います',
  'the ECM, EMM or message does not follow its layout': 'ECM、EMM またはメッセージの形式が正しくありません',
  'it is addressed to another receiver': '別の受信機宛てです',
  'the receiver has taken this one, or a later one, before': '同じものか、より新しいものを受信済みです',
  'a {} that STD-B25 does not define': 'STD-B25 に定義のない{!1}です',
  'status word': 'ステータスワード',
  'return code': 'リターンコード',
  '"{}" is not a card. Use pcsc, pcsc:NAME, pcsc-all, serial:PATH, emulator or emulator:FILE.':
    '"{1}" はカードの指定として正しくありません。pcsc、pcsc:NAME、pcsc-all、serial:PATH、emulator、emulator:FILE のいずれかを指定してください。',
  '--record writes a script for one card. Use --card pcsc or pcsc:NAME with it.':
    '--record で記録できるのはカード 1 枚だけです。--card pcsc か pcsc:NAME と一緒に使ってください。',
  'malformed: {}': '形式が不正: {@1}',
  '{}, {} mode, {} convention, class {}': '{1}、{@2}モード、{@3}、クラス {4}',
  and: 'と',
  'F={}, D={}, up to {} MHz, guard time N={}': 'F={#1}、D={#2}、最大 {#3} MHz、ガードタイム N={#4}',
  '{}{}, CA system {}': '{!1}{2}、CA システム {#3}',
  'Card ID': 'カード ID',
  'Group IDs': 'グループ ID',
  'Next call': '次回の発呼',
  '{} to {}: tune to network {}, stream {} for {} h (broadcaster {})':
    '{1} 〜 {2}: ネットワーク {#3} の TS {#4} を {#5} 時間受信（事業体 {#6}）',
  'The card asks to be replaced. Contact the operator.':
    'カードの交換が必要です。事業者に問い合わせてください。',
  'No EMM could be sent. {}': 'EMM をカードに送れませんでした。{@1}',
  'The card is back.': 'カードが復帰しました。',
  'The card refused an EMM with {}.': 'カードが EMM を拒否しました（{@1}）。',
  'Every card has gone. Insert one again': 'すべてのカードが抜けています。挿し直してください',
  'The card in "{}" is now in use.': '"{1}" のカードを使い始めました。',
  'The card in "{}" has gone. Insert it again.': '"{1}" のカードが抜けています。挿し直してください。',
  card: 'カード',
  specific: '特定',
  negotiable: '交渉',
  Reader: 'カードリーダー',
  Card: 'カード',
  prepaid: '前払い',
  standard: '標準',
  'Power-on': '通電制御',
};
