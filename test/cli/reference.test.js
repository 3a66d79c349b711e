import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { expect, it } from 'vitest';
import { commandReference } from '../support/command-reference.js';
import { ROOT } from '../support/files.js';

it('docs/reference/commands.md is current; "npm run docs" writes it again', async () => {
  const filepath = join(ROOT, 'docs/reference/commands.md');
  const page = await format(commandReference(), { ...(await resolveConfig(filepath)), filepath });
  await expect(page).toMatchFileSnapshot(filepath);
});
