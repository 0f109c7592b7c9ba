/** The image's own scripts, which the server has named in the page. */
const customScripts = [...document.querySelectorAll<HTMLLinkElement>("link[data-custom]")].map(({ href }) => href);

/** In the order of their names. One that fails does not keep the next from running. */
export async function runCustomScripts(onFailure?: (name: string) => void): Promise<void> {
  for (const url of customScripts) {
    await import(url).catch((error) => {
      console.error(url, error);
      onFailure?.(decodeURIComponent(url.replace(/.*\//, "")));
    });
  }
}
