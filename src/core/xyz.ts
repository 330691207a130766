import * as z from "zod";
import { length } from "./quantities.js";

export const xyz = z.tuple([length(), length(), length()], "expected x, y and z");
