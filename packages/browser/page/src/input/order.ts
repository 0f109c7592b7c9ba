type Step = () => unknown;

const steps: Step[] = [];
let isInStep = false;

/**
 * Input leaves the page in the order in which it was made, also when some of it has to wait, as keys do for a paste.
 * What a step sends before its first `await` has that step's turn.
 */
export function inTurn(step: Step): void {
  if (isInStep) step();
  else if (steps.push(step) === 1) void runSteps();
}

function begin(step: Step): unknown {
  isInStep = true;
  try {
    return step();
  } finally {
    isInStep = false;
  }
}

async function runSteps(): Promise<void> {
  for (; steps[0]; steps.shift()) {
    try {
      const result = begin(steps[0]);
      if (result instanceof Promise) await result;
    } catch (error) {
      reportError(error);
    }
  }
}

/** Like `inTurn`, for a step that waits for something and then sends. `send` is skipped if `prepare` gives nothing. */
export function inTurnAfter<Value>(prepare: () => Promise<Value | undefined>, send: (value: Value) => unknown): void {
  inTurn(async () => {
    const value = await prepare();
    if (value !== undefined) await begin(() => send(value));
  });
}
