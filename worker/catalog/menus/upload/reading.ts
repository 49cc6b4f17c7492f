import type { MenuReport } from "../../../contract/menu.ts";
import type { MenuProblem, UploadedMenu } from "../model.ts";

/** What a reader made of an uploaded file. */
export interface UploadReading {
  format?: MenuReport["format"];
  content: UploadedMenu;
  problems: MenuProblem[];
  signature?: MenuReport["signature"];
}

export function rejectFile(message: string, path = "$"): UploadReading {
  return { content: { sections: [], hours: [], offers: [] }, problems: [{ path, message }] };
}
