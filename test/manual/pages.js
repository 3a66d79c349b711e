/** Reads the manual: its pages, and their code blocks, links and anchors. */
import { spawnSync } from 'node:child_process';
import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/files.js';

const FENCED = /^ *```(\w*)\n(.*?)^ *```$/gms;

export const PAGES = [
  ...readdirSync(ROOT).filter((name) => /^(README|CONTRIBUTING)/.test(name)),
  ...readdirSync(join(ROOT, 'docs'), { recursive: true }).map((name) => `docs/${name}`),
].filter((name) => name.endsWith('.md'));

export const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');

/** The code blocks, each with the prose since the one before. */
export function blocksOf(text) {
  let end = 0;
  return [...text.matchAll(FENCED)].map(({ 0: whole, 1: language, 2: code, index }) => {
    const lead = text.slice(end, index).trim();
    end = index + whole.length;
    return { language, code, lead };
  });
}

/** A command goes on over as many lines as the shell needs. */
export function commandsOf(code) {
  const commands = [];
  let command = '';
  for (const line of code.split('\n')) {
    command += `${line}\n`;
    if (/^\s*(#.*\n)?$/.test(command)) command = '';
    else if (!line.endsWith('\\') && spawnSync('bash', ['-n', '-c', command]).status === 0) {
      commands.push(command.trim());
      command = '';
    }
  }
  if (command.trim()) throw new Error(`This is no whole command: ${command}`);
  return commands;
}

export function linksOf(text) {
  const prose = text.replace(FENCED, '').replace(/`[^`\n]*`/g, '');
  return [...prose.matchAll(/\]\(([^)\s]+)\)/g)]
    .map(([, link]) => link)
    .filter((link) => !/^\w+:/.test(link));
}

/** The files and folders of the repository that the prose names. A word in capitals stands for the reader's own. */
export function sourcePathsOf(text) {
  return [...text.replace(FENCED, '').matchAll(/`((?:src|card-emulator|test|docs)\/[\w./-]+)`/g)]
    .map(([, path]) => path)
    .filter((path) => !/[A-Z]{2}/.test(path));
}

/** As GitHub makes them from the headings. */
export function anchorsOf(text) {
  const names = [...text.replace(FENCED, '').matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .replace(/\]\([^)]*\)/g, '')
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );
  return names.map((name, index) => {
    const earlier = names.slice(0, index).filter((other) => other === name).length;
    return earlier === 0 ? name : `${name}-${earlier}`;
  });
}
