// The module as it lies in the page: gzip in base 85, as web/build.js writes it.

/** The digits are the 85 characters from `(` on, but with `~` for `<`, which could end the element. */
function fromBase85(text: string): Uint8Array<ArrayBuffer> {
  const words = new DataView(new ArrayBuffer((text.length / 5) * 4));
  for (let at = 0; at < text.length; at += 5) {
    let word = 0;
    for (let digit = at; digit < at + 5; digit++) {
      const code = text.charCodeAt(digit);
      word = word * 85 + (code === 126 ? 60 : code) - 40;
    }
    words.setUint32((at / 5) * 4, word);
  }
  return new Uint8Array(words.buffer);
}

export async function compileModule(): Promise<WebAssembly.Module> {
  const element = document.getElementById("module");
  if (!element) throw new Error("the file is cut short");
  const packed = fromBase85(element.textContent).subarray(0, Number(element.dataset.bytes));
  element.remove();
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(stream).arrayBuffer());
}
