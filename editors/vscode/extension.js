// Starts `gram lsp` for the languages that package.json lists. All the work is the server's.
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");
const { contributes } = require("./package.json");

let client;

exports.activate = async (context) => {
  const command = vscode.workspace.getConfiguration("gramkit").get("path");
  // A file's findings depend on its partner, which may change on the disk without being open.
  const paired = contributes.languages.filter(({ id }) => ["lex", "yacc", "bnf"].includes(id));
  const endings = paired.flatMap(({ extensions }) => extensions.map((ending) => ending.slice(1)));
  const partners = vscode.workspace.createFileSystemWatcher(`**/*.{${endings.join(",")}}`);
  context.subscriptions.push(partners);
  const documentSelector = contributes.languages.flatMap(({ id }) =>
    ["file", "untitled"].map((scheme) => ({ language: id, scheme })),
  );
  const options = { documentSelector, synchronize: { fileEvents: partners } };
  client = new LanguageClient("gramkit", "gramkit", { command, args: ["lsp"] }, options);
  try {
    await client.start();
  } catch {
    vscode.window.showErrorMessage(`Cannot run "${command} lsp". Install gramkit, or set gramkit.path.`);
  }
};

exports.deactivate = () => (client?.isRunning() ? client.stop() : undefined);
