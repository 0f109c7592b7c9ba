/** How many encoders run at once. Viewers who fit none of them stay with JPEG. */
export const MOST_STREAMS = 3;
/** A viewer joins a stream if it can take this share of the fastest one's rate, and stays down to the lower share. */
const [TO_JOIN, TO_STAY] = [0.8, 0.6];
export const LEAST_SHARE = TO_STAY;

export interface StreamMember {
  rate: number;
  stream: number | undefined;
}

/** Gives viewers with similar rates the same stream, the fastest first, and moves as few as it can. */
export function assignStreams<Member extends StreamMember>(viewers: Member[]): Map<Member, number> {
  const groups: Member[][] = [];
  let left = viewers.toSorted((a, b) => b.rate - a.rate);
  while (left[0] && groups.length < MOST_STREAMS) {
    const [fastest] = left;
    const isWithFastest = ({ stream }: StreamMember): boolean => stream !== undefined && stream === fastest.stream;
    const group = left.filter((viewer) => viewer.rate >= (isWithFastest(viewer) ? TO_STAY : TO_JOIN) * fastest.rate);
    groups.push(group);
    left = left.filter((viewer) => !group.includes(viewer));
  }

  const free = new Set(Array(MOST_STREAMS).keys());
  const kept = groups.map((group) => group.find(({ stream }) => stream !== undefined && free.delete(stream))?.stream);
  const unused = [...free];
  return new Map(
    groups.flatMap((group, index) => {
      const stream = kept[index] ?? (unused.shift() as number);
      return group.map((viewer) => [viewer, stream] as const);
    }),
  );
}
