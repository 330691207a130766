import { InputError } from "../core/errors.js";
import { quote } from "../core/format.js";
import { decodeText, isUnicode } from "../formats/text/decode.js";
import { parseJson } from "../formats/text/json.js";
import { type Job, jobSchema } from "./job.js";

/** A name that is misread matches nothing, and says so. A text that is misread would be cut, so none is guessed at. */
export function parseJobFile(bytes: Uint8Array): Job {
  const job = parseJson(decodeText(bytes), jobSchema);
  const guessed = isUnicode(bytes) ? undefined : job.lettering.find(({ text }) => /\P{ASCII}/u.test(text));
  if (guessed)
    throw new InputError(
      `the file is not in UTF-8, so the text ${quote(guessed.text)} may be misread; save it as UTF-8`,
    );
  return job;
}
