// The module and the main script as they lie in the page: gzip in base 85, as web/build.js writes it.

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

/** The contents of the element with this id, which then leaves the page. */
export function unpack(id: "module" | "main"): Response {
  const element = document.getElementById(id);
  if (!element) throw new Error("the file is cut short");
  const packed = fromBase85(element.textContent).subarray(0, Number(element.dataset.bytes));
  element.remove();
  return new Response(new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip")));
}
