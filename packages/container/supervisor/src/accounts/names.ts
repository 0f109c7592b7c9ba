export const NAMES = ["passwd", "group", "shadow", "gshadow"] as const;

export const ACCOUNT_FILES_IN_TMP = [".accounts", ...NAMES.flatMap((name) => [`.${name}`, `.${name}.own`])];
