import { buildWithPackages } from "../support/images.ts";
import { SCROLLING_IMAGE, SCROLLING_PACKAGES } from "./applications.ts";
import { FILM_IMAGE, FILM_PACKAGES } from "./film.ts";

export default async function setup() {
  await buildWithPackages(FILM_PACKAGES, FILM_IMAGE);
  await buildWithPackages(SCROLLING_PACKAGES, SCROLLING_IMAGE);
}
