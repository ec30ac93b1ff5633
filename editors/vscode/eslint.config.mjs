import js from '@eslint/js';

export default [
  { ignores: ['dist'] },
  js.configs.recommended,
  // The type check finds undefined names, and knows those of Node.
  { rules: { 'no-undef': 'off', eqeqeq: 'error', 'prefer-const': 'error' } },
];
