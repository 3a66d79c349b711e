import { startDird, until } from './cli.js';

/** Starts a command that serves the page, on a free port. */
export async function startPage(args, options) {
  const program = startDird([...args, '--port', '0'], options);
  await until(() => program.stderr().includes('http://'));
  const [url] = /http:\S+/.exec(program.stderr());
  return { ...program, url, status: async () => (await fetch(`${url}api/status`)).json() };
}
