import { conformance } from "./mod.ts";
import { subjectsOf } from "./subjects.ts";

subjectsOf("mysql").forEach(conformance);
