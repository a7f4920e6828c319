// Messages about the page as a whole, in bars below its header. Each topic has at most one.
import { type Child, button, make } from "../../views/dom.js";

type Topic = "work" | "file" | "storage" | "share";

export const notices = make("div", { className: "notices", role: "status" });

export function dismiss(topic: Topic): void {
  notices.querySelector(`[data-topic=${topic}]`)?.remove();
}

export function notify(topic: Topic, tone: "plain" | "bad", text: string, ...more: Child[]): void {
  dismiss(topic);
  const close = Object.assign(
    button("×", () => dismiss(topic), "Dismiss"),
    { className: "quiet close" },
  );
  notices.append(
    make("div", { className: `notice ${tone}`, "data-topic": topic }, make("span", {}, text), more, close),
  );
}
