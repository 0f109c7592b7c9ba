import { buildWithPackages } from "../support/images.ts";
import { FILM_IMAGE, FILM_PACKAGES } from "./film.ts";

export default async function setup() {
  await buildWithPackages(FILM_PACKAGES, FILM_IMAGE);
}
