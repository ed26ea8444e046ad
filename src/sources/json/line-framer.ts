import { CR, LF } from "../../columns/bytes/ascii.js";
import type { Framer } from "../bytes/record-blocks.js";

/** Frames up to `most` whole lines. No JSON value holds a raw line end, so quotes need no attention. */
export function lineFramer(most = Infinity): Framer {
  return (bytes, isAll) => {
    let end = 0;
    let lines = 0;
    for (let lf = bytes.indexOf(LF), cr = bytes.indexOf(CR); lines < most; lines++) {
      const isLoneCr = cr >= 0 && (lf < 0 ? isAll || cr + 1 < bytes.length : cr + 1 < lf);
      if (!isLoneCr && lf < 0) break;
      end = (isLoneCr ? cr : lf) + 1;
      if (!isLoneCr) lf = bytes.indexOf(LF, end);
      if (cr >= 0 && cr < end) cr = bytes.indexOf(CR, end);
    }
    return { end, lines };
  };
}
