import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { DIRD_B25 } from '../support/cli.js';
import { scramble } from '../support/clip.js';
import { broadcastFor, missingMirakurun, startMirakurun } from '../support/mirakurun.js';
import { BINDING, pcscStack } from '../support/pcscd.js';

describe('the real Mirakurun', () => {
  it('gives each client the clear packets and no others, whenever it joins', async (context) => {
    const stack = await pcscStack(context, [], missingMirakurun());
    await stack.plugWatchedCard(0, { ecmMs: 60 });
    const broadcast = await broadcastFor(stack.path('air.ts'), 60, 250_000);
    const server = await startMirakurun(stack, broadcast, DIRD_B25);
    const first = server.watch(7);
    await server.watch(1);
    const clients = await Promise.all([first, server.watch(4), server.watch(4), server.watch(4)]);
    expect(clients.map(({ bytes }) => broadcast.isClear(bytes))).toEqual([true, true, true, true]);
    expect(broadcast.isClear(readFileSync(broadcast.path))).toBe(false);
    expect(server.log()).not.toMatch(/dead|dird:/);
  });

  if (BINDING === 'koffi')
    it('starts a decoder that loads no module, thread or process that it can do without', async (context) => {
      const stack = await pcscStack(context);
      await stack.insert();
      const spy = stack.path('spy.cjs');
      writeFileSync(
        spy,
        "process.on('exit', () => require('fs').writeSync(2, [...process.moduleLoadList, ...Object.keys(require.cache)].join('\\n')));",
      );
      const { code, stderr } = await stack.run(process.execPath, ['-r', spy, DIRD_B25], {
        input: await scramble(),
      });
      expect(code).toBe(0);
      expect(stderr).toEqual(expect.stringMatching(/ 0 still scrambled.*^NativeModule net$/ms));
      expect(stderr).not.toMatch(/^NativeModule (worker_threads|child_process|crypto|fs\/promises|tty)$/m);
      const packages = [...stderr.matchAll(/node_modules\/([^/]+)/g)].map(([, name]) => name);
      expect([...new Set(packages)].sort()).toEqual(['@koromix', 'koffi']);
    });
});
