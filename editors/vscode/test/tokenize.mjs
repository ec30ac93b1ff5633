// Tokenizes a text with the engine that VS Code uses.

import { readFileSync } from 'node:fs';
import oniguruma from 'vscode-oniguruma';
import textmate from 'vscode-textmate';
import { GRAMMAR_FILE } from '../scripts/grammar.mjs';

/** @typedef {{ text: string, offset: number, scopes: string[] }} Token */

/** @type {(path: string) => URL} */
const installed = (path) => new URL(`../node_modules/${path}`, import.meta.url);

/** @type {Record<string, URL | undefined>} */
const FILES = {
  'text.html.mhtml': GRAMMAR_FILE,
  'text.html.basic': installed('tm-grammars/grammars/html.json'),
  'text.html.derivative': installed('tm-grammars/grammars/html-derivative.json'),
  'source.css': installed('tm-grammars/grammars/css.json'),
  'source.js': installed('tm-grammars/grammars/javascript.json'),
};

await oniguruma.loadWASM(readFileSync(installed('vscode-oniguruma/release/onig.wasm')));

const registry = new textmate.Registry({
  onigLib: Promise.resolve(oniguruma),
  loadGrammar: async (scope) => FILES[scope] && JSON.parse(readFileSync(FILES[scope], 'utf8')),
});

/**
 * The tokens of `page` without their root scope, and whether every rule has ended by its end.
 * @param {string} page
 * @param {string} [root]
 * @returns {Promise<{ tokens: Token[], isClosed: boolean }>}
 */
export async function tokenize(page, root = 'text.html.mhtml') {
  const grammar = await registry.loadGrammar(root);
  if (!grammar) throw new Error(`there is no grammar ${root}`);
  /** @type {Token[]} */
  const tokens = [];
  let [stack, start] = [textmate.INITIAL, 0];
  for (const line of page.split('\n')) {
    const result = grammar.tokenizeLine(line, stack);
    for (const { startIndex, endIndex, scopes } of result.tokens) {
      tokens.push({ text: line.slice(startIndex, endIndex), offset: start + startIndex, scopes: scopes.slice(1) });
    }
    [stack, start] = [result.ruleStack, start + line.length + 1];
  }
  return { tokens, isClosed: stack.depth === 1 };
}
