// Hands a file to the user.
import { make } from "../../views/dom.js";

export function download(path: string, ...contents: BlobPart[]): void {
  const href = URL.createObjectURL(new Blob(contents, { type: "application/octet-stream" }));
  make("a", { href, download: path.slice(path.lastIndexOf("/") + 1) }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
