const removers = [];

/** Has something undone when the test file ends, last first. */
export function atEnd(remover) {
  removers.push(remover);
}

export async function removeLeftovers() {
  for (const remove of removers.splice(0).reverse()) await remove();
}
