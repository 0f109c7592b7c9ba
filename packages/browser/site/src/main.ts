import { startPage } from "@baseimage-gui/page/start";
import * as features from "../../../features/page.ts";

await startPage(Object.values(features));
