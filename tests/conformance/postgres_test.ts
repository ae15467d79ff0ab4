import { conformance } from "./mod.ts";
import { subjectsOf } from "./subjects.ts";

subjectsOf("postgres").forEach(conformance);
