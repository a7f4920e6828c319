// Starts the playground.
import { Playground } from "./shell/playground";

const root = document.getElementById("playground");
if (root) void new Playground().start(root);
