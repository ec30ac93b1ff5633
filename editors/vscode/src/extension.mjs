// Starts `mhtml lsp`, and starts it again when its settings change.

import { execFile } from 'node:child_process';
import path from 'node:path';
import { promisify } from 'node:util';
import * as vscode from 'vscode';
import { LanguageClient } from 'vscode-languageclient/node.js';

/** @type {LanguageClient | undefined} */
let client;

/** Each start or stop waits for the one before it, so that two servers never run at once. */
let pending = Promise.resolve();

/**
 * @param {vscode.ExtensionContext} context
 * @returns {Promise<void>}
 */
export function activate(context) {
  const log = vscode.window.createOutputChannel('Meta-HTML');
  /** @type {() => Promise<void>} */
  const restart = () => (pending = pending.then(stop).then(() => start(log)).catch((error) => log.appendLine(`${error}`)));
  context.subscriptions.push(
    log,
    vscode.commands.registerCommand('mhtml.restartServer', restart),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    vscode.workspace.onDidChangeConfiguration((event) => event.affectsConfiguration('mhtml.server') && restart()),
  );
  return restart();
}

/** @returns {Promise<void>} */
export function deactivate() {
  return pending.then(stop);
}

/**
 * @param {vscode.OutputChannel} log
 * @returns {Promise<void>}
 */
async function start(log) {
  // Even the user's own settings may hold a relative path, which would name a file of the workspace.
  if (!vscode.workspace.isTrusted) return;

  const settings = vscode.workspace.getConfiguration('mhtml.server');
  const cwd = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath;
  const program = settings.get('path', '') || 'mhtml';
  const command = path.basename(program) === program ? program : path.resolve(cwd ?? '', program);
  const fault = await whyUnusable(command, cwd);
  if (fault) {
    void report(fault);
    return;
  }

  // Naming the transport would add `--stdio` to the arguments. Without one, stdio is used as well.
  const server = { command, args: ['lsp', ...settings.get('arguments', [])], options: { cwd } };
  const documentSelector = [{ scheme: 'file', language: 'mhtml' }];
  client = new LanguageClient('mhtml', 'Meta-HTML', server, { documentSelector, outputChannel: log });
  await client.start();
}

/** @returns {Promise<void>} */
async function stop() {
  const stopping = client;
  client = undefined;
  // This fails if the server has died, which the client has already reported.
  await stopping?.dispose().catch(() => undefined);
}

/**
 * Tries the program first, since the client would only say that the connection has closed.
 * @param {string} command
 * @param {string | undefined} cwd
 * @returns {Promise<string | undefined>}
 */
async function whyUnusable(command, cwd) {
  try {
    await promisify(execFile)(command, ['lsp', '--help'], { cwd, timeout: 10_000 });
    return undefined;
  } catch (error) {
    const { code, message } = /** @type {import('node:child_process').ExecFileException} */ (error);
    if (code === 'ENOENT') return `Cannot find the program "${command}". Install mhtml, or set mhtml.server.path.`;
    if (typeof code === 'number') return `"${command}" has no language server. Build mhtml with the feature "lsp".`;
    return `Cannot run "${command}": ${message}`;
  }
}

/**
 * @param {string} fault
 * @returns {Promise<void>}
 */
async function report(fault) {
  if (await vscode.window.showErrorMessage(fault, 'Open Settings')) {
    await vscode.commands.executeCommand('workbench.action.openSettings', 'mhtml.server');
  }
}
