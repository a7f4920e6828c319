// Files that the user drops or opens, and the editors that they go to.
import { Lane, Trap } from "../engine/lane";
import { decode } from "../engine/module";
import { type Room, extensionOf } from "../rooms/room";
import { safeName, withLf } from "../work/work";

const MAX_FILE_BYTES = 4_000_000;

export interface Opening {
  room: Room;
  files: { slot: string; name: string; text: string }[];
  /** Why each of the others was not opened. */
  refusals: string[];
}

const decoding = new Lane();

/** The text of a file, however it was saved. Fails with a message for the user. */
async function textOf(file: File): Promise<string> {
  if (file.size > MAX_FILE_BYTES) throw new Trap(`${file.name} is larger than this page's limit of 4 MB`);
  const contents = await file.arrayBuffer().catch(() => {
    throw new Trap(`${file.name} cannot be read; it may be a folder`);
  });
  const { status, stdout } = await decoding.run({ name: file.name, bytes: new Uint8Array(contents) });
  if (status !== 0) throw new Trap(decode(stdout));
  return withLf(decode(stdout));
}

/** The room and the slot for which a file has the extension. */
function homeOf(file: File, rooms: Room[]): { room: Room; slot: string } | undefined {
  for (const room of rooms) {
    const slot = room.slots.find(({ extensions }) => extensions?.includes(extensionOf(file.name)));
    if (slot) return { room, slot: slot.name };
  }
  return undefined;
}

/**
 * Files go to one room: the first that knows one's extension. One that has no place there is the input. A single
 * file goes to the `target` slot that it was dropped on, if that is the input or the file has no other home.
 */
export async function openFiles(
  files: File[],
  rooms: Room[],
  current: Room,
  target: string | undefined,
): Promise<Opening> {
  const homes = files.map((file) => homeOf(file, rooms));
  const aim = files.length === 1 && (target === "input" || !homes[0]) ? target : undefined;
  const room = aim ? current : (rooms.find((known) => homes.some((home) => home?.room === known)) ?? current);
  const opening: Opening = { room, files: [], refusals: [] };
  for (const [at, file] of files.entries()) {
    const home = homes[at];
    const slot = aim ?? (home?.room === room ? home.slot : room.name === "pattern" ? "texts" : "input");
    try {
      opening.files.push({ slot, name: safeName(file.name), text: await textOf(file) });
    } catch (error) {
      opening.refusals.push(error instanceof Trap ? error.message : String(error));
    }
  }
  return opening;
}
