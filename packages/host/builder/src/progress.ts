/** One piece of work, such as an image's build. Several run at once. */
export interface Step {
  /** What it has come to: a Dockerfile's instruction, say. */
  stage(text: string): void;
  /** A line that the work printed. */
  output(line: string): void;
  end(outcome: "done" | "unchanged" | "failed"): void;
}

export interface Progress {
  start(title: string): Step;
  note(text: string): void;
}

export const silent: Progress = {
  start: () => ({ stage() {}, output() {}, end() {} }),
  note() {},
};

export async function inStep<T>(progress: Progress, title: string, work: (step: Step) => Promise<T>): Promise<T> {
  const step = progress.start(title);
  try {
    const result = await work(step);
    step.end("done");
    return result;
  } catch (error) {
    step.end("failed");
    throw error;
  }
}
