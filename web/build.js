// Writes the playground as one file: `node build.js MODULE.wasm OUT.html`.
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";

const MAX_BYTES = 4_000_000;
const WEB = import.meta.dirname;

/** @param {string} path */
const read = (path) => readFileSync(resolve(WEB, path), "utf8").replaceAll("\r\n", "\n");

/** @type {import("esbuild").Plugin} */
const TEXT_FILES = {
  name: "text",
  setup(plugin) {
    plugin.onResolve({ filter: /\?text$/ }, ({ path, resolveDir }) => ({
      path: join(resolveDir, path.slice(0, -5)),
      namespace: "text",
    }));
    plugin.onLoad({ filter: /./, namespace: "text" }, ({ path }) => ({ contents: read(path), loader: "text" }));
  },
};

/** @param {string} entry @param {Record<string, string>} define */
async function bundle(entry, define = {}) {
  const options = {
    absWorkingDir: WEB,
    entryPoints: [entry],
    bundle: true,
    minify: true,
    target: "es2023",
    plugins: [TEXT_FILES],
    define,
  };
  const { outputFiles, metafile } = await build({ ...options, write: false, metafile: true });
  return { text: outputFiles[0]?.text ?? "", inputs: Object.keys(metafile.inputs) };
}

/** Five characters for four bytes, where base64 takes a third more. @param {Buffer} bytes */
function toBase85(bytes) {
  const padded = Buffer.concat([bytes, Buffer.alloc(-bytes.length & 3)]);
  const digits = Buffer.alloc((padded.length / 4) * 5);
  for (let word = 0; word < padded.length / 4; word++) {
    let rest = padded.readUInt32BE(word * 4);
    for (let digit = 4; digit >= 0; digit--, rest = Math.floor(rest / 85)) digits[word * 5 + digit] = 40 + (rest % 85);
  }
  return digits.toString("latin1").replaceAll("<", "~");
}

/** An element that src/engine/unpack.ts reads. @param {string} id @param {Buffer | string} contents */
function packed(id, contents) {
  const bytes = gzipSync(contents, { level: 9, memLevel: 9 });
  return `<script id="${id}" type="application/octet-stream" data-bytes="${bytes.length}">${toBase85(bytes)}</script>`;
}

/** The licences of gramkit and of the packages in a bundle. @param {string[]} inputs */
function licences(inputs) {
  const packages = new Set(inputs.flatMap((path) => /^node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const notices = [...packages].map(
    (folder) => `${folder.slice("node_modules/".length)}: ${/^Copyright.*/m.exec(read(`${folder}/LICENSE`))?.[0]}`,
  );
  const text = `gramkit is under the MIT or the Apache 2.0 licence. Its editor is made of these, under the MIT licence:\n\n${notices.join("\n")}`;
  return `${text}\n\n${read("../LICENSE-MIT")}`.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
}

const [modulePath = "", outputPath = ""] = process.argv.slice(2);
const loader = await bundle("src/loader.ts");
const worker = await bundle("src/engine/worker.ts");
const main = await bundle("src/main.ts", { WORKER_SOURCE: JSON.stringify(worker.text) });

/** @type {Record<string, string>} */
const holes = {
  style: (await bundle("src/playground.css")).text,
  hashes: [loader, main].map(({ text }) => `'sha256-${createHash("sha256").update(text).digest("base64")}'`).join(" "),
  module: packed("module", readFileSync(modulePath)),
  main: packed("main", main.text),
  loader: loader.text,
  version: /^version = "(.*)"/m.exec(read("../Cargo.toml"))?.[1] ?? "",
  licences: licences(main.inputs),
};
const page = read("src/page.html").replace(/@@(\w+)@@/g, (_, name) => holes[name] ?? "");
mkdirSync(dirname(outputPath), { recursive: true });
writeFileSync(outputPath, page);

const size = Buffer.byteLength(page);
console.log(`${outputPath}: ${size.toLocaleString("en")} bytes`);
if (size > MAX_BYTES) {
  console.error("That is past the limit of 4 MB.");
  process.exitCode = 1;
}
