/** The entry point of the HTML page that `simulate` writes. */

import { mountViewer } from "./viewer.js";

const [host, data] = ["viewer", "viewing"].map((id) => document.getElementById(id));
if (host && data) mountViewer(host, JSON.parse(data.textContent));
