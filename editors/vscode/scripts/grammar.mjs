// The source of syntaxes/mhtml.tmLanguage.json. `npm run grammar` writes that file.
//
// HTML's grammar reads the page, and Meta-HTML is injected into it. Inside a call only the rules of
// this file apply, since there the language decides where a quote or a tag ends.

import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** @typedef {Record<string, unknown>} Rule */

const r = String.raw;

export const GRAMMAR_FILE = new URL('../syntaxes/mhtml.tmLanguage.json', import.meta.url);

const CALL = 'meta.embedded.call.mhtml';
const EXPRESSION = 'meta.embedded.expression.mhtml';
const DEFINITION = 'meta.definition.mhtml';
const VERBATIM = 'meta.verbatim.mhtml';
const COMMENTS = 'comment.line.semicolon.mhtml, comment.block.mhtml';
const BEGIN = 'punctuation.definition.tag.begin.mhtml';
const END = 'punctuation.definition.tag.end.mhtml';
const CONTROL = 'keyword.control.mhtml';
const FUNCTION = 'support.function.mhtml';
const DEFINER = 'storage.type.function.mhtml';
const KEYWORD = 'entity.other.attribute-name.mhtml';
const ELEMENT = 'entity.name.tag.html';
const ESCAPE = 'constant.character.escape.mhtml';

const DEFINERS = 'define-function|defun|define-tag|defsubst|define-container|defmacro|defweakmacro';
const HOMONYMS = ['div', 'sub', 'time'];
const SQL_WORDS = `add all alter and as asc begin between by case cast check collate column commit
  conflict constraint create cross default delete desc distinct do drop else end escape except exists
  foreign from full group having if ilike in index inner insert intersect into is join left like limit
  not nothing null offset on or order outer over partition primary recursive references returning right
  select set table then union unique update using values view when where with`.split(/\s+/);

/** @type {(path: string) => string} */
const readCrate = (path) => readFileSync(new URL(`../../../crates/${path}`, import.meta.url), 'utf8');

/**
 * The built-in tags. Each line of the table is the name of a section, and then its tags.
 * @returns {{ name: string, section: string }[]}
 */
export function builtInTags() {
  const lines = readCrate('mhtml-stdlib/src/tag_names.txt').trim().split(/\r?\n/);
  return lines.flatMap((line) => {
    const [section, ...names] = line.split(' ');
    return names.map((name) => ({ name, section }));
  });
}

/**
 * The elements of HTML, SVG and MathML.
 * @returns {string[]}
 */
function elementNames() {
  const lists = readCrate('mhtml-syntax/src/element.rs').matchAll(/&str = "([^"]+)"/g);
  const names = [...lists].flatMap((list) => list[1].split(/[\s\\]+/));
  if (!names.includes('circle')) throw new Error('cannot find the names in element.rs');
  return names;
}

/** @type {(names: string[]) => string} */
const anyOf = (names) => names.map((name) => name.replace(/[?$]/g, r`\$&`)).join('|');

/** @type {(...names: string[]) => Rule[]} */
const include = (...names) => names.map((name) => ({ include: `#${name}` }));

/** @type {(...scopes: string[]) => Rule} */
const captures = (...scopes) => Object.fromEntries(scopes.map((name, at) => [at + 1, { name }]));

/** A script's `n<max && ok` is no call. */
const NO_COMPARISON = r`(?!(?<=[\w$)\]}])<[^\s>]+\s*(?:&&|\|\||\?\s))`;

/** @type {(names: string, condition?: string) => string} */
const opener = (names, condition = '') => r`(?=<)${NO_COMPARISON}(<)((?i:${names}))(?=[\s>])${condition}`;

/** @type {(names: string) => string} */
const closer = (names) => r`(</)((?i:${names}))\s*(>)`;

/**
 * A tag up to its `>`.
 * @param {string} begin A pattern that captures the bracket and the name.
 * @param {string} scope The scope of the name.
 * @param {Rule[]} [patterns]
 * @returns {Rule}
 */
function call(begin, scope, patterns = include('arguments')) {
  const [beginCaptures, endCaptures] = [captures(BEGIN, scope), captures(END)];
  return { name: CALL, begin, beginCaptures, end: '(>)', endCaptures, patterns };
}

/**
 * The condition on which `div` and `sub` are calls: two or more operands, and a number or a call among them.
 * @returns {string}
 */
function operands() {
  let nested = '<[^<>]*+>';
  for (let depth = 0; depth < 3; depth++) nested = `<(?:[^<>]|${nested})*+>`;
  const variable = r`(?!(?i:x|v|hx|ng|data|aria)-)[[:alpha:]_][\w:.\[\]-]*+`;
  const value = r`(?:-?[\d.]++|%\d|${nested})`;
  const attribute = r`\s+(?i:autofocus|contenteditable|hidden|inert|itemscope|popover)\s`;
  return r`(?!${attribute})(?=(?:\s+(?:${value}|${variable})){2,}\s*>)(?=(?:\s+${variable})*\s+${value})`;
}

/**
 * The rules for calls of built-in tags, and for their closers.
 * @returns {Record<string, Rule>}
 */
function calls() {
  const tags = builtInTags().filter(({ name }) => name !== '$' && !HOMONYMS.includes(name));
  const definers = DEFINERS.split('|');
  /** @type {(tag: { name: string, section: string }) => boolean} */
  const isControl = (tag) => tag.section === 'flow-control' || tag.name.startsWith('foreach');
  // `else` is no tag, but `cif` looks for it.
  const control = anyOf([...tags.filter(isControl).map((tag) => tag.name), 'else']);
  const others = anyOf(tags.filter((tag) => !isControl(tag) && !definers.includes(tag.name)).map((tag) => tag.name));
  const openers = [
    [opener(control), CONTROL],
    [opener(others), FUNCTION],
    [opener('div|sub', operands()), FUNCTION],
  ];
  return {
    call: {
      patterns: [
        ...include('expression', 'block-comment', 'query'),
        ...openers.map(([begin, scope]) => call(begin, scope)),
        ...include('closer'),
      ],
    },
    // A quote ends the argument even if a call is open in it.
    'quoted-call': {
      patterns: [
        ...include('expression'),
        ...openers.map(([begin, scope]) => ({
          ...call(begin, scope, include('line-comment', 'escape', 'quoted-call', 'quoted-markup', 'keyword', 'number')),
          end: '(>)|(?=")',
        })),
        ...include('closer'),
      ],
    },
    closer: {
      patterns: [
        { name: CALL, match: closer(control), captures: captures(BEGIN, CONTROL, END) },
        { name: CALL, match: closer(others), captures: captures(BEGIN, FUNCTION, END) },
      ],
    },
  };
}

/**
 * `<verbatim>`, whose body keeps the colours of the language around it.
 * @param {string} [language]
 * @returns {Rule}
 */
function verbatim(language) {
  const patterns = language ? [{ include: language }] : [];
  const close = r`(?i:</verbatim\s*>)`;
  return {
    name: VERBATIM,
    begin: r`(<)((?i:verbatim))(?:\s+([^<>]*))?(>)`,
    beginCaptures: captures(BEGIN, FUNCTION, KEYWORD, END),
    end: closer('verbatim'),
    endCaptures: captures(BEGIN, FUNCTION, END),
    // Both rules drop whatever the body has left open, so that the closer is always found.
    patterns: [
      { match: `(.+?)(?=${close})`, captures: { 1: { patterns } } },
      { begin: r`\G`, while: `^(?!.*${close})`, patterns },
    ],
  };
}

/** @type {Record<string, Rule>} */
const comments = {
  'line-comment': {
    name: 'comment.line.semicolon.mhtml',
    match: '(;;;).*',
    captures: captures('punctuation.definition.comment.mhtml'),
  },
  'block-comment': {
    name: 'comment.block.mhtml',
    begin: r`(?i)(<comment(?:\s[^>]*)?>)`,
    end: r`(?i)(</comment\s*>)`,
    captures: captures('punctuation.definition.comment.mhtml'),
    patterns: include('block-comment', 'line-comment'),
  },
};

/** @type {(...patterns: Rule[]) => Rule} */
const quoted = (...patterns) => ({
  name: 'string.quoted.double.mhtml',
  begin: '(")',
  beginCaptures: captures('punctuation.definition.string.begin.mhtml'),
  end: '(")',
  endCaptures: captures('punctuation.definition.string.end.mhtml'),
  patterns: [...include('in-quotes'), ...patterns],
});

/** @type {Record<string, Rule>} */
const argumentRules = {
  arguments: {
    patterns: [
      ...include('line-comment', 'escape', 'quoted'),
      verbatim(),
      call(opener(DEFINERS), DEFINER, include('parameters')),
      call(opener('time', r`(?=\s*>(?!.*(?i:</time)))`), FUNCTION),
      ...include('definer-closer', 'call', 'markup', 'keyword', 'number'),
    ],
  },
  escape: { name: ESCAPE, match: r`\\.` },
  quoted: quoted(),
  'in-quotes': { patterns: include('line-comment', 'escape', 'quoted-call') },
  keyword: {
    match: r`(?<!\S)([^\s<>"=\\;%]+)\s*(=)(?!=)`,
    captures: captures(KEYWORD, 'punctuation.separator.key-value.mhtml'),
  },
  number: { name: 'constant.numeric.mhtml', match: r`(?<![^\s=])-?\d+(?:\.\d+)?(?=[\s>])` },
  // An element, or a tag of the page. Among arguments every `<` needs its `>`.
  markup: call(r`(</?)([\w:.?!-]*)`, ELEMENT),
  'quoted-markup': { begin: '<', end: '>|(?=")', patterns: include('in-quotes', 'quoted-markup') },
};

/** @type {Record<string, Rule>} */
const definitions = {
  definition: {
    name: DEFINITION,
    begin: r`(<)((?i:${DEFINERS}))(?=\s)`,
    beginCaptures: captures(BEGIN, DEFINER),
    end: closer(r`\2`),
    endCaptures: captures(BEGIN, DEFINER, END),
    patterns: [
      { name: CALL, begin: r`\G`, end: '(>)', endCaptures: captures(END), patterns: include('parameters') },
      ...include('page'),
    ],
  },
  'definer-closer': { name: CALL, match: closer(DEFINERS), captures: captures(BEGIN, DEFINER, END) },
  parameters: {
    patterns: [
      { match: r`\G\s+([^\s<>";%]+)`, captures: captures('entity.name.function.mhtml') },
      { name: 'storage.modifier.mhtml', match: r`&[[:alpha:]]+` },
      ...include('arguments'),
      { name: 'variable.parameter.mhtml', match: r`(?<!\S)[^\s<>";%]+` },
    ],
  },
  // Before a hex digit, as in `%20`, it is most likely a part of a URL.
  placeholder: { name: 'variable.language.placeholder.mhtml', match: r`%(?:\d(?!\h)|(?i:[qx]?body|attributes)|\\)` },
};

const NAME = r`(?:\^::)*[[:alpha:]_]\w*(?:(?:-|::)\w+)*`;
const NAME_END = r`(?!\w|-\w|::)`;

/** @type {(quote: string, kind: string) => Rule} */
const text = (quote, kind) => ({
  name: `string.quoted.${kind}.mhtml`,
  begin: `(${quote})`,
  beginCaptures: captures('punctuation.definition.string.begin.mhtml'),
  end: `(${quote})`,
  endCaptures: captures('punctuation.definition.string.end.mhtml'),
  patterns: include('escape', 'line-comment'),
});

/** @type {Rule} */
const expression = {
  name: EXPRESSION,
  begin: r`(<\$)(?=\s)`,
  beginCaptures: captures('punctuation.section.embedded.begin.mhtml'),
  end: r`(?<=\S)(>)`,
  endCaptures: captures('punctuation.section.embedded.end.mhtml'),
  patterns: [
    ...include('line-comment', 'expression'),
    text("'", 'single'),
    text('"', 'double'),
    // In a quoted argument, a text may stand between escaped quotes.
    text(r`\\"`, 'double'),
    call(r`(?<![\w)\]}'">])(<)((?=[[:alpha:]%_])[^\s<>"]+)`, FUNCTION),
    { name: 'constant.numeric.mhtml', match: r`\d+(?:\.\d+)?` },
    { match: r`(\.)(${NAME})`, captures: captures('punctuation.accessor.mhtml', 'variable.other.property.mhtml') },
    { name: 'constant.language.mhtml', match: `(?:true|false|null)${NAME_END}` },
    { name: CONTROL, match: `(?:if|else|for)${NAME_END}` },
    { name: 'keyword.operator.expression.mhtml', match: `(?:and|or|not|in)${NAME_END}` },
    { name: 'entity.name.function.mhtml', match: r`${NAME}\??(?=\()` },
    { match: r`(${NAME})\s*(=)(?!=)`, captures: captures(KEYWORD, 'punctuation.separator.key-value.mhtml') },
    { name: 'variable.other.property.mhtml', match: r`${NAME}(?=\s*:(?!:))` },
    { name: 'variable.other.mhtml', match: NAME },
    { name: 'keyword.operator.mhtml', match: r`[=!<>]=|\?\?|//|[-+*/%~<>]` },
    { name: 'punctuation.separator.mhtml', match: '[,:]' },
  ],
};

/** Only the first quoted argument is the statement. The others are its values. */
const query = call(opener('sql::query'), FUNCTION, [
  {
    begin: r`\G`,
    end: '(?<=")|(?=>)',
    patterns: [
      quoted(
        { name: 'string.quoted.single.sql', begin: "'", end: `'|(?=")`, patterns: include('in-quotes') },
        { name: 'comment.line.double-dash.sql', begin: '--', end: '$|(?=")', patterns: include('in-quotes') },
        { name: 'keyword.other.sql', match: r`(?<![\w.])(?i:${anyOf(SQL_WORDS)})\b` },
        { name: 'constant.numeric.sql', match: r`\b\d+(?:\.\d+)?\b` },
        { name: 'variable.parameter.sql', match: r`\?` },
      ),
      ...include('arguments'),
    ],
  },
  ...include('arguments'),
]);

/**
 * What is injected where. Of two rules that match at one place, the earlier wins.
 * @returns {Record<string, Rule>}
 */
function injections() {
  /** @type {(selector: string, ...patterns: Rule[]) => [string, Rule]} */
  const inject = (selector, ...patterns) => [
    `L:${selector} - (${CALL}, ${EXPRESSION}, ${VERBATIM}, ${COMMENTS})`,
    { patterns },
  ];
  const inTag = 'meta.tag - (string, source, meta.tag.metadata.doctype, meta.tag.metadata.cdata)';
  const knownNames = anyOf([...new Set([...elementNames(), ...builtInTags().map((tag) => tag.name)])]);
  const unknownName = r`(?!(?i:${knownNames})[\s/>])[[:alpha:]][\w-]*(?:::[\w-]+)*\??(?=[\s>])`;
  /** @type {(after: string, before?: string) => Rule} */
  const ownTag = (after, before = '') => call(`${before}(?=<)${NO_COMPARISON}(<)(${unknownName})${after}`, ELEMENT);
  return Object.fromEntries([
    [`L:${DEFINITION} - (${COMMENTS})`, { patterns: include('placeholder') }],
    inject('(string, comment)', verbatim()),
    inject('source.js', verbatim('source.js')),
    inject('source.css', verbatim('source.css')),
    inject('text.html.mhtml', verbatim('text.html.derivative'), ...include('line-comment', 'definition', 'call')),

    // CSS would read an address in one piece, with the start of a call in it.
    inject('meta.function.url.css - string', { name: 'variable.parameter.url.css', match: r`[^\s'"()<]+(?=<)` }),

    // A page's own tag looks like an element. These rules take only what HTML would not allow there.
    inject(inTag, ...include('markup')),
    inject(`${inTag} - meta.attribute`, ...include('quoted', 'escape'), {
      name: 'string.unquoted.mhtml',
      match: r`(?:/(?!>)|')[^\s<>"\\;]*`,
    }),
    inject(
      '(meta.tag.custom, meta.tag.other.unrecognized) - meta.attribute',
      // HTML marks these words as obsolete attributes.
      { name: KEYWORD, match: r`(?<=\s)(?:align|bgcolor|border)(?=[\s>])(?!\s*=)` },
    ),
    inject('(meta.tag.custom, meta.tag.other.unrecognized) string.quoted.double.html', {
      name: ESCAPE,
      match: r`\\"(?!\s*/?>|\s+[\w-]+=)`,
    }),

    // In these places, a name that is no element's is taken for a tag of the page.
    inject('string.quoted.double.html - source', ownTag(r`(?=(?:[^">]|"[^"]*(?<!=)")*+>)`)),
    inject('string.quoted.single.html - source', ownTag(`(?=[^'>]*>)`)),
    inject(
      '(meta.element.structure.svg, meta.element.structure.math) - meta.tag',
      call(`(</?)(${unknownName})`, ELEMENT),
    ),
    // Where an operand is due, JavaScript's grammar would start a JSX element that never ends.
    inject('source.js - (string, comment)', ownTag('(?=.*>)', r`(?:^|(?<=[=(,\[:;{?*>&|]|return))\s*`)),

    // HTML injects this mark too, but an included grammar's injections are not used. A computed name is spared.
    [
      `R:text.html.mhtml - (comment.block, meta.embedded, ${VERBATIM})`,
      { patterns: [{ name: 'invalid.illegal.bad-angle-bracket.html', match: r`<(?!/?(?:<[$[:alpha:]]|%\d))` }] },
    ],
  ]);
}

/**
 * The text of the grammar's file.
 * @returns {string}
 */
export function grammarText() {
  // HTML marks these former elements as errors. Today such a name is more likely a tag of the page.
  const reused = call(r`(</?)((?i:dir|keygen|listing|menuitem|plaintext|spacer))(?=[\s>])`, ELEMENT);
  const page = { patterns: [...include('definer-closer'), reused, { include: 'text.html.derivative' }] };
  const grammar = {
    comment: 'Written by scripts/grammar.mjs. Change that, and run `npm run grammar`.',
    name: 'Meta-HTML',
    scopeName: 'text.html.mhtml',
    fileTypes: ['mhtml'],
    patterns: include('page'),
    injections: injections(),
    repository: { page, ...comments, ...calls(), query, ...argumentRules, ...definitions, expression },
  };
  return `${JSON.stringify(grammar, null, 2)}\n`;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(GRAMMAR_FILE, grammarText());
