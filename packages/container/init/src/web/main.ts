import { serve } from "@baseimage-gui/web";
import * as features from "../../../../features/server.ts";

serve(Object.values(features));
