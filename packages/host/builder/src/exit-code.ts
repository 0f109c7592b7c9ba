export const ExitCode = {
  failed: 1,
  usage: 2,
  noEngine: 3,
  interrupted: 130,
} as const;
