import { FileManager } from "./file-manager.ts";
import { PartRegister } from "./parts.ts";
import { loadPolicy, type PathSettings } from "./policy.ts";

/** Removes what earlier uploads left unfinished. `stateFolder` keeps the record of those under way. */
export async function startFileManager(paths: PathSettings, stateFolder: string): Promise<FileManager> {
  const register = new PartRegister(stateFolder);
  register.sweep();
  return new FileManager(await loadPolicy(paths), register);
}
