// The page's only plain script. It unpacks the main one, which the page's security policy knows by its hash.
import { unpack } from "./engine/unpack";

void unpack("main")
  .text()
  .then((text) => document.body.append(Object.assign(document.createElement("script"), { text })));
