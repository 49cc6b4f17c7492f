/** The types of the module that bin/build-pdfjs.js writes beside this file. */
export { getDocument } from "unpdf/pdfjs";

/** PDF.js throws once it has set aside this many bytes for unpacked streams. */
export const unpacking: { bytesLeft: number };
