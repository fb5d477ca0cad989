// A file's bytes as text, however an editor has saved them.

/** `LINE_BYTES` in the table crate's `limits`. A longer line is passed on, to be refused. */
const LONGEST_LINE = 4 * 1024 * 1024;
const CHUNK_BYTES = 256 * 1024;

/** Text that begins in ASCII shows as UTF-16 even without a byte order mark. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || second === 0) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || first === 0) return "utf-16be";
  return "utf-8";
}

/** The file's lines in batches, each with the share of the file read so far. */
export async function* linesOf(file: Blob): AsyncGenerator<[string[], number]> {
  const bytes = async (from: number, count: number) =>
    new Uint8Array(await file.slice(from, from + count).arrayBuffer());
  const decoder = new TextDecoder(encodingOf(await bytes(0, 2)));
  let rest = "";
  for (let at = 0; at < file.size && rest.length <= LONGEST_LINE; at += CHUNK_BYTES) {
    const text = rest + decoder.decode(await bytes(at, CHUNK_BYTES), { stream: true });
    // A carriage return at the very end may be half of a line break.
    const lines = text.split(/\r*\n|\r(?!\r*$)/);
    rest = lines.pop() ?? "";
    if (lines.length > 0) yield [lines, Math.min(1, (at + CHUNK_BYTES) / file.size)];
  }
  rest += decoder.decode();
  if (rest) yield [[rest], 1];
}

/** A pack file. Its reader refuses more than 4 MB, so there is no need to decode all of a huge one. */
export async function textOf(file: Blob): Promise<string> {
  const bytes = new Uint8Array(await file.slice(0, 4 * LONGEST_LINE).arrayBuffer());
  try {
    return new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  } catch {
    // Which of the older encodings it has, nothing in the file can tell.
    throw new Error("the file is not UTF-8 or UTF-16 text: save it as CSV UTF-8");
  }
}
