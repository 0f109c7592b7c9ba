import { EventEmitter } from "node:events";
import fc from "fast-check";
import { expect, test } from "vitest";
import { PendingItems } from "./items.ts";
import { servePending } from "./socket.ts";

const guest = (id) => ({ link: { id, access: "control" } });
const VISITORS = [{ user: "ada" }, { user: "bob" }, guest("ada"), guest("other")];

/** It reads a message only when it is told to. */
function openPage(items, visitor) {
  const [socket, unread, shown, everSeen] = [new EventEmitter(), [], new Set(), new Set()];
  socket.send = (text, done) => unread.push([JSON.parse(text), done]);
  servePending(socket, visitor, items, ({ id }, _, { settle }) => settle(id));
  const read = () => {
    expect(unread.length).toBeLessThan(2);
    const [message, done] = unread.shift() ?? [];
    if (message?.ids) for (const id of shown) message.ids.includes(id) || shown.delete(id);
    else if (message) for (const set of [shown, everSeen]) set.add(message.id);
    done?.();
    return message;
  };
  return { visitor, socket, shown, everSeen, read };
}

test("however pages come, go, lag and answer, each ends with its own user's open items, and never saw another's", () => {
  const step = fc.tuple(fc.constantFrom("add", "remove", "open", "close", "read", "answer"), fc.nat(100));
  fc.assert(
    fc.property(fc.array(step, { maxLength: 60, size: "max" }), (steps) => {
      const settled = [];
      const [items, pages, model] = [new PendingItems(({ id }) => settled.push(id)), [], []];
      const open = (visitor) => {
        for (const { ever, owed } of model) {
          const isFirst = visitor.link ? ever.length === 0 : ever.every(({ link }) => link);
          if (isFirst) for (const list of [ever, owed]) list.push(visitor);
        }
        pages.push(openPage(items, visitor));
      };
      for (const [action, number] of steps) {
        const [page, id] = [pages[number % pages.length], number % model.length];
        const present = pages.map(({ visitor }) => visitor);
        if (action === "add") items.add({ id: model.push({ ever: present, owed: [...present] }) - 1 });
        if (action === "remove" && items.remove(id)) model[id].isOver = true;
        if (action === "open") open(VISITORS[number % VISITORS.length]);
        if (action === "close" && page) pages.splice(pages.indexOf(page), 1)[0].socket.emit("close");
        if (action === "read") page?.read();
        if (action !== "answer" || !page) continue;
        page.socket.emit("message", JSON.stringify({ id }));
        if (model[id]?.isOver || !model[id]?.owed.includes(page.visitor)) continue;
        model[id].owed = model[id].owed.filter((each) => each !== page.visitor);
        model[id].isOver = model[id].owed.length === 0;
        expect(settled.includes(id)).toBe(model[id].isOver);
      }
      for (const visitor of VISITORS) open(visitor);
      for (const { visitor, shown, everSeen, read } of pages) {
        while (read());
        const due = model.flatMap(({ owed, isOver }, id) => (!isOver && owed.includes(visitor) ? [id] : []));
        expect([...shown]).toEqual(due);
        for (const id of everSeen) expect(model[id].ever).toContain(visitor);
      }
    }),
  );
});
