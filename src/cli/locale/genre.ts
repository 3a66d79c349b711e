import type { GenreName } from '../../analysis/genres.js';
import { isJapanese } from './locale.js';

export function genreName({ en, ja = en }: GenreName): string {
  return isJapanese ? ja : en;
}
