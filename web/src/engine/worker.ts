// A worker. Its first message is the compiled module, and each later one a job, which it answers.
import { Gramkit, type Job } from "./module";

self.onmessage = (first: MessageEvent<WebAssembly.Module>) => {
  const gramkit = new Gramkit(first.data);
  self.onmessage = (event: MessageEvent<Job>) => {
    const reply = gramkit.perform(event.data);
    self.postMessage(reply, { transfer: typeof reply === "string" ? [] : [reply.stdout.buffer, reply.stderr.buffer] });
  };
};
