import type { ZodType } from 'zod';
import { UsageError } from '../util/errors.js';

export function checkOptions(schema: ZodType, options: unknown): void {
  const issue = schema.safeParse(options).error?.issues.at(0);
  if (issue) throw new UsageError(`The option "${issue.path.join('.')}" is wrong. ${issue.message}.`);
}
