// Calls into gramkit's WebAssembly module, whose other side is web/engine/engine.rs.

/** A command line with the files that it may read, or a file whose text is wanted. */
export type Job =
  { command: string[]; files: Record<string, string>; stdin: string } | { name: string; bytes: Uint8Array };

export interface Reply {
  status: number;
  stdout: Uint8Array<ArrayBuffer>;
  stderr: Uint8Array<ArrayBuffer>;
  /** Those that the command has written. */
  files: { name: string; bytes: Uint8Array<ArrayBuffer> }[];
}

interface Exports {
  memory: WebAssembly.Memory;
  room(length: number): number;
  run(words: number): number;
  decode(): number;
}

/** An instance's memory never shrinks, so one that has grown past this is not used again. */
const MAX_KEPT_BYTES = 256 << 20;

export const decode = (bytes: Uint8Array): string => new TextDecoder().decode(bytes);

export class Gramkit {
  #exports: Exports | undefined;
  #received: Uint8Array<ArrayBuffer>[] = [];

  constructor(private readonly module: WebAssembly.Module) {}

  /** If the module traps, this gives the cause in words, and the next job gets a fresh instance. */
  perform(job: Job): Reply | string {
    this.#received = [];
    try {
      const exports = (this.#exports ??= this.#instantiate());
      const status = "command" in job ? this.#run(exports, job) : this.#decode(exports, job);
      if (exports.memory.buffer.byteLength > MAX_KEPT_BYTES) this.#exports = undefined;
      const [stdout = new Uint8Array(), stderr = new Uint8Array(), ...rest] = this.#received;
      const files = rest.flatMap((name, at) => {
        const bytes = rest[at + 1];
        return at % 2 === 0 && bytes ? [{ name: decode(name), bytes }] : [];
      });
      return { status, stdout, stderr, files };
    } catch (error) {
      this.#exports = undefined;
      return this.#causeOf(error);
    }
  }

  #instantiate(): Exports {
    const host = {
      milliseconds: () => performance.now(),
      // Addresses above 2 GiB arrive as negative numbers.
      receive: (address: number, length: number) =>
        this.#received.push(new Uint8Array(exports.memory.buffer, address >>> 0, length >>> 0).slice()),
    };
    const exports = new WebAssembly.Instance(this.module, { host }).exports as unknown as Exports;
    return exports;
  }

  #give(exports: Exports, part: string | Uint8Array): void {
    const bytes = typeof part === "string" ? new TextEncoder().encode(part) : part;
    // Making room can move the memory, so its buffer is looked up afterwards.
    const address = exports.room(bytes.length) >>> 0;
    new Uint8Array(exports.memory.buffer).set(bytes, address);
  }

  #run(exports: Exports, { command, files, stdin }: Extract<Job, { command: unknown }>): number {
    for (const part of [...command, stdin, ...Object.entries(files).flat()]) this.#give(exports, part);
    return exports.run(command.length);
  }

  #decode(exports: Exports, { name, bytes }: Extract<Job, { bytes: unknown }>): number {
    this.#give(exports, name);
    this.#give(exports, bytes);
    return exports.decode();
  }

  #causeOf(error: unknown): string {
    if (/call stack|recursion|out of bounds/i.test(String(error))) {
      return "This is nested too deeply for a browser's stack. The installed programs go much deeper.";
    }
    const panic = this.#received[0];
    if (panic && !decode(panic).includes("capacity overflow")) {
      return `gramkit failed on this text, which is a bug in it: ${decode(panic).slice(0, 500)}`;
    }
    return "This needs more memory than a browser gives.";
  }
}
