export { type Command, commandFor } from "./command.ts";
export { diagnoseLaunch } from "./diagnosis.ts";
export { applicationEnvironment } from "./environment.ts";
export { LineSplitter } from "./line-splitter.ts";
export { drainAllOutput, type Output, readOutput } from "./output.ts";
export { type RunOptions, run, runScript, type ScriptOptions, spawnSealed, statusOf } from "./run.ts";
export { isExecutable } from "./script-file.ts";
export { openTerminal, resizeTerminal, type Terminal } from "./terminal.ts";
export { isProgram, readValueFile, type ValueReading } from "./value-file.ts";
