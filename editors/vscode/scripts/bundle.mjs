// Bundles the client into dist/, and gathers the licences of all that the bundle holds.

import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { buildSync } from 'esbuild';

const { metafile } = buildSync({
  entryPoints: ['src/extension.mjs'],
  outfile: 'dist/extension.js',
  bundle: true,
  minify: true,
  metafile: true,
  platform: 'node',
  target: 'node18',
  external: ['vscode'],
});

/** @type {(folder: string, title: string) => string[]} */
function licences(folder, title) {
  const files = readdirSync(folder).filter((file) => /^licen[cs]e/i.test(file));
  if (files.length === 0) throw new Error(`${folder} has no licence`);
  return files.map((file) => `== ${title}: ${file}\n\n${readFileSync(`${folder}/${file}`, 'utf8')}`);
}

const inputs = Object.keys(metafile.inputs);
const packages = new Set(inputs.flatMap((file) => file.match(/.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []));
const texts = [
  ...licences('../..', 'Meta-HTML, under either of two licences'),
  ...[...packages].sort().flatMap((folder) => licences(folder, folder.replace(/.*node_modules\//, ''))),
];
writeFileSync('LICENSE.txt', texts.join('\n'));
