import assert from 'node:assert/strict';
import { readFileSync, readdirSync } from 'node:fs';
import { test } from 'node:test';
import { GRAMMAR_FILE, builtInTags, grammarText } from '../scripts/grammar.mjs';
import { tokenize } from './tokenize.mjs';

const r = String.raw;
const REPOSITORY = new URL('../../../', import.meta.url);

/** @type {(path: string) => string} */
const read = (path) => readFileSync(new URL(path, REPOSITORY), 'utf8');

/**
 * Requires that `page` leaves no rule open and has no invalid token.
 * @param {string} page
 * @returns {Promise<import('./tokenize.mjs').Token[]>}
 */
async function soundTokens(page) {
  const { tokens, isClosed } = await tokenize(page);
  assert.deepEqual(tokens.filter((token) => token.scopes.some((scope) => scope.startsWith('invalid'))), []);
  assert.ok(isClosed, 'a rule is still open at the end');
  return tokens;
}

/**
 * Tests that the innermost scope of each passage in «guillemets» starts as expected. `''` is for no scope.
 * @param {string} marked
 * @param {...string} expected
 * @returns {void}
 */
function colours(marked, ...expected) {
  test(marked.replaceAll('\n', '⏎'), async () => {
    const tokens = await soundTokens(marked.replace(/[«»]/g, ''));
    const passages = [...marked.matchAll(/«(.*?)»/g)];
    assert.equal(passages.length, expected.length);
    passages.forEach(({ index, 1: passage }, nth) => {
      const start = index - 2 * nth;
      const covering = tokens.filter(({ offset, text }) => offset < start + passage.length && offset + text.length > start);
      assert.notEqual(covering.length, 0);
      for (const { scopes } of covering) {
        assert.ok(`${scopes.at(-1) ?? ''}.`.startsWith(`${expected[nth]}.`), `${passage} is ${scopes.join(' ')}`);
      }
    });
  });
}

/**
 * @param {string} name
 * @param {string} page
 * @returns {void}
 */
function staysHtml(name, page) {
  test(`stays HTML: ${name}`, async () => {
    assert.deepEqual(await tokenize(page), await tokenize(page, 'text.html.derivative'));
  });
}

const TAG = 'support.function.mhtml';
const CONTROL = 'keyword.control.mhtml';
const DEFINER = 'storage.type.function.mhtml';
const KEYWORD = 'entity.other.attribute-name.mhtml';
const QUOTED = 'string.quoted.double.mhtml';
const TEXT = 'string.quoted.single.mhtml';
const ESCAPE = 'constant.character.escape.mhtml';
const NUMBER = 'constant.numeric.mhtml';
const VARIABLE = 'variable.other.mhtml';
const FIELD = 'variable.other.property.mhtml';
const OPERATOR = 'keyword.operator.mhtml';
const COMMENT = 'comment.line.semicolon.mhtml';
const PLACEHOLDER = 'variable.language.placeholder.mhtml';
const ELEMENT = 'entity.name.tag.html';
const ATTRIBUTE = 'entity.other.attribute-name.html';

test('the grammar is current', () => {
  assert.ok(readFileSync(GRAMMAR_FILE, 'utf8') === grammarText(), 'run `npm run grammar` in editors/vscode');
});

test('every built-in tag is known', async () => {
  const names = builtInTags().map((tag) => tag.name).filter((name) => !['$', 'time', 'comment'].includes(name));
  assert.ok(names.includes('get-var'));
  for (const name of names) {
    const { tokens } = await tokenize(`<${name} 1 2>`);
    assert.equal(tokens[1].text, name);
    assert.ok([TAG, CONTROL, DEFINER].includes(tokens[1].scopes.at(-1) ?? ''), name);
  }
});

// Calls and their arguments.
colours('<«when» x>«a»<«else»></«WHEN»> <«Upcase» a> <«upcase-all» a>', CONTROL, '', CONTROL, CONTROL, TAG, ELEMENT);
colours(r`<set-var «a»=«1» «p::b[]»="«x > y»«\"»<«get-var» z>">«.»`, KEYWORD, NUMBER, KEYWORD, QUOTED, ESCAPE, TAG, '');
colours(r`<upcase it's «\>» "«a=b»">«.»`, ESCAPE, QUOTED, '');
colours('<if x "<get-var "a">" "<add 1">«.»', '');
colours('<if x <group <«a» href="<«site::url» />">Book</«a»>> "«no»">«.»', ELEMENT, TAG, ELEMENT, QUOTED, '');
colours('<«div» 84 2><«sub» n <add 1 <$ m>>><«div» hidden></«div»><add <«time»> 1>', TAG, TAG, ELEMENT, ELEMENT, TAG);

// The places where a call may stand.
colours('<a href="«/»<«get-var» "a">" id=<$ «b»> «lang»="en">', 'string.quoted.double.html', TAG, VARIABLE, ATTRIBUTE);
colours(`<input name="a"<$ '« checked»' if b> <«when» c>«hidden»</«when»>>«.»`, TEXT, CONTROL, ATTRIBUTE, CONTROL, '');
colours('<b style="top: <$ «y»>px" onclick="go(<$ «id»>)">«.»', VARIABLE, VARIABLE, '');
colours('<!-- «a» <«include» b> «c» -->', 'comment.block.html', TAG, 'comment.block.html');
colours('<script>const a = <«get-var» n>, b = f(<$ «m»>, "<«pid»>");\n«let» c;</script>«.»', TAG, VARIABLE, TAG, 'storage.type.js', '');
colours('<script>\n<«when» x>\nlet a = <$ «b»>\n</«when»>\n«if» (a) return <«add» 1 2>;\n</script>', CONTROL, VARIABLE, CONTROL, 'keyword.control', TAG);
colours('<style>a { color: <$ «c»>; background: url(/i/<$ «d»>.png); «top»: 0 }</style>', VARIABLE, VARIABLE, 'support.type.property-name.css');
colours('<svg><g><«foreach» x xs><rect x="<$ «x»>"/></«foreach»></«g»></svg>', CONTROL, VARIABLE, CONTROL, ELEMENT);

// Comments and verbatim text.
colours('a ;;;« <when x>»\n<if x ;;;« >»\n"a ;;;« "»\nb">«.»', COMMENT, COMMENT, COMMENT, '');
colours('<comment>«<if»<comment>a</comment>«<$ b»\n</comment>«.»', 'comment.block.mhtml', 'comment.block.mhtml', '');
colours('<«verbatim»><«add» 1 2><svg><g a="</«verbatim»><«add» 1 2>', TAG, ELEMENT, TAG, TAG);
colours('<verbatim>\n<«when» x>«;;;»\n<svg>\n<«add» 1></verbatim><«add» 1 2>', ELEMENT, 'meta.verbatim', ELEMENT, TAG);
colours('<verbatim>\n<script>\n«if» (i<«max» - 1) f()\n</script>\n</verbatim>«.»', 'keyword.control', 'variable.other.readwrite.js', '');
colours('<script>\n<verbatim>\n«for» (;;) { i<«max» - 1\n</«verbatim»>\n</script>', 'keyword.control', 'variable.other.readwrite.js', TAG);
colours('<upcase <verbatim>«<add 1 2>»</verbatim>>«.»', 'meta.verbatim', '');

// Definitions.
colours(
  '<«defun» «f» «a» «&key» «b[]» «package»=local><«p»></«DEFUN»>',
  DEFINER, 'entity.name.function', 'variable.parameter', 'storage.modifier', 'variable.parameter', KEYWORD, ELEMENT, DEFINER,
);
colours(
  '<defmacro m><a «%attributes» href="«%20»">«%body»<upcase "«%0»"><«%1»></a></defmacro>«%body»',
  PLACEHOLDER, 'string.quoted.double.html', PLACEHOLDER, PLACEHOLDER, PLACEHOLDER, '',
);
colours('<defun a>\n<defun b>\n</defun>\n«%0»</«defun»>«%0»', PLACEHOLDER, DEFINER, '');

// Expressions.
colours('<$ a «>» «1.5» «and» b «>=» 2 or c«<»d>«.»', OPERATOR, NUMBER, 'keyword.operator.expression', OPERATOR, OPERATOR, '');
colours('<$ a\n«>» b ;;;« it>»\n+ 1>«.»', OPERATOR, COMMENT, '');
colours(r`<$ '«a>»«\'»' «~» "«it's>»" «??» «null»>`, TEXT, ESCAPE, OPERATOR, QUOTED, OPERATOR, 'constant.language');
colours('<$ «format-number»(«row».«price», «places»=2)>', 'entity.name.function', VARIABLE, FIELD, KEYWORD);
colours('<$ [{«k»: «in-stock»} «for» x in «^::xs» «if» «posted::q»]>', FIELD, VARIABLE, CONTROL, VARIABLE, CONTROL, VARIABLE);
colours(`<$ <«pad» it's <$ a «>» b>> ~ «c»>«.»`, TAG, OPERATOR, VARIABLE, '');
colours(r`<if <$ a > b> "<$ s == \"«b»\">" "<$ "«c»" ~ «d»>">«.»`, QUOTED, QUOTED, VARIABLE, '');

// SQL.
colours(
  `<sql::query\n"«select» a «FROM» t\nwhere b = «?» and c = '«in»<$ «d»>'" "«select»" «into»=rows>«.»`,
  'keyword.other.sql', 'keyword.other.sql', 'variable.parameter.sql', 'string.quoted.single.sql', VARIABLE, QUOTED, KEYWORD, '',
);
colours(`<sql::query into=a "«select» 1 -- it's">«.»`, 'keyword.other.sql', '');

// The page's own tags.
colours('<«refuse» 404 "«a > b»" border>«.»', ELEMENT, QUOTED, '');
colours(r`<go-to /a/<$ «b»> it's c/d \> "e «\"»">«.»<go-to />`, VARIABLE, ESCAPE, '');
colours(r`<card <«price» "a"> <b>c</b> title=<«name» d> note="e «\"»f\"">«.»`, ELEMENT, ELEMENT, ESCAPE, '');
colours('<button "«Save it»">«.»<a href="<link-to "«a»">" «id»=b>', QUOTED, '', QUOTED, ATTRIBUTE);
colours(`<a href="/«x»<«link-to» a>" id='<«name-of» b>'>«.»`, 'string.quoted.double.html', ELEMENT, ELEMENT, '');
colours('<script>a = <«price» b>;\n<«rows»>\n«let» c;</script><style><theme "a">\nb { top: <gap 2> }</style>«.»', ELEMENT, ELEMENT, 'storage.type.js', '');
colours('<script>a = <«pid»>;\nf(<«max» 1 2>, (b) => <«get-var» c>);</script>«.»', TAG, TAG, TAG, '');
colours('<h<$ «n»>>a</h<$ n>><<«get-var» b>></<get-var b>>', VARIABLE, TAG);
colours('<svg><g><«dot» 1 "a"><ring>b</«ring»></g></svg>«.»', ELEMENT, ELEMENT, '');

staysHtml('an ordinary page', read('tests/suite/tools/ordinary.html'));
staysHtml('homonyms', '<div a b><div hidden inert><div a="1" b="2"><sub>2</sub><time>\n6\n</time></div>');
staysHtml('comparisons', '<script>a = i<max && ok || n<min || (n<max ? 1 : 2); i<$items.length; i%2</script>');
staysHtml('a bare bracket', '<p>a < b, 100%0, %body</p>');
staysHtml('markup in values', r`<a title="<b>a</b> <i c" id="d > e"><x-y path="C:\" b='c'><br/>`);
staysHtml('declarations', '<?xml version="1.0"?><!DOCTYPE html PUBLIC "-//a/b"><![CDATA[ "a" /b <c> ]]>');
staysHtml('style sheets', '<style>a { background: url(/a/b.png) }</style><!-- <b> -->');

const examples = readdirSync(new URL('examples', REPOSITORY), { recursive: true, encoding: 'utf8' });
const pages = examples.filter((path) => path.endsWith('.mhtml'));
assert.notEqual(pages.length, 0);
for (const path of pages) {
  test(`examples/${path} is sound`, async () => {
    await soundTokens(read(`examples/${path}`));
  });
}
