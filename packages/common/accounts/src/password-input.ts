import { createInterface } from "node:readline";
import { Writable } from "node:stream";
import { decodeText } from "@baseimage-gui/files";

const INPUT_LIMIT = 4096;

/** All of standard input, without the line end that `echo` and editors add. */
export async function readPassword(): Promise<string> {
  let bytes = Buffer.alloc(0);
  for await (const chunk of process.stdin) {
    bytes = Buffer.concat([bytes, chunk]);
    if (bytes.length > INPUT_LIMIT) throw new Error(`Standard input has over ${INPUT_LIMIT} bytes: it is no password.`);
  }
  const text = decodeText(bytes);
  if (text === undefined) throw new Error("The password is neither UTF-8 nor UTF-16 text.");
  return text.replace(/\n+$/, "");
}

/** Asks twice, showing nothing of what is typed. */
export async function promptForPassword(): Promise<string> {
  if (!process.stdin.isTTY) {
    throw new Error("This must be run interactively. Use docker exec -it, or docker exec -i with --password-stdin.");
  }
  const nowhere = new Writable({ write: (_chunk, _encoding, done) => done() });
  const terminal = createInterface({ input: process.stdin, output: nowhere, terminal: true, historySize: 0 });
  const lines = terminal[Symbol.asyncIterator]();
  const ask = async (prompt: string): Promise<string> => {
    process.stdout.write(prompt);
    const { value, done } = await lines.next();
    process.stdout.write("\n");
    if (done) throw new Error("Cancelled.");
    return value;
  };
  try {
    const password = await ask("New password: ");
    if (password !== (await ask("Re-type new password: "))) throw new Error("The two passwords differ.");
    return password;
  } finally {
    terminal.close();
  }
}
