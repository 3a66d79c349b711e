import { expect, it } from 'vitest';
import { PlaybackRefusal, Refusal } from '../../src/index.js';
import { JAPANESE } from '../../src/messages/ja/index.js';
import { ReturnCode, meaningOfReturnCode } from '../../src/card/codes.js';
import { reasonOf } from '../../src/playback/licences.js';

it('a Refusal keeps its code, and has a detail too', () => {
  const refusal = new Refusal('tooManyTries');
  expect(refusal.code).toBe('tooManyTries');
  expect(refusal.message).toBe('Too many wrong passwords. Wait half a minute.');
  expect(refusal.detail.code).toBe('tooManyPasswordTries');
});

it("a Refusal takes a program's text, or the card's reason in either language", () => {
  expect(new Refusal('cardRefused', 'no money').message).toBe('The card refused: no money.');
  const { detail } = new Refusal('cardRefused', meaningOfReturnCode(ReturnCode.postpaidNotBought));
  expect(detail.textIn(JAPANESE)).toBe('カードに拒否されました: この PPV 番組は未購入です。');
});

it('a PlaybackRefusal has a detail, down to the price', () => {
  const refusal = new PlaybackRefusal('"film"', reasonOf(ReturnCode.postpaidNotBought, { price: 1300 }));
  expect(refusal.reason).toBe('postpaidNotBought');
  expect(refusal.message).toBe(
    'Cannot play "film": the pay-per-view programme has not been bought; --buy buys it at 1,300 yen (postpaidNotBought).',
  );
  expect(refusal.detail.code).toBe('cannotPlay');
  expect(refusal.detail.parameters.explanation.parameters.price.parameters).toEqual({ price: 1300 });
});
