// Work in the fragment of a link: `v1.`, and then its JSON, compressed as by zlib, in base64url.
//
// Links stay in course pages for years. A change to this form takes a new version, and a reader for each old one stays.
import { type Work, readWork } from "./work";

const VERSION = 1;
const MAX_UNPACKED_BYTES = 16 << 20;

export async function toFragment(work: Work): Promise<string> {
  const stream = new Blob([JSON.stringify(work)]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return `v${VERSION}.${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/** Fails with a message for the user. */
export async function fromFragment(fragment: string): Promise<Work> {
  const [, version, digits = ""] = /^v(\d+)\.(.*)$/s.exec(fragment) ?? [];
  if (Number(version) > VERSION)
    throw new Error("This link was made by a later release of gramkit, and needs its playground.");
  try {
    const bytes = Uint8Array.from(atob(digits.replaceAll("-", "+").replaceAll("_", "/")), (byte) => byte.charCodeAt(0));
    let size = 0;
    const limit = new TransformStream<Uint8Array, Uint8Array>({
      transform(chunk, out) {
        size += chunk.length;
        if (size > MAX_UNPACKED_BYTES) out.error();
        else out.enqueue(chunk);
      },
    });
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(limit);
    return readWork(await new Response(stream).json());
  } catch (cause) {
    throw new Error("This link is damaged, or cut short.", { cause });
  }
}
